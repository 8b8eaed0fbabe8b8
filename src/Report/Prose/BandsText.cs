using System.Text.Json.Nodes;
using AtRisk.Aggregate;
using AtRisk.Analyze;
using AtRisk.Lexis;
using static AtRisk.Report.TableSettings;

namespace AtRisk.Report;

/// <summary>Sentences on the variables of a table: what they measure, their bands, and what those leave out.</summary>
internal sealed class BandsText(Tabulation data, Vocabulary words)
{
    private readonly IReadOnlyList<Variable> variables = data.Table.Variables;
    private readonly TableSettings settings = new(data);

    public string Allocation()
    {
        var axes = variables.Where(variable => variable.Kind != VariableKind.Stratum).Select(Described).ToList();
        var strata = variables.Where(variable => variable.Kind == VariableKind.Stratum).Select(Described).ToList();
        var within = strata.Count > 0 ? $" within strata of {Wording.Series(strata)}" : "";
        if (axes.Count == 0)
        {
            return $"Person-time was added up{within}.";
        }

        var bands = Wording.Series(axes) + (strata.Count > 0 ? "," + within : "");
        return settings["time.allocation"] switch
        {
            "integer" => $"Person-time was allocated to {bands}, from whole-number ages and years, with half a year given to the first and last age, "
                + "a whole year to each between, and a quarter where they are the same.",
            "annual" => $"Person-time was allocated to {bands}, each year of follow-up going whole to the cell at its midpoint.",
            _ => $"Person-time was split exactly by {bands}. "
                + "Bands include their lower bound, and each event was counted in the cell holding the last instant before it.",
        };
    }

    /// <summary>The first and last breaks censor follow-up. This is the rule alone, so it tells of no count.</summary>
    public string? Limits()
    {
        var beyond = variables.Select(Beyond).OfType<string>().ToList();
        return beyond.Count == 0 ? null : $"Any follow-up and events beyond the bands were left out: those at {string.Join(", or at ", beyond)}.";
    }

    public string Anniversaries()
    {
        var hasOrigins = variables.Any(variable => variable.Kind is VariableKind.Age or VariableKind.Scale);
        var leapDay = settings["time.leap_birthday"] == "february-28" ? "28 February" : "1 March";
        return (settings["time.unit"], settings["time.anniversaries"]) switch
        {
            ("years", _) => "Dates were given as decimal years.",
            ("elapsed", _) => "The data had no calendar dates. A year is 365.25 days.",
            (_, "365.25") when hasOrigins => "A year, of person-time and on each time scale, is 365.25 days.",
            (_, not null) when hasOrigins =>
                "A person-year is 365.25 days, and ages and other time scales advance on true anniversaries "
                    + $"(that of 29 February on {leapDay} in common years).",
            _ => "A person-year is 365.25 days.",
        };
    }

    public IEnumerable<string?> Meanings() =>
        variables.Select(variable =>
            variable.Kind switch
            {
                VariableKind.Scale => Scale(variable),
                VariableKind.Exposure => Exposure(variable),
                VariableKind.Category => Category(variable.Name),
                _ => null,
            }
        );

    private string Described(Variable variable)
    {
        var name = words.Variable(variable.Name);
        if (BreaksOf(variable) is not [var first, var second, ..] breaks)
        {
            return name;
        }

        var width = second - first;
        var isTime = variable.Kind is VariableKind.Age or VariableKind.Calendar or VariableKind.Scale;
        if (isTime && breaks.Count > 4 && double.IsInteger(width) && breaks.Zip(breaks.Skip(1)).All(band => band.Second - band.First == width))
        {
            var (from, to) = (words.Value(variable.Name, first), words.Value(variable.Name, breaks[^1]));
            return $"{name} ({Wording.Number(width)}-year bands from {from} to {to})";
        }

        var finite = breaks.FindAll(double.IsFinite);
        var listed = finite.Select((value, k) => Value(variable, value, unit: k == finite.Count - 1));
        return finite.Count == 0 ? name : $"{name} ({(finite.Count == 1 ? "a break" : "breaks")} at {string.Join(", ", listed)})";
    }

    // A stratum's level for empty values has no bounds, and one of grouped data has only those that its label shows.
    private List<double> BreaksOf(Variable variable) =>
        variable.Bands is not { } bands || (data.Table.Ticks is null && settings[$"strata.{variable.Name}.breaks"] is null)
            ? []
            : [.. bands.SelectMany(band => new[] { band.From, band.To }).Where(value => !double.IsNaN(value)).Distinct().Order()];

