using System.Globalization;
using System.Text.Json.Nodes;
using AtRisk.Aggregate;
using AtRisk.Analyze;
using static AtRisk.Report.TableSettings;

namespace AtRisk.Report;

/// <summary>The methods section of a paper. It is made from the table's own definition, so it is true of a merged or stored table too.</summary>
internal sealed class MethodsText(ReportContent content)
{
    private const int MostOutcomes = 8;

    private readonly StratumTable table = content.Data.Table;
    private readonly Vocabulary words = content.Words;
    private readonly TableSettings settings = new(content.Data);
    private readonly BandsText bands = new(content.Data, content.Words);

    /// <summary>How the table was made, then a paragraph for each analysis.</summary>
    public List<string> Paragraphs()
    {
        var grouping = table.Variables.Count > 0 ? $", by {words.Series(table.Variables.Select(variable => variable.Name))}" : "";
        List<string?> making = table.Ticks is null
            ? [$"The data were supplied already grouped{grouping}.", .. Filters(), bands.Limits(), Reference()]
            :
            [
                Shard(),
                .. Filters(),
                Rejects(),
                FollowUp(),
                Window(),
                bands.Allocation(),
                bands.Limits(),
                bands.Anniversaries(),
                .. bands.Meanings(),
                Outcomes(),
                .. OwnTimes(),
                Reference(),
            ];
        making.AddRange(LayoutText.Of(content.Data.Provenance.Study));
        List<string?> closing =
        [
            content.SuppressBelow > 0
                ? $"Counts below {Wording.Fixed(content.SuppressBelow)}, and figures that would reveal them, are suppressed."
                : null,
            $"Calculations were made with AtRisk{(content.Version.Length > 0 ? " " + content.Version : "")}.",
        ];
        return [Joined([.. making, .. closing]), .. content.Results.Select(result => result.Methods).Where(methods => methods.Length > 0).Distinct()];

        static string Joined(List<string?> sentences) => string.Join(' ', sentences.Where(sentence => !string.IsNullOrEmpty(sentence)));
    }

    private string? Shard() =>
        content.Data.Shard is { Count: > 1 } shard ? $"These figures are for only part of the cohort: shard {shard.Index} of {shard.Count}." : null;

    private string? Rejects() => content.Data.Ledger.Rejected > 0 ? "Bad records were left out, each with all of that person's follow-up." : null;

    private string FollowUp()
    {
        var hasEpisodes = settings.InStudy("cohort", "episodes")?.ToString() == "true";
        var (first, last) = hasEpisodes ? ("first entry", "last exit") : ("entry", "exit");
        var delay = settings.Number("cohort.entry_delay");
        var start = (delay > 0 ? $"{Years(delay.Value)} after {first}" : first)
            + (settings.Date("cohort.entry") is { } entry ? $" ({(delay > 0 ? "entry being " : "")}no earlier than {entry})" : "");
        List<string> ends = [last, .. settings.Date("cohort.exit") is { } exit ? [exit] : Array.Empty<string>(), .. EndingEvents()];
        var end = ends.Count == 1 ? ends[0] : $"the {(ends.Count == 2 ? "earlier" : "earliest")} of {Wording.Series(ends)}";
        var days = settings["time.count_exit_day"] == "true" ? ", in whole days with both the first and the last counted" : "";
        return $"Each person was followed from {start} to {end}{days}."
            + (hasEpisodes ? " Gaps between a person's episodes were not counted." : "")
            + (delay > 0 ? " Those who left before that start were excluded." : "");
    }

    private IEnumerable<string> EndingEvents() =>
        settings
            .Each("outcomes", "ends_follow_up")
            .Select(rule => $"{(rule.Value == "1" ? "the first event" : $"event {rule.Value}")} of {words.Outcome(rule.Name)}");

    private string? Window() =>
        (settings.Date("time.start"), settings.Date("time.end")) switch
        {
            (null, null) => null,
            ({ } start, null) => $"Follow-up before {start} was left out.",
            (null, { } end) => $"Follow-up from {end} onwards was left out.",
            var (start, end) => $"The study ran from {start} up to, but not including, {end}.",
        };

