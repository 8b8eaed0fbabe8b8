using System.Text.RegularExpressions;
using AtRisk.Analyze;
using AtRisk.Lexis;

namespace AtRisk.StudyFile;

/// <summary>Scales and lengths of exposure are in years. Finds those whose words say that they are in another unit.</summary>
internal static partial class TimeUnits
{
    public static IEnumerable<string> Doubts(CohortPlan plan, Vocabulary words)
    {
        var scales = plan.Scales.Where(scale => scale.Origin != ScalePlan.Calendar).Select(scale => ("scales", scale.Name, scale.Banding));
        var exposures = plan.Exposures.Where(CountsYears).Select(exposure => ("exposures", exposure.Name, exposure.Banding));
        foreach (var (parent, name, banding) in scales.Concat(exposures))
        {
            var naming = words.Variables.GetValueOrDefault(name, new());
            var isLength = parent == "scales" || plan.Exposures.Any(exposure => exposure.Name == name && IsLength(exposure));
            if ((Claim(name, naming, banding) ?? (isLength ? PastALifetime(name, banding) : null)) is not var (said, unit))
            {
                continue;
            }

            var days = DaysIn(unit);
            var breaks = banding.Breaks.Distinct().Select(at => Math.Round(at * days / 365.25, 7)).ToList();
            var evenYears = parent == "scales" && plan.Time.TrueAnniversaries && days < 30 && breaks.Exists(at => Math.Abs(at) is >= 1 and < 1000);
            yield return $"{said}, but {parent}.{name} is counted in years, and so are its breaks, values and means. "
                + $"If the breaks are {unit}s, write breaks = [{string.Join(", ", breaks.Select(at => Wording.Number(at).ToLowerInvariant()))}]"
                + (evenYears ? " and time.anniversaries = \"365.25\"" : "")
                + ", name the bands in labels, and give no unit.";
        }
    }

    // A cumulative level is level times years; an amount has its own unit.
    private static bool CountsYears(ExposurePlan exposure) =>
        exposure.Rule is { Metric: ExposureDuration or TimeSinceFirst or TimeSinceLast } or { Metric: CumulativeExposure, Amounts: false };

    private static bool IsLength(ExposurePlan exposure) => exposure.Rule.Metric is not CumulativeExposure || exposure.Column is null;

    // Round numbers such as 200 and 999 often stand for no end.
    private static (string Said, string Unit)? PastALifetime(string name, Banding banding) =>
        banding.Breaks.FirstOrDefault(at => at is 180 or 182 or 183 or 365 or 365.25 or 730) is > 0 and var days
            ? ($"The break {Wording.Number(days)} of {name} looks like days", "day")
            : null;

    private static (string Said, string Unit)? Claim(string name, Naming naming, Banding banding)
    {
        if (naming.Unit is { } given)
        {
            return OtherUnit().Match(given) is { Success: true } other ? ($"The unit of {name} is {Wording.Quote(given)}", Named(other.Value)) : null;
        }

        // A name is weaker evidence: it counts only where nothing shows that the breaks were converted. 0 and 1 may mean no and yes.
        var finite = banding.Breaks.Where(double.IsFinite).ToList();
        var hasOwnLabels = !banding.Labels.SequenceEqual(Band.Labels(banding.Bands));
        var seemUnconverted = finite.TrueForAll(double.IsInteger) && finite.Exists(at => at > 1) && !hasOwnLabels;
        var title = naming.Label ?? name;
        return seemUnconverted && !title.Contains("year", StringComparison.OrdinalIgnoreCase) && Plural().Match(title) is { Success: true } word
            ? ($"{Wording.Quote(title)} speaks of another unit of time", Named(word.Value))
            : null;
    }

    private static string Named(string word) =>
        char.ToLowerInvariant(word[0]) switch
        {
            'h' => "hour",
            'd' => "day",
            'w' => "week",
            _ => "month",
        };

    private static double DaysIn(string unit) =>
        unit switch
        {
            "hour" => 1.0 / 24,
            "day" => 1,
            "week" => 7,
            _ => 365.25 / 12,
        };

    // "days" and "ppm-days", but not "packs per day" or "mg/day".
    [GeneratedRegex(
        @"(?<!\p{L}|/\s*|\b(?:per|a)\s+|year.*)(?:(?:hour|hr|day|week|wk|month)s?\b(?!.*year|\s*(?:/|per\b))|(?:d|mos?)$)",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex OtherUnit();

    [GeneratedRegex(@"(?<!\p{L})(?:days|weeks|months)(?!\p{L}|[\s_]*(?:/|per|a\b))", RegexOptions.IgnoreCase)]
    private static partial Regex Plural();
}
