using System.Globalization;

namespace AtRisk.Report;

/// <summary>Figures as a journal would print them. A figure that is not 0 is never rounded to 0.</summary>
internal static class Digits
{
    private const int MostDecimals = 7;

    /// <summary>The decimals that show so many significant digits.</summary>
    public static int DecimalsFor(double value, int significant) =>
        value == 0 || !double.IsFinite(value) ? 0 : Math.Clamp(significant - 1 - (int)Math.Floor(Math.Log10(Math.Abs(value))), 0, MostDecimals);

    /// <summary>Fixed decimals, or more if the figure would vanish; a power of ten for the very large and small.</summary>
    public static string Fixed(double value, int decimals)
    {
        var size = Math.Abs(value);
        return size switch
        {
            double.PositiveInfinity => Wording.Number(value),
            0 => Wording.Fixed(0, decimals),
            >= 1e12 or < 1e-6 => value.ToString("0.0#e0", CultureInfo.InvariantCulture),
            _ => Wording.Fixed(value, Math.Max(decimals, DecimalsFor(value, 1))),
        };
    }

    /// <summary>A user's number may be a year, which takes no separator of thousands. Any other of that size reads well without.</summary>
    public static bool CouldBeYear(double? value) => value is >= 1400 and <= 2400;

    /// <summary>Two significant digits, and one for the very small.</summary>
    public static string P(double p) =>
        p switch
        {
            < 0.0001 => "<0.0001",
            >= 0.995 and < 1 => ">0.99",
            // Rounding must not carry a p-value onto the line that readers judge it by.
            > 0.0495 and < 0.0505 => Wording.Fixed(p, 4),
            _ => Wording.Fixed(
                p,
                p < 0.001 ? 4
                    : p < 0.1 ? 3
                    : 2
            ),
        };

    /// <summary>A round number in few letters: 0.25, 1,500, 20k, 3M.</summary>
    public static string Compact(double value) =>
        Math.Abs(value) switch
        {
            < 1e-300 => "0",
            >= 1e12 or < 0.99e-4 => value.ToString("0.##e0", CultureInfo.InvariantCulture),
            >= 1e6 => Compact(value / 1e6) + "M",
            >= 1e4 => Compact(value / 1e3) + "k",
            _ => value.ToString("#,0.######", CultureInfo.InvariantCulture),
        };

    /// <summary>A confidence level: 95%, 97.5%.</summary>
    public static string Percent(double share) => Wording.Number(Math.Round(100 * share, 6)) + "%";
}
