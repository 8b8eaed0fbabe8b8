using System.Runtime.CompilerServices;
using AtRisk.Lexis;

namespace AtRisk.Aggregate;

/// <summary>One thread's sums, with the slot of each fixed characteristic for each stratum that it numbered.</summary>
internal sealed record CellSums(Splitter Splitter, IReadOnlyList<int[]> Strata);

/// <summary>
/// The cells of all threads under one numbering, stratum x <see cref="Grid.Cells"/> + place in the grid, with the strata
/// in the order of their levels. Whatever is computed cell by cell in that order is the same for any number of threads.
/// </summary>
internal sealed class FineCells
{
    private readonly Grid grid;
    private readonly IReadOnlyList<CellSums> parts;
    private readonly int[][] stratumOfPart;

    public FineCells(Grid grid, IReadOnlyList<TableAxis> strata, IReadOnlyList<CellSums> parts)
    {
        this.grid = grid;
        this.parts = parts;
        var all = parts.SelectMany(part => part.Strata).ToList();
        var order = Comparer<int[]>.Create((a, b) => Compare(strata, a, b));
        all.Sort(order);
        Strata = [.. all.Where((slots, k) => k == 0 || order.Compare(all[k - 1], slots) != 0)];
        stratumOfPart = [.. parts.Select(part => part.Strata.Select(slots => Strata.BinarySearch(slots, order)).ToArray())];
    }

    /// <summary>The slots of each stratum.</summary>
    public List<int[]> Strata { get; }

    /// <summary>The cells in which a tally is not 0, ascending, with its sum over the threads.</summary>
    public (long[] Cells, long[] Sums) Add(Func<Splitter, Tally> tally)
    {
        var (cells, sums) = OfPart(0, tally);
        for (var part = 1; part < parts.Count; part++)
        {
            (cells, sums) = Merged((cells, sums), OfPart(part, tally));
        }

        return (cells, sums);
    }

    /// <summary>Every thread's sums for a mean, in no order.</summary>
    public IEnumerable<(long Cell, Int128? Sum)> MeanSums(Func<Splitter, MeanSums> mean) =>
        parts.SelectMany((part, index) => mean(part.Splitter).Sums().Select(part => (Renumber(index, part.Cell), part.Sum)));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (long[] Cells, long[] Sums) Merged((long[] Cells, long[] Sums) one, (long[] Cells, long[] Sums) other)
    {
        var count = 0;
        for (var (a, b) = (0, 0); a < one.Cells.Length || b < other.Cells.Length; count++)
        {
            Next(ref a, ref b);
        }

        var (cells, sums) = (new long[count], new long[count]);
        for (var (a, b, k) = (0, 0, 0); k < count; k++)
        {
            (cells[k], sums[k]) = Next(ref a, ref b);
        }

        return (cells, sums);

        (long Cell, long Sum) Next(ref int a, ref int b)
        {
            var (x, y) = (a < one.Cells.Length ? one.Cells[a] : long.MaxValue, b < other.Cells.Length ? other.Cells[b] : long.MaxValue);
            return (Math.Min(x, y), (x <= y ? one.Sums[a++] : 0) + (y <= x ? other.Sums[b++] : 0));
        }
    }

    /// <summary>A counting sort by stratum, which leaves the cells of each in the order that an array gave them.</summary>
    private (long[] Cells, long[] Sums) OfPart(int part, Func<Splitter, Tally> tally)
    {
        var own = tally(parts[part].Splitter);
        var next = new int[Strata.Count + 1];
        own.ForEach((cell, _) => next[stratumOfPart[part][cell / grid.Cells] + 1]++);
        for (var k = 1; k < next.Length; k++)
        {
            next[k] += next[k - 1];
        }

        var (cells, sums) = (new long[next[^1]], new long[next[^1]]);
        own.ForEach(
            (cell, sum) =>
            {
                var place = next[stratumOfPart[part][cell / grid.Cells]]++;
                (cells[place], sums[place]) = (Renumber(part, cell), sum);
            }
        );
        if (!own.IsDense)
        {
            Array.Sort(cells, sums);
        }

        return (cells, sums);
    }

    private long Renumber(int part, long cell) => ((long)stratumOfPart[part][cell / grid.Cells] * grid.Cells) + (cell % grid.Cells);

    private static int Compare(IReadOnlyList<TableAxis> strata, int[] a, int[] b)
    {
        for (var k = 0; k < a.Length; k++)
        {
            if (strata[k].LevelOfSlot[a[k]] - strata[k].LevelOfSlot[b[k]] is not 0 and var order)
            {
                return order;
            }
        }

        // Only the slots of a banded stratum can share a level, and those are in the order of their values.
        return a.AsSpan().SequenceCompareTo(b);
    }
}
