using System.Text;

namespace AtRisk.Report;

/// <summary>Text from users' files, made fit to show anywhere.</summary>
internal static class PlainText
{
    /// <summary>One line, without what a terminal would obey, XML would refuse, or would turn the text after it round.</summary>
    public static string Of(string text)
    {
        var plain = true;
        foreach (var letter in text)
        {
            plain &= !IsUnsafe(letter) && !char.IsSurrogate(letter);
        }

        if (plain)
        {
            return text;
        }

        var line = new StringBuilder();
        foreach (var rune in text.EnumerateRunes())
        {
            line.Append(
                rune.Value is '\n' or '\r' or '\t' ? " "
                : IsUnsafe(rune.Value) ? "\uFFFD"
                : rune.ToString()
            );
        }

        return line.ToString();
    }

    /// <summary>The same without the marks of direction, which a page keeps within their own cell but which would turn a terminal's line.</summary>
    public static string ForTerminal(string text) => Wording.Printable(Of(text));

    /// <summary>Labels of at most so many letters, in which those that differ still do: by their ends, or failing that by a number.</summary>
    public static List<string> ShortenedApart(IReadOnlyList<string> labels, int most)
    {
        var distinct = labels.Distinct().ToList();
        Func<string, int, string>[] ways = [(label, _) => Shortened(label, most), (label, _) => WithoutMiddle(label, most), Numbered];
        var way = ways.FirstOrDefault(way => distinct.Select(way).Distinct().Count() == distinct.Count, Numbered);
        var shortened = distinct.Zip(distinct.Select(way)).ToDictionary();
        return [.. labels.Select(label => shortened[label])];

        string Numbered(string label, int place) =>
            label.Length <= most ? label : $"{Shortened(label, most - Wording.Number(place + 1).Length - 2)}({Wording.Number(place + 1)})";
    }

    /// <summary>Cut to at most so many letters, the last of them an ellipsis.</summary>
    public static string Shortened(string text, int most) =>
        text.Length <= most ? text : Of(text[..(char.IsHighSurrogate(text[most - 2]) ? most - 2 : most - 1)]).TrimEnd() + "…";

    private static string WithoutMiddle(string text, int most)
    {
        if (text.Length <= most)
        {
            return text;
        }

        var end = text[^(most / 2)..];
        return Shortened(text, most - end.Length) + Of(char.IsLowSurrogate(end[0]) ? end[1..] : end);
    }

    private static bool IsUnsafe(int code) =>
        code is < 0x20 or (>= 0x7F and <= 0x9F) or (>= 0x2028 and <= 0x202E) or (>= 0x2066 and <= 0x2069) or 0xFFFE or 0xFFFF;
}
