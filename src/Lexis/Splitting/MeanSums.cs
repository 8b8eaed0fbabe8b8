using System.Runtime.CompilerServices;

namespace AtRisk.Lexis;

/// <summary>
/// One axis's value summed over the ticks of each cell. The sums are 128-bit fixed-point numbers, because a sum of
/// doubles would depend on the order of rows and on the threads.
/// </summary>
internal sealed class MeanSums(Grid grid, int axis, int denseCells)
{
    private const int FractionBits = 40;

    // Beyond this a sum over the largest cohorts could overflow.
    private const double LargestTerm = 1e29;

    private readonly double unit = Math.ScaleB(1, Magnitude(grid.Axes[axis]) - FractionBits);
    private readonly Tally<Int128> sums = new(denseCells / 2);
    private readonly SegmentIntegrals integrator = new();
    private readonly Tally undefined = new(denseCells);

    /// <summary>Parts of the sum of each cell, in no order; null where some of its time was at minus infinity, which leaves no mean.</summary>
    public List<(long Cell, Int128? Sum)> Sums()
    {
        var all = new List<(long, Int128?)>();
        sums.ForEach((cell, sum) => all.Add((cell, sum)));
        undefined.ForEach((cell, _) => all.Add((cell, null)));
        return all;
    }

    /// <summary>Adds segments of one line, which are in order.</summary>
    public void Add(ReadOnlySpan<Segment> segments, LifeLines lines, int line, IPieces histories)
    {
        var first = (long)lines.Stratum.Items[line] * grid.Cells;
        if (axis < grid.Scales.Length)
        {
            AddScale(segments, first, lines.Origins[axis].Items[line]);
        }
        else
        {
            AddHistory(segments, first, histories.Of(axis - grid.Scales.Length, line));
        }
    }

    /// <summary>Years since the origin, a calendar year, or the metric's own unit.</summary>
    public double Mean(Int128 sum, long ticks)
    {
        if (grid.Axes[axis] is not TimeScale scale)
        {
            return (double)sum * unit / ticks;
        }

        var mean = (double)sum / 2 / ticks;
        return scale.Kind == ScaleKind.Calendar ? grid.Time.Clock.ToYear(mean) : mean / grid.Time.Clock.TicksPerYear;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddScale(ReadOnlySpan<Segment> segments, long first, int origin)
    {
        foreach (ref readonly var segment in segments)
        {
            if (segment.Cell != Segment.OutsideWindow && origin == Clock.NotYet)
            {
                undefined.Add(first + segment.Cell, segment.Ticks);
            }
            else if (segment.Cell != Segment.OutsideWindow)
            {
                // Twice the midpoint, which is whole.
                sums.Add(first + segment.Cell, ((long)segment.From + segment.To - (2L * origin)) * segment.Ticks);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddHistory(ReadOnlySpan<Segment> segments, long first, ReadOnlySpan<Piece> pieces)
    {
        const double Half = 1L << 32;
        var perUnit = 1 / unit;
        var integrals = integrator.Over(segments, pieces);
        for (var k = 0; k < segments.Length; k++)
        {
            ref readonly var segment = ref segments[k];
            var term = integrals[k] * perUnit;
            if (Math.Abs(term) < LargestTerm / 8 && segment.Cell != Segment.OutsideWindow)
            {
                // In two halves, since the processor converts only to 64 bits.
                var high = double.ConvertToIntegerNative<long>(term / Half);
                sums.Add(first + segment.Cell, ((Int128)high << 32) + double.ConvertToIntegerNative<long>(term - (high * Half)));
            }
            else if (segment.Cell != Segment.OutsideWindow)
            {
                AddExtreme(first + segment.Cell, term);
            }
        }
    }

    private void AddExtreme(long cell, double term)
    {
        if (double.IsNegativeInfinity(term))
        {
            undefined.Add(cell, 1);
            return;
        }

        sums.Add(
            cell,
            term < LargestTerm
                ? (Int128)term
                : throw new BadDataException(
                    "An exposure is more than a billion times its largest break, so its mean cannot be taken.\nCheck its units, or add a break of its size."
                )
        );
    }

    private static int Magnitude(Axis axis) => Math.ILogB(axis.Breaks.Where(value => double.IsFinite(value) && value > 0).DefaultIfEmpty(1).Max());
}
