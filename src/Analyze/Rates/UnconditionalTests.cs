namespace AtRisk.Analyze;

/// <summary>
/// Exact tests that do not fix the total (Suissa and Shuster 1985). The chance of a score statistic as extreme is found
/// for each total, averaged over the law of the total, and maximised over that law's parameter.
/// </summary>
internal static class UnconditionalTests
{
    /// <summary>Above this many events, or persons, the search is slow and the test no different from the score test.</summary>
    public const int Largest = 100_000;

    private const double Tie = 1e-9;
    private const double NuisanceRisk = 0.001;

    /// <summary>The mean of the total is sought within its 99.9% limits, and 0.001 added (Berger and Boos 1994).</summary>
    public static Significance? OfRates(RatePair pair)
    {
        if (pair.D > Largest || pair.Test(Variant.Score)?.Statistic is not { } z)
        {
            return pair.D == 0 ? new(1) : null;
        }

        var share = pair.Share(1);
        var odds = pair.N1 / pair.N0;
        var extreme = Remembered(total =>
            total == 0
                ? (Math.Abs(z) <= Tie ? 1 : 0)
                : AsExtreme(z, total * share, Math.Sqrt(total * share * (1 - share)), 0, total, x => BinomialDistribution.Tails(x, total - x, odds))
        );
        var means = PoissonCount.Exact(pair.D, new(1 - NuisanceRisk));
        var greatest = Roots.Maximum(
            mean => Average(extreme, total => PoissonDistribution.Probability(total, mean), mean, mean, int.MaxValue),
            means.Lower,
            means.Upper,
            steps: 200
        );
        return new(Math.Min(1, greatest + NuisanceRisk), z);
    }

    public static Significance? OfProportions(ProportionPair pair)
    {
        if (pair.N > Largest)
        {
            return null;
        }

        var n = (int)pair.N;
        var z = double.IsFinite(pair.Z) ? pair.Z : 0;
        if (Math.Abs(z) <= Tie)
        {
            return new(1, 0);
        }

        var extreme = Remembered(total =>
            total == 0 || total == n
                ? 0
                : AsExtreme(
                    z,
                    total * pair.N1 / n,
                    (pair with { X1 = total, X0 = 0 }).PooledSd,
                    Math.Max(0, total - pair.N0),
                    Math.Min(total, pair.N1),
                    x => (pair with { X1 = x, X0 = total - x }).HypergeometricTails()
                )
        );

        // On the arcsine scale the peaks are equally wide everywhere, and the curve is symmetric about one half.
        var greatest = Roots.Maximum(Size, 0, Math.PI / 4, steps: 200 + (int)(10 * Math.Sqrt(n)));
        return new(Math.Min(1, greatest), z);

        double Size(double angle)
        {
            var p = Math.Pow(Math.Sin(angle), 2);
            var odds = Math.Pow(Math.Tan(angle), 2);
            return Average(
                extreme,
                total => BinomialDistribution.Probability(total, n - total, odds),
                n * p,
                n * p * (1 - p),
                n,
                reach: Math.Min(40, 10 + Math.Abs(z))
            );
        }
    }

    private static double AsExtreme(double z, double mean, double sd, double least, double most, Func<double, Tails> tails)
    {
        var margin = (Math.Abs(z) - Tie) * sd;
        var below = Math.Floor(mean - margin);
        var above = Math.Ceiling(mean + margin);
        return margin <= 0 ? 1 : (below >= least ? tails(below).Lower : 0) + (above <= most ? tails(above).Upper : 0);
    }

    private static double Average(Func<int, double> value, Func<int, double> probability, double mean, double variance, int most, double reach = 10)
    {
        var width = reach * (Math.Sqrt(variance) + 3);
        var sum = 0.0;
        for (var total = (int)Math.Max(0, mean - width); total <= Math.Min(most, mean + width); total++)
        {
            sum += probability(total) * value(total);
        }

        return sum;
    }

    private static Func<int, double> Remembered(Func<int, double> compute)
    {
        var known = new Dictionary<int, double>();
        return total => known.TryGetValue(total, out var value) ? value : known[total] = compute(total);
    }
}
