using AtRisk.Ingest;
using AtRisk.Lexis;

namespace AtRisk.StudyFile;

/// <summary>Reads <c>[exposures.NAME]</c> and <c>[categories.NAME]</c>.</summary>
internal static class HistorySettings
{
    private const int LongestLag = 200;
    private const int MostLags = 100;

    /// <summary>In the order of <see cref="Overlap"/>.</summary>
    public static IReadOnlyList<string> Overlaps { get; } = ["error", "sum", "max"];

    public static ExposurePlan ReadExposure(Section section, IReadOnlyDictionary<string, MemoryTable> supplied)
    {
        var level = section.Text("level");
        var amount = section.Text("amount");
        var job = section.Text("job");
        if (new[] { level, amount, job }.Count(column => column is not null) > 1)
        {
            section.Fail(
                amount is null ? "job" : "amount",
                $"[{section.Path}] has more than one of level, amount and job",
                "Keep level for an intensity, amount for a total over the spell, or job for a code to look up in a matrix."
            );
        }

        var matrix = section.Child("matrix") is { } table ? ReadMatrix(table, supplied) : null;
        if (job is null != matrix is null)
        {
            section.Fail(
                job is null ? "matrix" : "job",
                $"[{section.Path}] has only one of job and matrix",
                "Give job = \"column\" and matrix = { file = \"jem.csv\", job = \"job\", period = \"years\", level = \"level\" }."
            );
        }

        var lags = ReadLags(section);
        var rule = new ExposureRule
        {
            Metric = Metrics.Named(section.Choice("metric", [.. Metrics.All.Select(metric => metric.Key)]))!,
            Overlap = (Overlap)Overlaps.ToList().IndexOf(section.Choice("overlap", Overlaps)),
            Lag = lags[0],
            Window = section.Has("window") ? section.Number("window", 1, years => years is >= 0.001 and <= LongestLag, "0.001 to 200 years") : null,
            Amounts = amount is not null,
        };
        if (rule is { Window: not null, Metric.TakesWindow: false })
        {
            section.Fail(
                "window",
                $"a window has no meaning for the metric {rule.Metric.Key}",
                $"Use it with {string.Join(" or ", Metrics.All.Where(metric => metric.TakesWindow).Select(metric => metric.Key))}, or remove it."
            );
        }

        var spells = ReadSpells(section, supplied, needsEnd: amount is null);
        if (spells.Ongoing && amount is not null)
        {
            section.Fail("ongoing", "an amount cannot be spread over a spell that has no end", "Give a level, or remove ongoing.");
        }

        return new(
            section.Name,
            spells,
            level ?? amount ?? job,
            matrix,
            rule,
            lags,
            BandingSettings.Read(section, section.Flag("unexposed_band")),
            section.Flag("mean")
        );
    }

    public static CategoryPlan ReadCategory(Section section, IReadOnlyDictionary<string, MemoryTable> supplied) =>
        new(
            section.Name,
            ReadSpells(section, supplied, needsEnd: true),
            section.RequiredText("column", "job"),
            ReadLag(section),
            section.Text("gap") is { Length: > 0 } gap ? gap : "none"
        );

    private static SpellFile ReadSpells(Section section, IReadOnlyDictionary<string, MemoryTable> supplied, bool needsEnd) =>
        new(
            SourceSettings.Read(section, supplied),
            section.RequiredText("id", "id"),
            section.RequiredText("start", "from"),
            needsEnd ? section.RequiredText("end", "to") : section.Text("end"),
            section.Flag("count_end_day"),
            section.Flag("ongoing")
        );

    private static MatrixPlan ReadMatrix(Section matrix, IReadOnlyDictionary<string, MemoryTable> supplied)
    {
        var plan = new MatrixPlan(
            SourceSettings.Read(matrix, supplied),
            matrix.RequiredText("job", "job"),
            matrix.Text("period"),
            matrix.Text("from"),
            matrix.Text("to"),
            matrix.RequiredText("level", "level")
        );
        if (plan.From is null != plan.To is null || (plan.Period is not null && plan.From is not null))
        {
            matrix.Fail(
                "from",
                $"[{matrix.Path}] does not say plainly where its periods are",
                "Give period for one column of labels or first years, or both from and to."
            );
        }

        return plan;
    }

    private static double ReadLag(Section section) => section.Number("lag", 0, years => years is >= 0 and <= LongestLag, "0 to 200 years");

    private static IReadOnlyList<double> ReadLags(Section section)
    {
        if (section.Raw("lag")?.Value is not List<Setting>)
        {
            return [ReadLag(section)];
        }

        var lags = section.Numbers("lag");
        if (lags.Count is > 0 and <= MostLags && lags.All(years => years is >= 0 and <= LongestLag) && lags.Distinct().Count() == lags.Count)
        {
            return lags;
        }

        section.Fail("lag", $"{section.KeyPath("lag")} is not a list of lags", "List up to 100 different lags, each 0 to 200 years.");
        return [0];
    }
}
