using AtRisk.Aggregate;

namespace AtRisk.Analyze;

/// <summary>
/// Expected counts at the cohort's own stratum rates. Rates are pooled over the levels of the exposure within each by
/// group or, when there is no exposure, over the by groups.
/// </summary>
internal sealed class PooledRates
{
    private readonly Layout layout;
    private readonly double[] times;

    public PooledRates(Layout layout)
    {
        layout.RequirePersonTime("smr");
        this.layout = layout;
        times = Pool(layout.Times);
    }

    public (double[] Events, double[] Expected) Of(OutcomeCounts outcome)
    {
        var events = layout.EventsWithTime(outcome, cell => times[PoolOf(cell)]);
        var totals = Pool(events);
        return (events, [.. layout.Times.Select((time, cell) => time > 0 ? time * totals[PoolOf(cell)] / times[PoolOf(cell)] : 0)]);
    }

    private int PoolOf(int cell) => layout.Exposure is null ? cell % layout.Strata.Count : cell / layout.Width;

    private double[] Pool(double[] cells)
    {
        var sums = new double[cells.Length / Math.Max(1, layout.Width)];
        for (var cell = 0; cell < cells.Length; cell++)
        {
            sums[PoolOf(cell)] += cells[cell];
        }

        return sums;
    }
}
