using System.Globalization;

namespace PlainReference;

/// <summary>When a value in the data is one that the study names.</summary>
internal static class Codes
{
    /// <summary>Numbers compare as numbers.</summary>
    public static bool Same(string one, string other, bool matchCase = false) =>
        double.TryParse(one, CultureInfo.InvariantCulture, out var x) && double.TryParse(other, CultureInfo.InvariantCulture, out var y)
            ? x == y
            : matchCase ? one == other
            : Fold(one) == Fold(other);

    /// <summary>The spelling that all spellings of one level share.</summary>
    public static string Fold(string text) => text.ToUpperInvariant();

    /// <summary>Whether an ICD code or range holds a record's code, or the code above it.</summary>
    public static bool Holds(string range, string code)
    {
        var (first, last) = Ends(range);
        var bare = Bare(code);
        return string.CompareOrdinal(bare, first) >= 0 && string.CompareOrdinal(bare[..Math.Min(bare.Length, last.Length)], last) <= 0;
    }

    /// <summary>Whether one range lies within another.</summary>
    public static bool Within(string inner, string outer)
    {
        var (first, last) = Ends(inner);
        return Holds(outer, first) && Holds(outer, last + "99");
    }

    private static (string First, string Last) Ends(string range)
    {
        var ends = range.Replace(".-", "").Replace(".x", "").Replace("*", "").Split('-', '–');
        var first = Bare(ends[0]);
        var last = ends[^1].Replace(".", "").ToUpperInvariant();
        var isShortened = ends.Length == 2 && last.Length < 3;
        return (first, isShortened ? first[..^last.Length] + last : Bare(ends[^1]));
    }

    private static string Bare(string code)
    {
        var parts = code.Trim().ToUpperInvariant().Split('.');
        return parts[0].PadLeft(3, '0') + string.Concat(parts[1..]);
    }
}
