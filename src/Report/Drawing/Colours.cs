namespace AtRisk.Report;

/// <summary>Okabe and Ito's colours, and ColorBrewer's sequential ramps, which differ by lightness alone. All are safe for colour-blind readers.</summary>
internal static class Colours
{
    public const string Ink = "#1b2733";
    public const string Muted = "#566370";
    public const string Rule = "#8d98a3";
    public const string Grid = "#e4e8ec";
    public const string Blue = "#0072b2";

    public const string Vermilion = "#d55e00";

    /// <summary>For series that share a chart.</summary>
    public static string[] Series => [Blue, Vermilion, "#009e73", "#cc79a7", "#e69f00", "#56b4e9"];

    public static string[] Blues => ["#deebf7", "#c6dbef", "#9ecae1", "#6baed6", "#4292c6", "#2171b5", "#084594"];

    public static string[] Oranges => ["#fee6ce", "#fdd0a2", "#fdae6b", "#fd8d3c", "#f16913", "#d94801", "#8c2d04"];
}
