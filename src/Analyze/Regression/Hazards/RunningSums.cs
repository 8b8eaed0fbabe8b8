using System.Runtime.CompilerServices;

namespace AtRisk.Analyze;

/// <summary>Sums of any run of some values. Each running total keeps its rounding error, so a small run after a large one loses no digits.</summary>
internal sealed class RunningSums
{
    private readonly (double Sum, double Error)[] totals;

    public RunningSums(double[] values)
    {
        totals = new (double, double)[values.Length + 1];
        for (var k = 0; k < values.Length; k++)
        {
            // Knuth's exact addition.
            var (before, error) = totals[k];
            var sum = before + values[k];
            var added = sum - before;
            totals[k + 1] = (sum, error + (before - (sum - added)) + (values[k] - added));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Between(int first, int end) => totals[end].Sum - totals[first].Sum + (totals[end].Error - totals[first].Error);
}
