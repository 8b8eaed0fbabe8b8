using System.Runtime.InteropServices;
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
        var cellList = new List<long>();
        var sumList = new List<long>();
        for (var part = 0; part < parts.Count; part++)
        {
            tally(parts[part].Splitter)
                .ForEach(
                    (cell, sum) =>
                    {
                        cellList.Add(Renumber(part, cell));
                        sumList.Add(sum);
                    }
                );
        }

        var cells = CollectionsMarshal.AsSpan(cellList);
        var sums = CollectionsMarshal.AsSpan(sumList);
        cells.Sort(sums);
        var count = 0;
        for (var k = 0; k < cells.Length; k++)
        {
            if (count > 0 && cells[count - 1] == cells[k])
            {
                sums[count - 1] += sums[k];
            }
            else
            {
                cells[count] = cells[k];
                sums[count] = sums[k];
                count++;
            }
        }

        return (cells[..count].ToArray(), sums[..count].ToArray());
    }

    /// <summary>Every thread's sums for a mean, in no order.</summary>
    public IEnumerable<(long Cell, Int128? Sum)> MeanSums(Func<Splitter, MeanSums> mean) =>
        parts.SelectMany((part, index) => mean(part.Splitter).Sums().Select(part => (Renumber(index, part.Cell), part.Sum)));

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