    private string Value(Variable variable, double value, bool unit = true) =>
        words.Value(variable.Name, value) + (unit && words.Unit(variable.Name) is { } known ? $" {known}" : "");

    private string? Beyond(Variable variable)
    {
        if (BreaksOf(variable) is not [var first, .., var last])
        {
            return null;
        }

        var isDate = variable.Kind == VariableKind.Calendar || words.Dated.Contains(variable.Name);
        string?[] ends =
        [
            first > LeastValue(variable) ? $"{(isDate ? "before" : "under")} {Value(variable, first)}" : null,
            double.IsFinite(last) ? $"from {Value(variable, last)} {(isDate ? "onwards" : "upwards")}" : null,
        ];
        return ends.OfType<string>().ToList() is [_, ..] some ? $"{words.Variable(variable.Name)} {string.Join(" or ", some)}" : null;
    }

    private double LeastValue(Variable variable) =>
        variable.Kind == VariableKind.Age
        || (variable.Kind == VariableKind.Scale && settings[$"scales.{variable.Name}.origin"] == "entry")
        || (variable.Kind == VariableKind.Exposure && MetricOf(variable) is not (TimeSinceFirst or TimeSinceLast) && !IsUnknownAtFirst(variable))
            ? 0
            : double.NegativeInfinity;

    private bool IsUnknownAtFirst(Variable exposure) => settings[$"exposures.{exposure.Name}.before_first"] == "unknown";

    // Where time with no value goes.
    private string Valueless(Variable variable) => BreaksOf(variable) is [double.NegativeInfinity, ..] ? "in its lowest band" : "left out";

    private Metric? MetricOf(Variable exposure) => Metrics.Named(settings[$"exposures.{exposure.Name}.metric"]);

    private string? Scale(Variable variable)
    {
        var scale = $"The time scale {words.Variable(variable.Name)} is years since";
        var date = settings.InStudy("scales", variable.Name, "origin") is JsonValue column ? $"the date in {column}" : "a date of each person's own";
        return settings[$"scales.{variable.Name}.origin"] switch
        {
            null => null,
            "entry" => $"{scale} the start of a person's follow-up.",
            _ => $"{scale} {date}; the time of those without one was {Valueless(variable)}.",
        };
    }

    private string Category(string name)
    {
        var gap = settings[$"categories.{name}.gap"] is { } level ? $", and was {words.Level(new(name, level, 0))} outside a person's spells" : "";
        return $"The category {words.Variable(name)} changed over time{Lag($"categories.{name}.lag")}{gap}.";
    }

    private string Exposure(Variable variable)
    {
        var key = $"exposures.{variable.Name}";
        var metric = MetricOf(variable)?.Words ?? $"the metric {settings[key + ".metric"]}";
        var window = settings.Number(key + ".window") is { } years ? $" within a window of {Years(years)}" : "";
        var lags = data.LagScan is { } scan && scan.Exposure == variable.Name ? scan.Tables.Select(lagged => lagged.Lag).Order().ToList() : [];
        var scanned = lags.Count > 0 ? $" (a scan compared lags of {Wording.Series(lags.ConvertAll(Wording.Number))} years)" : "";
        var own = settings.InStudy("exposures", variable.Name) as JsonObject;
        var areInstants = own is not null && own["end"] is null && own["during"] is null && settings[key + ".until_next"] is null;
        var source = settings[key + ".measure"] switch
        {
            "matrix" => " from a job-exposure matrix",
            "amount" => areInstants ? " from amounts received at an instant" : " from amounts spread evenly over their spells",
            "time" => " from spells that each had a level of 1",
            _ => "",
        };
        var unexposed = variable.Bands?.Any(band => band.From == band.To) == true ? ", with a value of exactly 0 in a band of its own" : "";
        var atFirst = IsUnknownAtFirst(variable)
            ? $"Before a person's first value it was unknown, and that time was {Valueless(variable)}."
            : "A person was taken as unexposed before their history began, or if they had none.";
        var overlap = settings[key + ".overlap"] switch
        {
            "sum" => " Where spells overlapped, their levels were added.",
            "max" => " Where spells overlapped, the highest level counted.",
            _ => "",
        };
        return $"The variable {words.Variable(variable.Name)} is {metric}{source}{window}{Lag(key + ".lag")}{scanned}, "
            + $"and was treated as time-dependent{unexposed}. {atFirst}{overlap}";
    }

    private string Lag(string key) => settings.Number(key) is > 0 and var lag ? $", lagged by {Years(lag)}" : ", with no lag";
}
