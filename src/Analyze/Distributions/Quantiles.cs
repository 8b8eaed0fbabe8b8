namespace AtRisk.Analyze;

internal static class Quantiles
{
    /// <summary>Of some sorted values, by the rule that R takes by default (type 7 of Hyndman and Fan 1996).</summary>
    public static double Of(double[] sorted, double share)
    {
        var place = (sorted.Length - 1) * share;
        var below = (int)place;
        return sorted[below] + ((place - below) * (sorted[Math.Min(below + 1, sorted.Length - 1)] - sorted[below]));
    }
}
