namespace AtRisk.Lexis;

/// <summary>Functions that keep their digits for a small argument, which those of .NET and MathNet do not. The rounding of 1 + x cancels (Kahan).</summary>
internal static class NearZero
{
    public static double Log1p(double x) => 1 + x is var sum && (sum == 1 || double.IsPositiveInfinity(sum)) ? x : Math.Log(sum) * (x / (sum - 1));

    public static double Expm1(double x) =>
        Math.Exp(x) switch
        {
            1 => x,
            var power when Math.Abs(x) > 1 => power - 1,
            var power => (power - 1) * x / Math.Log(power),
        };
}
