using System.Numerics;

namespace AtRisk.Analyze;

/// <summary>
/// Exact inference on a common ratio, from the law of the index group's events: a convolution of binomials. It is
/// convolved once, at the ratio that centres it on the observed total. The law at any other ratio is that one tilted
/// exponentially, so the terms that matter in even the smallest tail are the ones kept.
/// </summary>
internal sealed class ExactCommonRatio
{
    /// <summary>The work grows with the number of events.</summary>
    public const double MostEvents = 1e8;

    private const double Negligible = 1e-22;

    private readonly CommonRatio data;
    private readonly double observed;
    private readonly double reference;
    private readonly double centre;
    private readonly Law law;

    /// <summary>There must be at least one stratum.</summary>
    public ExactCommonRatio(CommonRatio data)
    {
        this.data = data;
        observed = data.Strata.Sum(s => s.D1);
        reference = data.Strata.Sum(s => s.D0);
        centre = data.IsRegular ? data.MaximumLikelihood.Value : data.RatioExpecting(observed == 0 ? 0.5 : -0.5, guess: 1);
        law = Sum(0, data.Strata.Count);
    }

    public Significance Test => Significance.Exact(Tails(1));

    public Interval Limits(Confidence level)
    {
        var spread = 1 / Math.Sqrt(1 + data.Information(centre));
        return new(
            Lower: observed == 0 ? 0 : Roots.PositiveOfIncreasing(ratio => Tails(ratio).Upper - level.Tail, centre, spread),
            Upper: reference == 0 ? double.PositiveInfinity : Roots.PositiveOfIncreasing(ratio => level.Tail - Tails(ratio).Lower, centre, spread)
        );
    }

    private Tails Tails(double ratio)
    {
        var tilt = ratio / centre;
        var logScale = data.Strata.Sum(s => s.Deviance(centre) - s.Deviance(ratio)) / 2;
        var at = (int)(observed - law.First);
        var step = tilt < 1 ? 1 : -1;
        var factor = Math.Min(tilt, 1 / tilt);
        var beyond = 0.0;
        var weight = 1.0;
        for (var k = at + step; k >= 0 && k < law.Terms.Length; k += step)
        {
            weight *= factor;
            beyond += weight * law.Terms[k];
        }

        var far = Math.Min(1, Math.Exp(logScale + Math.Log(law.Terms[at] + beyond)));
        var near = 1 - Math.Exp(logScale + Math.Log(beyond));
        return tilt < 1 ? new(near, far) : new(far, near);
    }

    // Halving keeps the two sides of each convolution alike in width, which bounds the work by the total variance.
    private Law Sum(int from, int to)
    {
        if (to - from == 1)
        {
            return Binomial(data.Strata[from]);
        }

        var left = Sum(from, (from + to) / 2);
        var right = Sum((from + to) / 2, to);
        var terms = new double[left.Terms.Length + right.Terms.Length - 1];
        for (var i = 0; i < left.Terms.Length; i++)
        {
            AddMultiple(terms.AsSpan(i), right.Terms, left.Terms[i]);
        }

        return Trimmed(left.First + right.First, terms);
    }

    private static void AddMultiple(Span<double> sum, ReadOnlySpan<double> terms, double factor)
    {
        var k = 0;
        for (; k + Vector<double>.Count <= terms.Length; k += Vector<double>.Count)
        {
            (new Vector<double>(sum[k..]) + (new Vector<double>(terms[k..]) * factor)).CopyTo(sum[k..]);
        }

        for (; k < terms.Length; k++)
        {
            sum[k] += terms[k] * factor;
        }
    }

    private Law Binomial(RatePair stratum)
    {
        var mean = stratum.D * stratum.Share(centre);
        var reach = (10 * Math.Sqrt(stratum.Information(centre))) + 30;
        var first = (long)Math.Max(0, mean - reach);
        var last = (long)Math.Min(stratum.D, mean + reach);
        var odds = centre * stratum.N1 / stratum.N0;
        return Trimmed(
            first,
            [.. Enumerable.Range(0, (int)(last - first + 1)).Select(k => BinomialDistribution.Probability(first + k, stratum.D - first - k, odds))]
        );
    }

    private static Law Trimmed(long first, double[] terms)
    {
        var from = Array.FindIndex(terms, p => p > Negligible);
        var to = Array.FindLastIndex(terms, p => p > Negligible);
        return new(first + from, terms[from..(to + 1)]);
    }

    private readonly record struct Law(long First, double[] Terms);
}
