namespace AtRisk.Analyze;

/// <summary>
/// Log-linear hazards that lie too far apart for one unit to hold them all, as when a number has a far value or orders the events.
/// Only ratios within a risk set matter, so each run of event times gets a unit of its own, near the highest hazard then at risk.
/// </summary>
internal sealed class WideRates
{
    /// <summary>Log hazards further apart than this would be lost in one running sum.</summary>
    public const double Reach = 40;

    // Each member is visited in each run, and a pass that took longer would make a fit seem to hang.
    private const long MostVisits = 20_000_000;

    private readonly double[] logs;
    private readonly int[] runEnds;

    /// <param name="sets">They have no moving members.</param>
    /// <param name="logs">Each cell's log hazard, which is finite.</param>
    public WideRates(RiskSetIndex sets, double[] logs)
    {
        this.logs = logs;
        Units = new double[sets.Times.Count];
        var highest = new PriorityQueue<(int Cell, int End), double>();
        for (var time = 0; time < Units.Length; time++)
        {
            foreach (var entry in sets.Entries[time])
            {
                highest.Enqueue(entry, -logs[entry.Cell]);
            }

            while (highest.TryPeek(out var top, out _) && top.End <= time)
            {
                highest.Dequeue();
            }

            Units[time] = highest.Count == 0 ? 0 : Math.Round(logs[highest.Peek().Cell] / (Reach / 2)) * (Reach / 2);
        }

        runEnds = new int[Units.Length];
        for (var time = Units.Length - 1; time >= 0; time--)
        {
            runEnds[time] = time + 1 < Units.Length && Units[time + 1] == Units[time] ? runEnds[time + 1] : time + 1;
        }

        var runsInAStratum = runEnds.Distinct().LongCount() / Math.Max(1, sets.Times.Starts.Length - 1);
        IsAffordable = runsInAStratum * sets.Entries.Items.Length <= Math.Max(MostVisits, 10L * sets.Entries.Items.Length);
    }

    /// <summary>What is taken from the log hazards at each time.</summary>
    public double[] Units { get; }

    public bool IsAffordable { get; }

    public double LogAt(int cell, int time) => logs[cell] - Units[time];

    /// <summary>A member's hazard times a figure of each of its risk sets, summed.</summary>
    public double Over(int cell, int first, int end, RunningSums figures)
    {
        var sum = 0.0;
        for (var time = first; time < end; time = runEnds[time])
        {
            sum += Math.Exp(LogAt(cell, time)) * figures.Between(time, Math.Min(end, runEnds[time]));
        }

        return sum;
    }
}