    private IEnumerable<string> Filters() =>
        content
            .Data.Definition.Select(setting => (Parts: setting.Key.Split(".keep.", 2), setting.Value))
            .Where(setting => setting.Parts.Length == 2)
            .GroupBy(setting => setting.Parts[0], setting => $"{setting.Parts[1]} {Kept(setting.Value)}")
            .Select(filters =>
                $"The {(filters.Key.Split('.', 2) is [_, var name] ? $"file of {name}" : filters.Key)} was restricted to records with {Wording.Series([.. filters])}."
            );

    // A range of dates is held as decimal years.
    private static string Kept(string values)
    {
        static double? Bound(string text) =>
            double.TryParse(text.Replace("Inf", "Infinity", StringComparison.Ordinal), CultureInfo.InvariantCulture, out var value) ? value : null;
        return values is ['[' or '(', .. var inner, ')']
            && inner.Split(',') is [var first, var second]
            && (Bound(first), Bound(second)) is ({ } from, { } to)
            && DateWords.AreDates([new(from, to)])
            ? $"{(double.IsFinite(to - from) ? "in " : "")}{DateWords.Of(new Lexis.Band(from, to))}"
            : $"in {values}";
    }

    private IEnumerable<string> OwnTimes()
    {
        foreach (var names in settings.Each("outcomes", "first_ever").GroupBy(rule => rule.Value, rule => rule.Name))
        {
            yield return $"For {Subjects(names)}, only a person's first event ever counted, and time at risk of it ended then; "
                + "those who had it before entry added none.";
        }

        foreach (var names in settings.Each("outcomes", "washout_days").GroupBy(rule => rule.Value, rule => rule.Name))
        {
            yield return names.Key == "0"
                ? $"For {Subjects(names)}, a person's events on one date counted as one."
                : $"For {Subjects(names)}, a person was not at risk for {names.Key} day{(names.Key == "1" ? "" : "s")} after an event, "
                    + "even one before entry, and events in that time did not count.";
        }

        string Subjects(IEnumerable<string> names) =>
            names.Count() > MostOutcomes
                ? $"each of {names.Count()} outcomes"
                : Wording.Series([.. names.Select(name => (settings[$"outcomes.{name}.map"] is null ? "" : "each cause of ") + words.Outcome(name))]);
    }

    private string? Outcomes()
    {
        var mapped = settings.Each("outcomes", "map").Any() ? " Codes were grouped into causes by a map." : "";
        if (table.Outcomes.Count is 0 or > MostOutcomes)
        {
            return table.Outcomes.Count == 0 ? null : $"There were {Wording.Count(table.Outcomes.Count, "outcome")}.{mapped}";
        }

        var outcomes = table.Outcomes.Select(outcome =>
            settings[$"outcomes.{outcome.Name}.icd"] is { Length: > 0 } codes
                ? $"{words.Outcome(outcome.Name)} (ICD {codes})"
                : words.Outcome(outcome.Name)
        );
        return $"{(table.Outcomes.Count == 1 ? "The outcome was" : "The outcomes were")} {Wording.Series([.. outcomes])}.{mapped}";
    }

    private string? Reference()
    {
        if (!table.Outcomes.Any(outcome => outcome.Expected is not null))
        {
            return null;
        }

        if (!content.Data.Definition.Any(setting => setting.Key.StartsWith("reference.", StringComparison.Ordinal)))
        {
            return "Expected counts were supplied with the data.";
        }

        var inStudy = settings.InStudy("reference", "match") as JsonObject ?? [];
        var matched = settings["reference.match"]?.Split(", ") ?? inStudy.Select(key => key.Key);
        var by = matched.Any() ? $" specific to {words.Series(matched)}" : "";
        var split = table.Ticks is not null && matched.Any() ? ", at the bands of the reference table itself" : "";
        var edge = settings["reference.beyond"] == "nearest" ? " Beyond the bands of the rates, the nearest were used." : "";
        var shares = settings["table.cohort_shares"] is null
            ? ""
            : " Each group's person-time was divided among successive ages and periods in assumed shares.";
        var supplied = settings.InStudy("table", "expected") is JsonObject { Count: > 0 } columns
            ? $" Those of {Wording.Series([.. columns.Select(column => words.Outcome(column.Key))])} were instead supplied with the data."
            : "";
        return $"Expected counts are person-time multiplied by reference rates{by}{split}.{edge}{shares}{supplied}";
    }
}
