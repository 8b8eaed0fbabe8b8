using AtRisk.Aggregate;
using AtRisk.Analyze;

namespace AtRisk.Report;

/// <summary>
/// The counts of persons that are hidden: those below the minimum, and any that would give one away. Fixed groups add up. Those who have
/// time in a band, have a value or are at risk at a time are a part of their fixed group.
/// </summary>
internal sealed class HiddenPersons
{
    private readonly Tally tally;
    private readonly Places places;
    private readonly GroupCounts groups;
    private readonly HashSet<string> fixedNames;
    private readonly Dictionary<Place, long> sizes = [];
    private readonly Dictionary<ResultRow, (Count Count, Count Whole)> ofRow = new(ReferenceEqualityComparer.Instance);
    private readonly Dictionary<StepSeries, Dictionary<double, Count>> atRisk = new(ReferenceEqualityComparer.Instance);

    /// <param name="table">The table.</param>
    /// <param name="results">All that is published with it.</param>
    /// <param name="ticks">Where numbers at risk would stand under some curves.</param>
    /// <param name="minimum">The least count that is shown.</param>
    public HiddenPersons(StratumTable table, IReadOnlyList<AnalysisResult> results, Func<StepCurves, IReadOnlyList<double>> ticks, int minimum)
    {
        tally = new(minimum);
        fixedNames = [.. table.Variables.Where(variable => variable.Kind == VariableKind.Stratum).Select(variable => variable.Name)];
        var scales = table.Variables.Where(variable => variable.Kind == VariableKind.Scale).Select(variable => variable.Name).ToHashSet();
        var rows = results.SelectMany(result => result.Rows).Where(row => Stated(row) is not null).ToList();
        var names = rows.SelectMany(row => row.Levels).Select(level => level.Variable).Where(fixedNames.Contains).ToHashSet();
        places = new(table, names);
        int[] unknowns = [.. Enumerable.Range(0, places.Count).Select(_ => tally.Unknown())];
        groups = new(
            tally,
            (_, place) => new(new(Array.ConvertAll(place.Blocks, block => unknowns[block])), sizes.GetValueOrDefault(place)),
            _ => [0]
        );

        // The table has the sizes of single levels. That of a combination is known only from its rows.
        rows.ForEach(row => Reach(row.Levels, Stated(row)!.Value));
        Reach([], table.Persons ?? 0);
        foreach (var variable in table.Variables.Where(variable => names.Contains(variable.Name)))
        {
            foreach (var (code, size) in variable.Persons?.Index() ?? [])
            {
                groups.Whole(0, Reach([LevelCombinations.Level(variable, code)], size));
            }
        }

        tally.Offer(groups.Whole(0, places.At([])), table.Persons is null ? Worth.None : Worth.Total);
        foreach (var row in rows)
        {
            var changing = Changing(row.Levels);
            var scale = row.Levels.Select(level => level.Variable).FirstOrDefault(scales.Contains);
            var part =
                row.Measure == CurveFindings.AtRisk ? AtRisk(row.Levels, row.Time!)
                : changing.Length > 0 ? new($"{changing} {row.Lag}", scale ?? changing)
                : new Part(row.Outcome.Length > 0 ? row.Outcome : row.Measure.Title);
            ofRow[row] = Offer(
                row.Levels,
                Stated(row)!.Value,
                part,
                row.Persons is null && row.ReferenceEvents < minimum ? Worth.None : Worth.Result
            );
        }

        foreach (var curves in results.SelectMany(result => result.Steps))
        {
            var times = ticks(curves);
            foreach (var series in curves.Series)
            {
                Count At(double time) => Offer(series.Levels, series.AtRisk(time), AtRisk(series.Levels, new(curves.Scale, time)), Worth.Plot).Count;
                atRisk[series] = times.ToDictionary(time => time, At);
            }
        }

        groups.Finish();
        tally.Settle();
    }

    /// <summary>Whether any count of only some of a group's persons is hidden, other than a number at risk.</summary>
    public bool HidesAnyPart => ofRow.Any(one => one.Key.Outcome.Length == 0 && one.Value.Count != one.Value.Whole && !one.Value.Count.IsShown);

    /// <summary>Whether the count of persons that a row states is hidden.</summary>
    public bool Hides(ResultRow row) => ofRow.TryGetValue(row, out var counts) && !counts.Count.IsShown;

    /// <summary>Whether that count is small, or is that of a whole group and hidden.</summary>
    public bool HidesGroup(ResultRow row) =>
        ofRow.TryGetValue(row, out var counts) && (counts.Count.Value < tally.Minimum || counts.Whole is { IsShown: false, Worth: < Worth.Plot });

    /// <summary>The number at risk at a tick; 0 where it is hidden.</summary>
    public long AtRisk(StepSeries series, double time) => atRisk[series].GetValueOrDefault(time) is { IsShown: true } count ? count.Value : 0;

    private static long? Stated(ResultRow row) => row.Measure == CurveFindings.AtRisk ? (long?)row.Estimate : row.Persons;

    private string Changing(IReadOnlyList<GroupLevel> levels) =>
        string.Join(", ", levels.Where(level => !fixedNames.Contains(level.Variable)).Select(level => level.Text));

    private Part AtRisk(IReadOnlyList<GroupLevel> levels, ResultTime time) => new(Changing(levels) + time.Text, Changing(levels) + time.Scale);

    private Place Reach(IReadOnlyList<GroupLevel> levels, long size)
    {
        var place = places.At(levels);
        sizes[place] = Math.Max(size, sizes.GetValueOrDefault(place));
        return place;
    }

    private (Count Count, Count Whole) Offer(IReadOnlyList<GroupLevel> levels, long value, Part part, Worth worth)
    {
        var place = places.At(levels);
        var (count, whole) = (groups.Of(0, place, value, part), groups.Whole(0, place));
        return (tally.Offer(count, count != whole && worth < Worth.Part ? Worth.Part : worth), whole);
    }
}
