using System.Runtime.ExceptionServices;

namespace AtRisk.Analyze;

/// <summary>Work in parts that are settled by the data, and not by the number of threads.</summary>
internal static class Shares
{
    /// <summary>Does every part, and throws the fault of the first that failed, as one thread would.</summary>
    public static void Each(this ParallelOptions work, int parts, Action<int> part)
    {
        var faults = new Exception?[parts];
        Parallel.For(0, parts, work, (k, loop) =>
        {
            try
            {
                part(k);
            }
            catch (Exception fault)
            {
                faults[k] = fault;
                loop.Break();
            }
        });
        if (Array.Find(faults, fault => fault is not null) is { } first)
        {
            ExceptionDispatchInfo.Throw(first);
        }
    }

    /// <summary>The parts' sums, added in order.</summary>
    public static Curvature Sum(this ParallelOptions work, int parts, Func<int, Curvature> part)
    {
        work.CancellationToken.ThrowIfCancellationRequested();
        if (parts == 1)
        {
            return part(0);
        }

        var sums = new Curvature[parts];
        work.Each(parts, k => sums[k] = part(k));
        foreach (var sum in sums.Skip(1))
        {
            sums[0].Add(sum);
        }

        return sums[0];
    }
}
