using AtRisk.Analyze;

namespace AtRisk.Report;

/// <summary>The warnings of a run, as they may be published.</summary>
internal static class ShownWarnings
{
    public static List<string> Of(ReportContent content)
    {
        // A table stores its warnings as text, and nearly all of them count records or events.
        var ofTable = content.Data.Warnings.Select(Remark.OfFewEvents);
        var ofAnalyses = content.Results.SelectMany(result => result.Warnings.Select(warning => warning.Within(text => $"{result.Name}: {text}")));
        var all = ofTable.Concat(ofAnalyses).DistinctBy(warning => warning.Text).ToList();
        var withheld = all.RemoveAll(warning => warning.Events < content.SuppressBelow || content.IdVariables.Count > 0);
        var ofData = all.ConvertAll(warning => warning.Text);
        if (withheld > 0)
        {
            var (because, could) =
                content.IdVariables.Count > 0 ? ("The table holds ids", "name a person") : ("Small counts are suppressed", "give one away");
            ofData.Add(
                $"{because}, so this report leaves out {Wording.Count(withheld, "warning")} that could {could}. Read run.json before you rely on the results."
            );
        }

        return [.. content.Warnings.Concat(ofData).Distinct()];
    }
}
