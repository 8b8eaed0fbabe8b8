using System.Runtime.CompilerServices;
using AtRisk.Lexis;

namespace AtRisk.Aggregate;

/// <summary>A stratum table with the account of what went into it.</summary>
/// <param name="Table">The table.</param>
/// <param name="Ticks">The person-time.</param>
/// <param name="Events">The events of each outcome.</param>
/// <param name="OutsideOn">The ticks beyond the breaks, by the first variable on which they are so.</param>
/// <param name="TicksAtEdgeRates">The ticks that lay beyond the reference rates and took the nearest.</param>
internal sealed record Collapsed(
    StratumTable Table,
    Flow<long> Ticks,
    IReadOnlyList<Flow<long>> Events,
    IReadOnlyList<(string Variable, long Ticks)> OutsideOn,
    long TicksAtEdgeRates
);

/// <summary>Adds the splitters' cells into the rows of the study's own bands, taking expected counts from the fine cells on the way.</summary>
internal sealed class Collapse
{
    /// <summary>Rows times outcomes: some 3 GB of counts and expected counts.</summary>
    private const long MostFigures = 200_000_000;

    private readonly Grid grid;
    private readonly TableAxis[] axes;
    private readonly FineCells fine;
    private readonly int strata;
    private readonly int[] slots;

    // Strata that differ only within a band share a place in the table's order.
    private readonly int[] placeOfStratum;
    private readonly List<int> stratumOfPlace = [];
    private long[] rowKeys = [];
    private int lastFound;

    private Collapse(Grid grid, IReadOnlyList<TableAxis> axes, IReadOnlyList<CellSums> parts)
    {
        this.grid = grid;
        this.axes = [.. axes];
        strata = axes.Count - grid.Axes.Length;
        slots = new int[axes.Count];
        fine = new(grid, axes, parts);
        placeOfStratum = new int[fine.Strata.Count];
        for (var k = 0; k < placeOfStratum.Length; k++)
        {
            if (k == 0 || Enumerable.Range(0, strata).Any(a => axes[a].LevelOfSlot[fine.Strata[k][a]] != axes[a].LevelOfSlot[fine.Strata[k - 1][a]]))
            {
                stratumOfPlace.Add(k);
            }

            placeOfStratum[k] = stratumOfPlace.Count - 1;
        }
    }

    /// <param name="grid">The cells of a stratum.</param>
    /// <param name="axes">The strata, then the grid's axes.</param>
    /// <param name="outcomes">The outcomes' names.</param>
    /// <param name="parts">Each thread's sums; at least one.</param>
    /// <param name="reference">The rates for expected counts, if any.</param>
    /// <param name="withOwnTime">The outcomes whose gaps are taken from their time.</param>
    public static Collapsed Run(
        Grid grid,
        IReadOnlyList<TableAxis> axes,
        IReadOnlyList<string> outcomes,
        IReadOnlyList<CellSums> parts,
        ReferenceRates? reference,
        IReadOnlySet<int>? withOwnTime = null
    ) =>
        new Collapse(grid, axes, parts).Run(
            outcomes,
            [.. parts.Select(part => part.Splitter)],
            reference is null ? null : new(reference, axes, outcomes),
            withOwnTime ?? new HashSet<int>()
        );

