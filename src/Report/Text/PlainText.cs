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

    /// <summary>Cut to at most so many letters, the last of them an ellipsis.</summary>
    public static string Shortened(string text, int most) =>
        text.Length <= most ? text : Of(text[..(char.IsHighSurrogate(text[most - 2]) ? most - 2 : most - 1)]).TrimEnd() + "…";

    private static bool IsUnsafe(int code) =>
        code is < 0x20 or (>= 0x7F and <= 0x9F) or (>= 0x2028 and <= 0x202E) or (>= 0x2066 and <= 0x2069) or 0xFFFE or 0xFFFF;
}
