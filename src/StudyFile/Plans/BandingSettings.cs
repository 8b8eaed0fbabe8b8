using AtRisk.Lexis;

namespace AtRisk.StudyFile;

/// <summary>Reads <c>breaks</c> and <c>labels</c>.</summary>
internal static class BandingSettings
{
    public const int MostBreaks = 2000;

    // How far from whole a number of steps may be, since 0.3 / 0.1 is not 3.
    private const double Rounding = 1e-9;

    private static readonly double[] Harmless = [0, 1];

    public static Banding Read(Section section, bool unexposedBand = false)
    {
        section.Require("breaks", "[0, 40, 50, 60, inf]");
        var breaks = (section.Raw("breaks")?.Value is SettingTable ? Regular(section) : section.Numbers("breaks")).ToList();
        if (section.Has("breaks") && Fault(breaks, unexposedBand) is var (reason, remedy))
        {
            section.Fail("breaks", $"{section.KeyPath("breaks")} {reason}", remedy);
            breaks.Clear();
        }

        if (breaks.Count == 0)
        {
            section.Texts("labels");
            return new(Harmless, ["0"]);
        }

        if (unexposedBand)
        {
            breaks.Insert(breaks.IndexOf(0), 0);
        }

        return new(breaks, Labels(section, Band.Between(breaks)));
    }

    private static Fault? Fault(List<double> breaks, bool unexposedBand)
    {
        var disorder = Enumerable.Range(1, Math.Max(0, breaks.Count - 1)).FirstOrDefault(k => breaks[k] <= breaks[k - 1]);
        return breaks.Count < 2 ? new("needs at least two breaks", "Give both ends of every band; inf leaves the last one open.")
            : breaks.Count > MostBreaks ? new($"has more than {Wording.Fixed(MostBreaks)} breaks", "Use wider bands.")
            : disorder > 0
                ? new(
                    $"has {Wording.Number(breaks[disorder])} after {Wording.Number(breaks[disorder - 1])}",
                    "List the breaks in ascending order, each once."
                )
            : unexposedBand && !breaks.Contains(0) ? new("has no break at 0, which unexposed_band needs", "Add 0 to the breaks.")
            : null;
    }

    private static double[] Regular(Section section)
    {
        var range = section.Child("breaks")!;
        range.Require("from", "40");
        range.Require("to", "80");
        range.Require("by", "10");
        var step = range.Number("by", 1, by => by > 0, "above 0");
        if ((range.Numbers("from"), range.Numbers("to")) is not ([var from], [var to]) || !range.Has("by"))
        {
            return range.Has("from") && range.Has("to") && range.Has("by") ? [] : Harmless;
        }

        var steps = (to - from) / step;
        if (steps is not (>= 1 - Rounding and < MostBreaks) || Math.Abs(steps - Math.Round(steps)) > Rounding)
        {
            section.Fail(
                "breaks",
                $"{section.KeyPath("breaks")} cannot go from {Wording.Number(from)} to {Wording.Number(to)} in steps of {Wording.Number(step)}",
                $"Make the distance a whole number of steps, under {Wording.Fixed(MostBreaks)}, or list the breaks."
            );
            return Harmless;
        }

        // Rounded, so that steps of 0.1 give 0.3 and not 0.30000000000000004.
        var digits = Math.Clamp(12 - (int)Math.Ceiling(Math.Log10(Math.Max(Math.Abs(from), Math.Abs(to)))), 0, 15);
        var count = (int)Math.Round(steps);
        return
        [
            .. Enumerable
                .Range(0, count + 1)
                .Select(k =>
                    k == 0 ? from
                    : k == count ? to
                    : Math.Round(from + (k * step), digits)
                ),
        ];
    }

    private static IReadOnlyList<string> Labels(Section section, Band[] bands)
    {
        if (section.Has("labels"))
        {
            var labels = section.Texts("labels");
            if (labels.Count == bands.Length && labels.Distinct(StringComparer.OrdinalIgnoreCase).Count() == labels.Count && !labels.Contains(""))
            {
                return labels;
            }

            section.Fail(
                "labels",
                $"{section.KeyPath("labels")} does not name the {Wording.Count(bands.Length, "band")}",
                "Give each band one label of its own."
            );
        }

        return Band.Labels(bands);
    }
}