    private Collapsed Run(IReadOnlyList<string> outcomes, Splitter[] splitters, RateLookup? reference, IReadOnlySet<int> withOwnTime)
    {
        var time = fine.Add(splitter => splitter.Ticks);
        Tally.CheckSize(time.Cells.Length);
        var events = outcomes.Select((_, k) => fine.Add(splitter => splitter.Events[k])).ToList();
        rowKeys = WithKeysOf(WithKeysOf([], [time.Cells]), events.Select(tally => tally.Cells));
        if ((long)rowKeys.Length * outcomes.Count > MostFigures)
        {
            throw new BadDataException(
                $"The table would have {Wording.Fixed(rowKeys.Length)} rows for each of {Wording.Fixed(outcomes.Count)} outcomes.\nUse fewer strata or wider bands."
            );
        }

        var outsideOn = new long[axes.Length];
        var ticks = ByRow(time, outsideOn);
        var lost = outcomes.Select((_, k) => withOwnTime.Contains(k) ? fine.Add(splitter => splitter.NotAtRisk[k].Ticks) : ([], [])).ToList();
        var means = MeanSumsByRow(splitter => splitter.Time);
        var expected = new double[]?[outcomes.Count];
        var atEdge = reference is null ? 0 : AddExpected(time, lost, reference, expected);
        var counts = new List<OutcomeCounts>();
        var flows = new List<Flow<long>>();
        for (var k = 0; k < outcomes.Count; k++)
        {
            var outside = new long[axes.Length];
            counts.Add(new(outcomes[k], ByRow(events[k], outside), expected[k]) { Own = withOwnTime.Contains(k) ? Own(k) : null });
            flows.Add(Balance(splitters.Sum(s => s.TotalEvents[k]), counts[k].Events, Total(outside) + splitters.Sum(s => s.EventsOutsideWindow[k])));
        }

        var table = new StratumTable
        {
            Variables = Variables(splitters),
            Persons = splitters[0].Persons is null ? null : splitters.Sum(splitter => splitter.Persons!.Total),
            Ticks = ticks,
            TicksPerYear = grid.Time.Clock.TicksPerYear,
            PersonYears = Array.ConvertAll(ticks, grid.Time.Clock.Years),
            Outcomes = counts,
            Numbers = Means(means, ticks, splitters[0]),
        };
        var flow = Balance(splitters.Sum(s => s.TotalTicks), ticks, Total(outsideOn) + splitters.Sum(s => s.TicksOutsideWindow));
        return new(table, flow, flows, [.. axes.Select((axis, k) => (axis.Name, outsideOn[k])).Where(axis => axis.Item2 > 0)], atEdge);

        OwnTime Own(int outcome)
        {
            long[] own = [.. ticks.Zip(ByRow(lost[outcome], new long[axes.Length]), (all, gaps) => all - gaps)];
            var sums = means.Zip(MeanSumsByRow(splitter => splitter.NotAtRisk[outcome]), (all, gaps) => all.Zip(gaps, (a, b) => a - b).ToArray());
            return new(own, Array.ConvertAll(own, grid.Time.Clock.Years), Means([.. sums], own, splitters[0]));
        }
    }

    private static Flow<long> Balance(long total, long[] rows, long outside) =>
        total == Total(rows) + outside
            ? new(total, total - outside, outside)
            : throw new InvalidOperationException("The table and the time outside it do not add up to the follow-up that was read.");

    private static long Total(long[] values)
    {
        long total = 0;
        foreach (var value in values)
        {
            total += value;
        }

        return total;
    }

    /// <summary>The keys, with those of some more cells, ascending.</summary>
    private long[] WithKeysOf(long[] keys, IEnumerable<long[]> cellLists)
    {
        var fresh = new List<long>();
        var isAscending = keys.Length == 0;
        foreach (var cells in cellLists)
        {
            foreach (var cell in cells)
            {
                if (KeyOf(cell) is >= 0 and var key && Find(keys, key) < 0 && (fresh.Count == 0 || fresh[^1] != key))
                {
                    isAscending &= fresh.Count == 0 || fresh[^1] < key;
                    fresh.Add(key);
                }
            }
        }

        return fresh.Count == 0 ? keys
            : isAscending ? [.. fresh]
            : [.. keys.Union(fresh).Order()];
    }

    // Cells mostly come in the order of their rows.
    private int Find(long[] keys, long key) =>
        lastFound = lastFound + 1 < keys.Length && keys[lastFound + 1] == key ? lastFound + 1 : Math.Max(-1, keys.AsSpan().BinarySearch(key));

    /// <summary>A number that orders the rows, or the complement of the first axis on which the cell is outside. Leaves the cell's slots in <see cref="slots"/>.</summary>
    private long KeyOf(long cell)
    {
        var (stratum, inner) = Math.DivRem(cell, grid.Cells);
        fine.Strata[(int)stratum].CopyTo(slots, 0);
        long key = placeOfStratum[stratum];
        for (var k = 0; k < axes.Length; k++)
        {
            if (k >= strata)
            {
                slots[k] = grid.SlotOf((int)inner, k - strata);
            }

            var level = axes[k].LevelOfSlot[slots[k]];
            if (level < 0)
            {
                return ~k;
            }

            key = k < strata ? key : (key * axes[k].Labels.Count) + level;
        }

        return key;
    }

    private int RowOf(long cell) => KeyOf(cell) is var key && key < 0 ? (int)key : Find(rowKeys, key);

