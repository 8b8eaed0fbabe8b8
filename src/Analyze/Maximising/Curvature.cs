using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace AtRisk.Analyze;

/// <summary>A log-likelihood at one point with its score and information, summed cell by cell.</summary>
internal sealed class Curvature(int size)
{
    // Each pair of columns is added on one side of the diagonal only.
    private readonly double[] halves = new double[size * size];
    private readonly double[] profiled = new double[size];

    /// <summary>The log-likelihood, less a constant; NaN where some rate is not above 0.</summary>
    public double Value { get; set; }

    public double[] Score { get; } = new double[size];

    /// <summary>The diagonal before background strata took their share: the scale of the rounding errors.</summary>
    public double[] GrossDiagonal => field ??= [.. Enumerable.Range(0, size).Select(j => this[j, j] + profiled[j])];

    public double this[int j, int k] => j == k ? halves[(j * size) + j] : halves[(j * size) + k] + halves[(k * size) + j];

    public double[] Row(int j) => [.. Enumerable.Range(0, size).Select(k => this[j, k])];

    /// <summary>Adds residual x to the score and weight x x' to the information.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(ReadOnlySpan<ushort> columns, ReadOnlySpan<double> values, double residual, double weight)
    {
        var matrix = halves;
        var score = Score;
        values = values[..columns.Length];
        for (var a = 0; a < columns.Length; a++)
        {
            var row = columns[a] * size;
            var weighted = weight * values[a];
            score[columns[a]] += residual * values[a];
            for (var b = 0; b <= a; b++)
            {
                matrix[row + columns[b]] += weighted * values[b];
            }
        }
    }

    /// <summary>Adds a weight to the information between two columns.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddBetween(int j, int k, double weight) => halves[(j * size) + k] += weight;

    /// <summary>Adds a weight to the information between each of some columns and each of some others.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddBetween(ushort[] some, ushort[] others, double weight)
    {
        foreach (var j in some)
        {
            foreach (var k in others)
            {
                halves[(j * size) + k] += weight;
            }
        }
    }

    /// <summary>Takes away what a stratum's own rate explains: v v' / weight, with v the information shared with it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ProfileOut(double[] shared, double weight)
    {
        for (var j = 0; j < size; j++)
        {
            if (shared[j] != 0)
            {
                var share = shared[j] / weight;
                profiled[j] += share * shared[j];
                var row = halves.AsSpan(j * size, j + 1);
                var k = 0;
                for (; k + Vector256<double>.Count <= row.Length; k += Vector256<double>.Count)
                {
                    (Vector256.LoadUnsafe(in row[k]) - (share * Vector256.Create(shared, k))).StoreUnsafe(ref row[k]);
                }

                for (; k < row.Length; k++)
                {
                    row[k] -= share * shared[k];
                }
            }
        }
    }

    public Curvature Copy()
    {
        var copy = new Curvature(size);
        copy.Add(this);
        return copy;
    }

    public void Add(Curvature other)
    {
        Value += other.Value;
        Add(other.Score, Score);
        Add(other.halves, halves);
        Add(other.profiled, profiled);
    }

    private static void Add(double[] values, double[] sums)
    {
        for (var k = 0; k < sums.Length; k++)
        {
            sums[k] += values[k];
        }
    }
}
