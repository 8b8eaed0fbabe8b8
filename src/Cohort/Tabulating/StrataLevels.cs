using AtRisk.Aggregate;

namespace AtRisk.Cohort;

/// <summary>A second pass numbers its levels afresh. This matches one thread's strata, by their text, with the levels of the first.</summary>
internal sealed class StrataLevels(IReadOnlyList<TableAxis> strata)
{
    private readonly Dictionary<string, int>[] levelOfLabel =
    [
        .. strata.Select(axis =>
            axis.Labels.Index()
                .DistinctBy(level => level.Item, StringComparer.OrdinalIgnoreCase)
                .ToDictionary(level => level.Item, level => level.Index, StringComparer.OrdinalIgnoreCase)
        ),
    ];
    private readonly Dictionary<int, int[]?> known = [];

    /// <summary>The level on each characteristic; null when the line is left out, or beyond the bands of one.</summary>
    public int[]? Of(LifeLineBuilder builder, int line)
    {
        var stratum = builder.Lines.Stratum.Items[line];
        if (builder.Statuses.Of[line] != RecordStatuses.Used)
        {
            return null;
        }

        if (!known.TryGetValue(stratum, out var levels))
        {
            var labels = builder.Strata.LabelsOf(stratum);
            known[stratum] = levels = labels.Contains(null)
                ? null
                : [.. labels.Select((label, k) => levelOfLabel[k].TryGetValue(label!, out var level) ? level : throw Changed())];
        }

        return levels;
    }

    private static BadDataException Changed() => new("The cohort's file changed while it was being read.\nRun again when it is complete.");
}
