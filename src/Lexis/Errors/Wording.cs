using System.Globalization;

namespace AtRisk;

/// <summary>Pieces of messages, the same under every culture.</summary>
internal static class Wording
{
    private const int LongestValue = 40;

    /// <summary>The shortest text that reads back as the same number; <c>Inf</c> and <c>-Inf</c> for open ends.</summary>
    public static string Number(double value) =>
        double.IsInfinity(value) ? (value > 0 ? "Inf" : "-Inf") : (value + 0.0).ToString("R", CultureInfo.InvariantCulture);

    /// <summary>A figure with thousands separators and fixed decimals.</summary>
    public static string Fixed(double value, int decimals = 0) =>
        value.ToString("N" + decimals.ToString(CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    /// <summary>"1 record", "2,500 records".</summary>
    public static string Count(long count, string noun) => $"{Fixed(count)} {noun}{(count == 1 ? "" : "s")}";

    /// <summary>A user's value in quotes, cut short so that a broken row of personal data is never echoed whole.</summary>
    public static string Quote(string value) => $"\"{Printable(value.Length > LongestValue ? value[..LongestValue] + "..." : value)}\"";

    /// <summary>Replaces what a terminal would obey.</summary>
    public static string Printable(string text) => text.Any(IsObeyed) ? string.Concat(text.Select(c => IsObeyed(c) ? '\uFFFD' : c)) : text;

    /// <summary>The control characters, Unicode's separators of lines and paragraphs, and all that sets the direction of text.</summary>
    public static bool IsObeyed(char letter) =>
        char.IsControl(letter) || letter is '\u061C' or '\u200E' or '\u200F' or (>= '\u2028' and <= '\u202E') or (>= '\u2066' and <= '\u2069');

    /// <summary>"a, b, c and 4 more".</summary>
    public static string List(IReadOnlyCollection<string> items, int most = 12) =>
        string.Join(", ", items.Take(most)) + (items.Count > most ? $" and {Fixed(items.Count - most)} more" : "");

    /// <summary>The candidate with the fewest edits from <paramref name="word"/>; null when there are none.</summary>
    public static string? Nearest(string word, IEnumerable<string> candidates) =>
        candidates.MinBy(candidate => Edits(word.ToUpperInvariant(), candidate.ToUpperInvariant()));

    private static int Edits(string a, string b)
    {
        var row = Enumerable.Range(0, b.Length + 1).ToArray();
        for (var i = 1; i <= a.Length; i++)
        {
            var diagonal = row[0]++;
            for (var j = 1; j <= b.Length; j++)
            {
                var replaced = diagonal + (a[i - 1] == b[j - 1] ? 0 : 1);
                diagonal = row[j];
                row[j] = Math.Min(replaced, Math.Min(row[j], row[j - 1]) + 1);
            }
        }

        return row[^1];
    }

    /// <summary>"a", "a and b", "a, b and c".</summary>
    public static string Series(IReadOnlyList<string> items) =>
        items.Count < 2 ? string.Concat(items) : $"{string.Join(", ", items.Take(items.Count - 1))} and {items[^1]}";

    /// <summary>With a capital first, if it starts with a plain word. In eGFR, p53, n-hexane, mg/l and β-blocker the case has a meaning.</summary>
    public static string Capital(string text)
    {
        var word = text.Split(' ')[0];
        var isSymbol = word is [var first, var second, ..] && (!char.IsLetter(second) || (IsGreek(first) && !IsGreek(second)));
        var isPlain = word.Length > 0 && !isSymbol && !word.Any(letter => char.IsUpper(letter) || char.IsDigit(letter) || letter is '/' or '_');
        return isPlain ? char.ToUpperInvariant(text[0]) + text[1..] : text;

        static bool IsGreek(char letter) => letter is 'µ' or (>= '\u0370' and <= '\u03FF');
    }
}
