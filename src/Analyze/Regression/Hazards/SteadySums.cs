using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace AtRisk.Analyze;

/// <summary>The hazards and their gradients, summed over those at risk who do not move. One thread's.</summary>
internal sealed class SteadySums
{
    // When those who have left weighed this many times as much as those who remain, what is left of a sum is rounding error in part.
    private const double MostShrinkage = 1e4;

    private const int MostVectorsInARow = 6;
    private const int MostVectors = 1 << 18;

    private readonly RiskSetIndex sets;
    private readonly RelativeRates rates;
    private readonly int width;
    private readonly Vector256<double>[]? rows;
    private double greatest;
    private double? unit;

    /// <param name="sets">The members.</param>
    /// <param name="rates">Their hazards.</param>
    /// <param name="width">The columns whose gradient is wanted: all, or none.</param>
    /// <param name="rows">From <see cref="RowsOf"/>.</param>
    /// <param name="share">Where to start.</param>
    public SteadySums(RiskSetIndex sets, RelativeRates rates, int width, Vector256<double>[]? rows, SweepShare share)
    {
        this.sets = sets;
        this.rates = rates;
        this.width = width;
        this.rows = rows;
        Sums = new double[4 * VectorsFor(width)];
        foreach (var (cell, count) in share.AtStart)
        {
            Add(rates, width, cell, count * rates.Rates[cell], Sums);
        }
    }

    /// <summary>The hazard, and then its gradient.</summary>
    public double[] Sums { get; }

    /// <summary>What each cell adds to the sums, written out. Null if that would not fit the cache; the sparse design then serves.</summary>
    public static Vector256<double>[]? RowsOf(RiskSetIndex sets, RelativeRates rates, int width)
    {
        var length = VectorsFor(width);
        if (rates.Wide is not null || length > MostVectorsInARow || sets.Cells.Count > MostVectors / length)
        {
            return null;
        }

        var rows = new Vector256<double>[sets.Cells.Count * length];
        for (var cell = 0; cell < sets.Cells.Count; cell++)
        {
            Add(rates, width, cell, rates.Rates[cell], MemoryMarshal.Cast<Vector256<double>, double>(rows.AsSpan(cell * length, length)));
        }

        return rows;
    }

    public void MoveTo(int time)
    {
        var start = sets.Times.Starts[sets.Times.Strata[time]];
        greatest = Math.Max(greatest, Sums[0]);
        var isAfresh = time == start || unit != rates.Wide?.Units[time];
        unit = rates.Wide?.Units[time];
        if (!isAfresh)
        {
            Exchange(time, sets.Entries[time], sets.Exits[time]);
        }

        if (isAfresh || Sums[0] * MostShrinkage < greatest)
        {
            greatest = 0;
            Array.Clear(Sums);
            foreach (var (cell, end) in sets.Entries.Between(start, time + 1))
            {
                if (end > time)
                {
                    Add(rates, width, cell, rates.At(cell, time), Sums);
                }
            }
        }
    }

    private static int VectorsFor(int width) => (width / 4) + 1;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Add(RelativeRates rates, int width, int cell, double rate, Span<double> sums)
    {
        sums[0] += rate;
        if (width > 0)
        {
            rates.AddGradient(cell, rate, sums[1..]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Exchange(int time, ReadOnlySpan<(int Cell, int End)> entries, ReadOnlySpan<int> exits)
    {
        if (rows is not { } written)
        {
            foreach (var cell in exits)
            {
                Add(rates, width, cell, -rates.At(cell, time), Sums);
            }

            foreach (var (cell, _) in entries)
            {
                Add(rates, width, cell, rates.At(cell, time), Sums);
            }

            return;
        }

        var sums = MemoryMarshal.Cast<double, Vector256<double>>(Sums.AsSpan());
        foreach (var cell in exits)
        {
            var row = written.AsSpan(cell * sums.Length, sums.Length);
            for (var k = 0; k < sums.Length; k++)
            {
                sums[k] -= row[k];
            }
        }

        foreach (var (cell, _) in entries)
        {
            var row = written.AsSpan(cell * sums.Length, sums.Length);
            for (var k = 0; k < sums.Length; k++)
            {
                sums[k] += row[k];
            }
        }
    }
}
