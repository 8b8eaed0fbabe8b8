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

            fixed (Piece* start = pieces)
            {
                var piece = start;
                for (var first = 0; first < segments.Length && piece is not null; first += Together)
                {
                    var last = segments[Math.Min(first + Together, segments.Length) - 1].To;
                    piece = AddLinear(piece, start + pieces.Length - 1, last, from + first, to + first, sums + first);
                }

                return piece is null ? OneByOne(segments, pieces) : room.Span[..segments.Length];
            }
        }
    }

    /// <summary>Returns the piece that reaches the last of these segments' ends; null on meeting one that is not linear.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Piece* AddLinear(Piece* piece, Piece* final, int last, double* from, double* to, double* sums)
    {
        var (low, high) = (Vector256<double>.Zero, Vector256<double>.Zero);
        for (; piece->Divisor == 0; piece++)
        {
            var end = piece < final ? piece[1].Start : int.MaxValue;
            var (start, stop) = (Vector256.Create((double)piece->Start), Vector256.Create((double)end));
            low += Integral(piece, start, stop, from, to);
            high += Integral(piece, start, stop, from + 4, to + 4);
            if (end >= last)
            {
                low.Store(sums);
                high.Store(sums + 4);
                return piece;
            }
        }

        return null;
    }

    /// <summary>The same to the bit as <see cref="Piece.Integral"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Integral(Piece* piece, Vector256<double> start, Vector256<double> stop, double* starts, double* ends)
    {
        var from = Vector256.MaxNative(Vector256.Load(starts), start);
        var length = Vector256.MinNative(Vector256.Load(ends), stop) - from;
        return ((Vector256.Create(piece->Value) + (piece->Slope * (from - start + (length * 0.5)))) * length)
            & Vector256.GreaterThan(length, default);
    }

    private Span<double> OneByOne(ReadOnlySpan<Segment> segments, ReadOnlySpan<Piece> pieces)
    {
        var sums = room.Resize(segments.Length);
        for (var k = 0; k < segments.Length; k++)
        {
            sums[k] = Trajectory.Integral(pieces, segments[k].From, segments[k].To);
        }

        return sums;
    }
}
