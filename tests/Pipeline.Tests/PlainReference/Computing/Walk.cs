namespace PlainReference;

/// <summary>Follow-up in which nothing changes that the table depends on.</summary>
/// <param name="ReadAt">A tick at which it may be classed.</param>
/// <param name="Sums">For each mean, the sum of the value over its ticks.</param>
internal sealed record Stretch(long ReadAt, double[] Sums)
{
    public long Ticks { get; set; }
}

/// <summary>Cuts an episode into stretches.</summary>
/// <param name="clock">The study's time rules.</param>
/// <param name="stateAt">All that the table depends on, in one tick.</param>
/// <param name="means">The values to be summed.</param>
internal sealed class Walk(Clock clock, Func<long, List<string?>> stateAt, List<Func<double, double>> means)
{
    private readonly List<Stretch> stretches = [];
    private List<string?> lastState = [];

    /// <summary>Looks at the first and last tick of every day, and at its halves if they differ.</summary>
    public List<Stretch> DayByDay(long entry, long exit, IEnumerable<long> turns)
    {
        var cuts = new SortedSet<long>(turns.Where(turn => turn > entry && turn < exit)) { exit };
        for (var day = entry; day < exit; day += clock.Day)
        {
            cuts.Add(day);
        }

        foreach (var (from, to) in cuts.Zip(cuts.Skip(1)))
        {
            Step(from, to);
        }

        return stretches;
    }

    /// <summary>The approximate allocations: each piece goes whole to the cell of one instant.</summary>
    public static IEnumerable<(long End, long Ticks, long ReadAt)> YearByYear(Episode episode, string allocation, Clock clock)
    {
        if (allocation == "integer")
        {
            for (var start = episode.Entry; start <= episode.Exit; start += clock.Year)
            {
                var share = (start == episode.Entry ? 0.5 : 1) * (start == episode.Exit ? 0.5 : 1);
                yield return (start, clock.Years(share), start);
            }

            yield break;
        }

        for (var k = 0; clock.Anniversary(episode.Entry, k) is var start && start < episode.Exit; k++)
        {
            var end = Math.Min(clock.Anniversary(episode.Entry, k + 1), episode.Exit);
            yield return (end, end - start, start + ((end - start) / 2));
        }
    }

    private void Step(long from, long to)
    {
        var state = stateAt(from);
        if (!state.SequenceEqual(stateAt(to - 1)))
        {
            var middle = from + ((to - from) / 2);
            Step(from, middle);
            Step(middle, to);
            return;
        }

        if (stretches.Count == 0 || !state.SequenceEqual(lastState))
        {
            stretches.Add(new(from, new double[means.Count]));
            lastState = state;
        }

        stretches[^1].Ticks += to - from;
        for (var k = 0; k < means.Count; k++)
        {
            stretches[^1].Sums[k] += Integral(means[k], from, to);
        }
    }

    /// <summary>Gauss's rule of three points, which is exact for every metric but the average.</summary>
    private static double Integral(Func<double, double> value, long from, long to)
    {
        var (middle, reach) = ((from + to) / 2.0, Math.Sqrt(0.6) * (to - from) / 2);
        return (to - from) * ((5 * value(middle - reach)) + (8 * value(middle)) + (5 * value(middle + reach))) / 18;
    }
}
