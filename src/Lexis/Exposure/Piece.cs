using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace AtRisk.Lexis;

/// <summary>
/// A stretch over which a metric moves one way, from <see cref="Start"/> to the start of the next piece. With x the
/// ticks since its start, the value is Value + Slope x or, for a running average, that divided by (Divisor + x).
/// </summary>
[StructLayout(LayoutKind.Auto)]
internal readonly record struct Piece(int Start, double Value, double Slope, int Divisor = 0)
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double At(int instant)
    {
        double x = instant - Start;
        return Divisor == 0 ? Value + (Slope * x) : (Value + (Slope * x)) / (Divisor + x);
    }

    /// <summary>The ticks from the start until the value is <paramref name="target"/>.</summary>
    public double TicksTo(double target) => Divisor == 0 ? (target - Value) / Slope : ((target * Divisor) - Value) / (Slope - target);

    /// <summary>The value summed over the ticks of [from, to).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Integral(int from, int to)
    {
        double a = from - Start,
            length = to - from;
        return Divisor == 0
            ? (Value + (Slope * (a + (length / 2)))) * length
            : (Slope * length) + ((Value - (Slope * Divisor)) * Math.Log((Divisor + a + length) / (Divisor + a)));
    }
}
