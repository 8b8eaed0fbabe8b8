using System.Globalization;
using AtRisk.Aggregate;
using AtRisk.Analyze;
using AtRisk.Lexis;

namespace AtRisk.Report;

/// <summary>The methods section of a paper. It is made from the table's own definition, so it is true of a merged or stored table too.</summary>
internal sealed class MethodsText(ReportContent content)
{
    private readonly StratumTable table = content.Data.Table;
    private readonly Vocabulary words = content.Words;

    /// <summary>How the table was made, then a paragraph for each analysis.</summary>
    public List<string> Paragraphs()
    {
        List<string?> making = table.Ticks is null
            ?
            [
                $"The data were supplied already grouped{(table.Variables.Count > 0 ? $", by {Names(table.Variables)}" : "")}.",
                .. Filters(),
                Reference(),
            ]
            :
            [
                .. Filters(),
                FollowUp(),
                Window(),
                Allocation(),
                Anniversaries(),
                .. table.Variables.Select(Exposure),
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

    private string Names(IEnumerable<Variable> variables) => words.Series(variables.Select(variable => variable.Name));

    private static string Years(double years) => $"{Wording.Number(years)} year{(years == 1 ? "" : "s")}";

    private string? Setting(string key)
    {
        foreach (var (name, value) in content.Data.Definition)
        {
            if (name == key)
            {
                return value;
            }
        }

        return null;
    }

    private double? Number(string key) =>
        double.TryParse(Setting(key), NumberStyles.Float, CultureInfo.InvariantCulture, out var number) && double.IsFinite(number) ? number : null;

    private string FollowUp()
    {
        var start = Number("cohort.entry_delay") is > 0 and var delay ? $"{Years(delay)} after entry" : "entry";
        var entry = Date("cohort.entry");
        var exit = Date("cohort.exit");
        List<string> ends = ["exit", .. exit is null ? [] : new[] { exit }, .. table.Outcomes.Select(EndingEvent).OfType<string>()];
        var end = ends.Count == 1 ? ends[0] : $"the {(ends.Count == 2 ? "earlier" : "earliest")} of {Wording.Series(ends)}";
        return $"Each person was followed from {start}{(entry is null ? "" : $" (no earlier than {entry})")} to {end}{(Setting("time.count_exit_day") == "true" ? ", in whole days with both the first and the last counted" : "")}.";
    }

    private string? EndingEvent(OutcomeCounts outcome) =>
        Number($"outcomes.{outcome.Name}.ends_follow_up") is { } count
            ? $"{(count == 1 ? "the first event" : $"event {Wording.Number(count)}")} of {words.Outcome(outcome.Name)}"
            : null;

    private string? Window() =>
        (Date("time.start"), Date("time.end")) switch
        {
            (null, null) => null,
            ({ } start, null) => $"Follow-up before {start} was left out.",
            (null, { } end) => $"Follow-up from {end} onwards was left out.",
            var (start, end) => $"The study ran from {start} up to, but not including, {end}.",
        };

    private string? Date(string key) =>
        DateOnly.TryParseExact(Setting(key), "yyyy-MM-dd", CultureInfo.InvariantCulture, DateTimeStyles.None, out var date)
            ? date.ToString("d MMMM yyyy", CultureInfo.InvariantCulture)
            : Setting(key);

    private IEnumerable<string> Filters() =>
        content
            .Data.Definition.Select(setting => (Parts: setting.Key.Split(".keep.", 2), setting.Value))
            .Where(setting => setting.Parts.Length == 2)
            .GroupBy(setting => setting.Parts[0], setting => $"{setting.Parts[1]} in {setting.Value}")
            .Select(filters =>
                $"The {(filters.Key.Split('.', 2) is [_, var name] ? $"file of {name}" : filters.Key)} was restricted to records with {Wording.Series([.. filters])}."
            );

    private IEnumerable<string> OwnTimes() =>
        content
            .Data.Definition.Where(setting =>
                setting.Key.EndsWith(".first_ever", StringComparison.Ordinal) || setting.Key.EndsWith(".washout_days", StringComparison.Ordinal)
            )
            .GroupBy(setting => setting.Value, setting => setting.Key["outcomes.".Length..setting.Key.LastIndexOf('.')])
            .Select(alike => (Days: alike.Key, Names: alike.Count() > 8 ? $"each of {alike.Count()} outcomes" : Wording.Series([.. alike])))
            .Select(rule =>
                rule.Days == "true"
                    ? $"For {rule.Names}, only a person's first event ever counted, and time at risk of it ended then; those who had it before entry added none."
                    : $"For {rule.Names}, a person was not at risk for {rule.Days} days after an event, even one before entry, and events in that time did not count."
            );

    private string Allocation()
    {
        var axes = table.Variables.Where(variable => variable.Kind != VariableKind.Stratum).ToList();
        var strata = table.Variables.Where(variable => variable.Kind == VariableKind.Stratum).ToList();
        var within = strata.Count > 0 ? $" within strata of {Names(strata)}" : "";
        if (axes.Count == 0)
        {
            return $"Person-time was added up{within}.";
        }

        var bands = Wording.Series([.. axes.Select(Described)]) + (strata.Count > 0 ? "," + within : "");
        return Setting("time.allocation") switch
        {
            "integer" =>
                $"Person-time was allocated to {bands}, from whole-number ages and years, with half a year given to the first and last age and a whole year to each between.",
            "annual" => $"Person-time was allocated to {bands}, each year of follow-up going whole to the cell at its midpoint.",
            _ =>
                $"Person-time was split exactly by {bands}. Bands include their lower bound, and each event was counted in the cell holding the last instant before it.",
        };
    }

    private string Described(Variable variable)
    {
        var name = words.Variable(variable.Name);
        if (variable.Bands is not { Count: > 0 } bands)
        {
            return name;
        }

        var width = bands[0].To - bands[0].From;
        var isTime = variable.Kind != VariableKind.Exposure;
        return isTime && bands.Count > 3 && double.IsInteger(width) && bands.All(band => band.To - band.From == width)
            ? $"{name} ({Wording.Number(width)}-year bands from {Bound(bands[0].From)} to {Bound(bands[^1].To)})"
            : $"{name} (breaks at {string.Join(", ", bands.Select(band => band.From).Append(bands[^1].To).Where(double.IsFinite).Distinct().Select(Bound))}{(words.Unit(variable.Name) is { } unit ? $" {unit}" : "")})";

        static string Bound(double value) => Wording.Number(Math.Abs(value) > 1000 ? Math.Round(value, 3) : value);
    }

    private string Anniversaries() =>
        !table.Variables.Any(variable => variable.Kind is VariableKind.Age or VariableKind.Scale) || Setting("time.anniversaries") is null
            ? Setting("time.unit") == "years"
                ? "Dates were given as decimal years."
                : Setting("time.unit") == "elapsed"
                    ? "The data had no calendar dates. A year is 365.25 days."
                    : "A person-year is 365.25 days."
            : Setting("time.anniversaries") == "365.25"
                ? "A year, of person-time and on each time scale, is 365.25 days."
                : $"A person-year is 365.25 days, and ages and other time scales advance on true anniversaries (that of 29 February on {(Setting("time.leap_birthday") == "february-28" ? "28 February" : "1 March")} in common years).";

    private string? Exposure(Variable variable)
    {
        if (variable.Kind == VariableKind.Category)
        {
            return $"The category {words.Variable(variable.Name)} changed over time{Lag($"categories.{variable.Name}.lag")}.";
        }

        if (variable.Kind != VariableKind.Exposure)
        {
            return null;
        }

        var key = Setting($"exposures.{variable.Name}.metric");
        var metric = Metrics.Named(key)?.Words ?? $"the metric {key}";
        var window = Number($"exposures.{variable.Name}.window") is { } years ? $" within a window of {Years(years)}" : "";
        var lag =
            content.Data.LagScan is { } scan && scan.Exposure == variable.Name
                ? $", lagged by {Years(scan.Tables[0].Lag)} (a scan compared lags of {Wording.Series([.. scan.Tables.Select(lagged => lagged.Lag).Order().Select(Wording.Number)])} years)"
                : Lag($"exposures.{variable.Name}.lag");
        var source = Setting($"exposures.{variable.Name}.measure") switch
        {
            "matrix" => " from a job-exposure matrix",
            "amount" => " from amounts spread evenly over their spells",
            _ => "",
        };
        var unexposed = variable.Bands?.Any(band => band.From == band.To) == true ? ", with unexposed time in a band of its own" : "";
        return $"The variable {words.Variable(variable.Name)} is {metric}{source}{window}{lag}, and was treated as time-dependent{unexposed}.";
    }

    private string Lag(string key) => Number(key) is > 0 and var lag ? $", lagged by {Years(lag)}" : ", with no lag";

    private string? Outcomes()
    {
        if (table.Outcomes.Count is 0 or > 8)
        {
            return table.Outcomes.Count == 0 ? null : $"There were {Wording.Count(table.Outcomes.Count, "outcome")}.";
        }

        var outcomes = table.Outcomes.Select(outcome =>
            Setting($"outcomes.{outcome.Name}.icd") is { Length: > 0 } codes
                ? $"{words.Outcome(outcome.Name)} (ICD {codes})"
                : words.Outcome(outcome.Name)
        );
        return $"{(table.Outcomes.Count == 1 ? "The outcome was" : "The outcomes were")} {Wording.Series([.. outcomes])}.";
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

        var by = Setting("reference.match") is { Length: > 0 } variables ? $" specific to {words.Series(variables.Split(", "))}" : "";
        var edge = Setting("reference.beyond") == "nearest" ? " Beyond those bands, the nearest rates were used." : "";
        var shares = Setting("table.cohort_shares") is null
            ? ""
            : " Each group's person-time was divided among successive ages and periods in assumed shares.";
        return $"Expected counts are person-time multiplied by reference rates{by}, at the bands of the reference table itself.{edge}{shares}";
    }
}
