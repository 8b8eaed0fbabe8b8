namespace AtRisk.Report;

/// <summary>The methods section of a paper.</summary>
internal sealed class MethodsText(ReportContent content)
{
    /// <summary>How the table was made, then a paragraph for each analysis.</summary>
    public List<string> Paragraphs()
    {
        List<string?> closing =
        [
            content.SuppressBelow > 0
                ? $"Counts below {Wording.Fixed(content.SuppressBelow)}, and figures that would reveal them, are suppressed."
                : null,
            $"Calculations were made with AtRisk{(content.Version.Length > 0 ? " " + content.Version : "")}.",
        ];
        var ofAnalyses = content.Results.Select(result => result.Methods).Where(methods => methods.Length > 0).Distinct();
        return [Joined([Shard(), .. content.Making, .. closing]), .. ofAnalyses];

        static string Joined(List<string?> sentences) => string.Join(' ', sentences.Where(sentence => !string.IsNullOrEmpty(sentence)));
    }

    private string? Shard() =>
        content.Data.Shard is { Count: > 1 } shard ? $"These figures are for only part of the cohort: shard {shard.Index} of {shard.Count}." : null;
}
