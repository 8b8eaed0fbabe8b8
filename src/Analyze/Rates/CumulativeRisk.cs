using AtRisk.Lexis;

namespace AtRisk.Analyze;

/// <summary>A band's width, and its rates of the outcome and of what competes with it.</summary>
internal readonly record struct RiskBand(double Width, RateEstimate Rate, RateEstimate Competing);

/// <summary>The risk over a run of bands, within each of which the rates are constant.</summary>
internal static class CumulativeRisk
{
    /// <summary>The sum of width x rate (Day 1976).</summary>
    public static RateEstimate Rate(IReadOnlyList<RiskBand> bands) =>
        new(bands.Sum(band => band.Width * band.Rate.Value), bands.Sum(band => band.Width * band.Width * band.Rate.Variance));

    /// <summary>The chance of the outcome before anything that competes, with its variance by the delta method (Benichou and Gail 1990).</summary>
    public static RateEstimate Risk(IReadOnlyList<RiskBand> bands)
    {
        // From the last band back: the risk from a band's start is its own, and that from its end if it is survived.
        double risk = 0,
            variance = 0;
        foreach (var (width, rate, competing) in bands.Reverse())
        {
            var all = rate.Value + competing.Value;
            var survival = Math.Exp(-width * all);
            var time = all == 0 ? width : -NearZero.Expm1(-width * all) / all;
            var inBoth = (all == 0 ? 0 : rate.Value * ((width * survival) - time) / all) - (width * survival * risk);
            variance = (survival * survival * variance) + (Math.Pow(time + inBoth, 2) * rate.Variance) + (inBoth * inBoth * competing.Variance);
            risk = (rate.Value * time) + (survival * risk);
        }

        return new(risk, variance);
    }

    /// <summary>From the logarithm of -ln(1 - risk), which without competing outcomes is the cumulative rate.</summary>
    public static Interval? Limits(RateEstimate risk, Confidence level) =>
        new RateEstimate(-NearZero.Log1p(-risk.Value), risk.Variance / Math.Pow(1 - risk.Value, 2))
            .OnLogScale.Limits(level)
            ?.Map(rate => -NearZero.Expm1(-rate));
}
