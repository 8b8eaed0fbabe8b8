using AtRisk.Lexis;

namespace AtRisk.Analyze;

/// <summary>P-values that allow for the number of comparisons examined, which may be more than were reported.</summary>
internal static class MultipleComparisons
{
    private static readonly OrderedDictionary<Variant, Func<IReadOnlyList<double>, int, double[]>> Formulas = new()
    {
        [Variant.Holm] = Holm,
        [Variant.Bonferroni] = (p, comparisons) => [.. p.Select(value => Math.Min(1, comparisons * value))],
        [Variant.Sidak] = (p, comparisons) => [.. p.Select(value => Sidak(value, comparisons))],
    };

    public static IReadOnlyList<Variant> Methods { get; } = [.. Formulas.Keys];

    public static double[] Adjust(Variant method, IReadOnlyList<double> p, int comparisons) => Formulas[method](p, comparisons);

    private static double Sidak(double p, int comparisons) => p >= 1 ? 1 : -NearZero.Expm1(comparisons * NearZero.Log1p(-p));

    // Holm (1979). The p-values not reported are taken to be the largest.
    private static double[] Holm(IReadOnlyList<double> p, int comparisons)
    {
        var adjusted = new double[p.Count];
        var largest = 0.0;
        foreach (var (rank, i) in Enumerable.Range(0, p.Count).OrderBy(i => p[i]).Index())
        {
            largest = Math.Min(1, Math.Max(largest, (comparisons - rank) * p[i]));
            adjusted[i] = largest;
        }

        return adjusted;
    }
}
