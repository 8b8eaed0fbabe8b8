using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace AtRisk.Lexis;

/// <summary>
/// A metric summed over the ticks of each of a line's segments. Whether a segment or a piece ends first cannot be foreseen, and that
/// costs more than the arithmetic. So each piece is laid over several segments at once, and adds 0 to those that it misses.
/// </summary>
internal sealed unsafe class SegmentIntegrals
{
    private const int Together = 8;

    private readonly Buffer<double> room = new();

    /// <summary>The segments are in order. Good until the next call.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<double> Over(ReadOnlySpan<Segment> segments, ReadOnlySpan<Piece> pieces)
    {
        var stride = segments.Length + Together;
        fixed (double* sums = room.Resize(3 * stride))
        {
            var from = sums + stride;
            var to = from + stride;
            for (var k = 0; k < segments.Length; k++)
            {
                (from[k], to[k]) = (segments[k].From, segments[k].To);
            }

            for (int first = 0, next = 0; first < segments.Length; first += Together)
            {
                var (low, high) = (Vector256<double>.Zero, Vector256<double>.Zero);
                var last = segments[Math.Min(first + Together, segments.Length) - 1].To;
                for (; ; next++)
                {
                    var end = next + 1 < pieces.Length ? pieces[next + 1].Start : int.MaxValue;
                    low += Integral(pieces[next], end, from + first, to + first);
                    high += Integral(pieces[next], end, from + first + 4, to + first + 4);
                    if (end >= last)
                    {
                        break;
                    }
                }

                low.Store(sums + first);
                high.Store(sums + first + 4);
            }
        }

        return room.Span[..segments.Length];
    }

    /// <summary>The same to the bit as <see cref="Piece.Integral"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Integral(in Piece piece, double end, double* starts, double* ends)
    {
        var start = Vector256.Create((double)piece.Start);
        var from = Vector256.MaxNative(Vector256.Load(starts), start);
        var length = Vector256.MinNative(Vector256.Load(ends), Vector256.Create(end)) - from;
        return piece.Divisor != 0
            ? OfAverage(piece, from, length)
            : ((Vector256.Create(piece.Value) + (piece.Slope * (from - start + (length * 0.5)))) * length) & Vector256.GreaterThan(length, default);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static Vector256<double> OfAverage(Piece piece, Vector256<double> from, Vector256<double> length)
    {
        return Vector256.Create(Lane(0), Lane(1), Lane(2), Lane(3));

        double Lane(int k) => length[k] > 0 ? piece.Integral((int)from[k], (int)(from[k] + length[k])) : 0;
    }
}
