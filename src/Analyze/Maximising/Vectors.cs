using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace AtRisk.Analyze;

/// <summary>The little algebra that fitting needs, on plain arrays.</summary>
internal static class Vectors
{
    private static readonly double[] Ones = [.. Enumerable.Repeat(1.0, 512)];

    public static double[] Along(double[] point, double[] direction, double length) => [.. point.Zip(direction, (x, d) => x + (length * d))];

    /// <summary>A copy with one value replaced.</summary>
    public static double[] With(double[] point, int j, double value) => [.. point[..j], value, .. point[(j + 1)..]];

    public static double[] Zip(double[] a, double[] b, Func<double, double, double> apply)
    {
        var values = GC.AllocateUninitializedArray<double>(a.Length);
        for (var k = 0; k < values.Length; k++)
        {
            values[k] = apply(a[k], b[k]);
        }

        return values;
    }

    /// <summary>In four lanes on every machine, so that the sum does not depend on the instruction set.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Dot(double[] a, double[] b, int count)
    {
        var lanes = Vector256<double>.Zero;
        var k = 0;
        for (; k + 4 <= count; k += 4)
        {
            lanes += Vector256.Create(a, k) * Vector256.Create(b, k);
        }

        var sum = lanes[0] + lanes[1] + lanes[2] + lanes[3];
        for (; k < count; k++)
        {
            sum += a[k] * b[k];
        }

        return sum;
    }

    /// <summary>Of long vectors, in sixteen lanes on every machine. The library's sums follow the processor's width.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        var x = MemoryMarshal.Cast<double, Vector256<double>>(a);
        var y = MemoryMarshal.Cast<double, Vector256<double>>(b)[..x.Length];
        var (first, second, third, fourth) = (Vector256<double>.Zero, Vector256<double>.Zero, Vector256<double>.Zero, Vector256<double>.Zero);
        var k = 0;
        for (; k + 4 <= x.Length; k += 4)
        {
            first += x[k] * y[k];
            second += x[k + 1] * y[k + 1];
            third += x[k + 2] * y[k + 2];
            fourth += x[k + 3] * y[k + 3];
        }

        for (; k < x.Length; k++)
        {
            first += x[k] * y[k];
        }

        var lanes = first + second + (third + fourth);
        var sum = lanes[0] + lanes[1] + (lanes[2] + lanes[3]);
        for (k *= 4; k < a.Length; k++)
        {
            sum += a[k] * b[k];
        }

        return sum;
    }

    /// <summary>Likewise.</summary>
    public static double Sum(ReadOnlySpan<double> values)
    {
        var sum = 0.0;
        for (var k = 0; k < values.Length; k += Ones.Length)
        {
            sum += Dot(values[k..Math.Min(values.Length, k + Ones.Length)], Ones);
        }

        return sum;
    }

    /// <summary>bread x meat x bread, of two symmetric matrices.</summary>
    public static double[][] Sandwich(double[][] bread, Curvature meat) => Times(Times(bread, [.. bread.Select((_, j) => meat.Row(j))]), bread);

    private static double[][] Times(double[][] left, double[][] symmetric) =>
        Array.ConvertAll(left, row => Array.ConvertAll(symmetric, column => Dot(row, column, row.Length)));
}