    private long[] ByRow((long[] Cells, long[] Sums) tally, long[] outsideOn)
    {
        var sums = new long[rowKeys.Length];
        for (var k = 0; k < tally.Cells.Length; k++)
        {
            var row = RowOf(tally.Cells[k]);
            (row < 0 ? ref outsideOn[~row] : ref sums[row]) += tally.Sums[k];
        }

        return sums;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private long AddExpected((long[] Cells, long[] Sums) time, List<(long[] Cells, long[] Sums)> lost, RateLookup reference, double[]?[] expected)
    {
        foreach (var outcome in reference.Outcomes)
        {
            expected[outcome] = new double[rowKeys.Length];
        }

        long atEdge = 0;
        var next = new int[lost.Count];
        for (var k = 0; k < time.Cells.Length; k++)
        {
            if (RowOf(time.Cells[k]) is >= 0 and var row)
            {
                var rates = reference.RatesAt(slots, out var reusedEdge);
                var years = grid.Time.Clock.Years(time.Sums[k]);
                atEdge += reusedEdge ? time.Sums[k] : 0;
                for (var r = 0; r < rates.Length; r++)
                {
                    var outcome = reference.Outcomes[r];
                    var (cells, gaps) = lost[outcome];
                    while (next[outcome] < cells.Length && cells[next[outcome]] < time.Cells[k])
                    {
                        next[outcome]++;
                    }

                    var hasGap = next[outcome] < cells.Length && cells[next[outcome]] == time.Cells[k];
                    expected[outcome]![row] += (hasGap ? grid.Time.Clock.Years(time.Sums[k] - gaps[next[outcome]]) : years) * rates[r];
                }
            }
        }

        return atEdge;
    }

    private List<Int128?[]> MeanSumsByRow(Func<Splitter, TimeSums> time)
    {
        var all = new List<Int128?[]>();
        for (var mean = 0; mean < grid.MeanAxes.Length; mean++)
        {
            var sums = new Int128?[rowKeys.Length];
            Array.Fill(sums, 0);
            foreach (var (cell, sum) in fine.MeanSums(splitter => time(splitter).Means[mean]))
            {
                if (RowOf(cell) is >= 0 and var row)
                {
                    sums[row] = checked(sums[row] + sum);
                }
            }

            all.Add(sums);
        }

        return all;
    }

    private List<NumberColumn> Means(List<Int128?[]> sums, long[] ticks, Splitter units) =>
        [
            .. grid.MeanAxes.Select(
                (axis, k) =>
                    new NumberColumn(
                        axes[strata + axis].Name + "_mean",
                        [.. sums[k].Select((sum, row) => sum is { } known && ticks[row] > 0 ? units.Means[k].Mean(known, ticks[row]) : double.NaN)]
                    )
            ),
        ];

    private List<Variable> Variables(Splitter[] splitters)
    {
        var codes = axes.Select(_ => new int[rowKeys.Length]).ToArray();
        for (var row = 0; row < rowKeys.Length; row++)
        {
            var key = rowKeys[row];
            for (var k = axes.Length - 1; k >= strata; k--)
            {
                (key, var level) = Math.DivRem(key, axes[k].Labels.Count);
                codes[k][row] = (int)level;
            }

            for (var k = 0; k < strata; k++)
            {
                codes[k][row] = axes[k].LevelOfSlot[fine.Strata[stratumOfPlace[(int)key]][k]];
            }
        }

        return [.. axes.Select((axis, k) => WithoutIdleLevels(axis, codes[k], Persons(splitters, k)))];
    }

    private long[]? Persons(Splitter[] splitters, int k)
    {
        var persons = new long[axes[k].Labels.Count];
        foreach (var counted in splitters.Select(splitter => splitter.Persons).OfType<Headcount>())
        {
            foreach (var (level, count) in k < strata ? counted.OnCharacteristic(k) : counted.OnAxis(k - strata).Index())
            {
                persons[k < strata && axes[k].Bands is null ? axes[k].LevelOfSlot[level] : level] += count;
            }
        }

        return splitters[0].Persons is null ? null : persons;
    }

    /// <summary>Bands are the study's and stay; levels met only in records that were left out go.</summary>
    private static Variable WithoutIdleLevels(TableAxis axis, int[] codes, long[]? persons)
    {
        var used = new bool[axis.Labels.Count];
        foreach (var code in codes)
        {
            used[code] = true;
        }

        var kept = new List<int>();
        var renumbered = new int[used.Length];
        for (var level = 0; level < used.Length; level++)
        {
            renumbered[level] = kept.Count;
            if (used[level] || (axis.Bands is { } bands && !double.IsNaN(bands[level].From)))
            {
                kept.Add(level);
            }
        }

        return new(
            axis.Name,
            axis.Kind,
            kept.ConvertAll(level => axis.Labels[level]),
            axis.Bands?.Take(kept.Count).ToList(),
            Array.ConvertAll(codes, code => renumbered[code])
        )
        {
            Spellings = axis.Spellings,
            StoredCodes = axis.StoredCodes,
            Persons = persons is null ? null : kept.ConvertAll(level => persons[level]),
        };
    }
}
