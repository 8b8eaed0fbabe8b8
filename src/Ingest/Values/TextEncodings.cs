using System.Text;
using System.Text.RegularExpressions;
using System.Text.Unicode;

namespace AtRisk.Ingest;

/// <summary>Tells and converts the encodings of text files.</summary>
internal static partial class TextEncodings
{
    public const string Help = "Give an encoding such as \"utf-8\", \"utf-16\", \"windows-1252\", \"windows-1250\" or \"shift_jis\".";

    public const int AsciiPage = 20127;

    private static readonly DecoderReplacementFallback Unreadable = new("\uFFFD");

    /// <summary>Null for a name that .NET does not know.</summary>
    public static Encoding? Named(string name)
    {
        name = name.Trim().ToLowerInvariant() switch
        {
            "utf8" or "utf-8-sig" or "utf-8-bom" => "utf-8",
            "utf16" => "utf-16",
            "latin-1" or "ansi" or "wlatin1" => "windows-1252",
            "wlatin2" => "windows-1250",
            "latin-9" => "iso-8859-15",
            "windows-31j" => "shift_jis",
            "macroman" => "macintosh",
            var other => other,
        };
        var numbered = CodePageName().Match(name);
        if (numbered.Success && OfCodePage(int.Parse(numbered.Groups[1].ValueSpan, provider: null)) is { } page)
        {
            return page;
        }

        try
        {
            return OfCodePage((CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name)).CodePage);
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            return null;
        }
    }

    /// <summary>By Windows's number for it; null for one that .NET does not know. Bytes that are not of the encoding become U+FFFD.</summary>
    public static Encoding? OfCodePage(int page) =>
        page switch
        {
            // These stand for whatever the machine uses.
            < 4 or > ushort.MaxValue => null,
            65001 => Encoding.UTF8,
            1200 or 1201 or 12000 or 12001 => Encoding.GetEncoding(page),
            AsciiPage => Encoding.GetEncoding(page, EncoderFallback.ReplacementFallback, Unreadable),

            // Files said to be Latin-1 come from Windows, which puts letters where Latin-1 has only control codes.
            28591 => OfCodePage(1252),
            _ => CodePagesEncodingProvider.Instance.GetEncoding(page, EncoderFallback.ReplacementFallback, Unreadable),
        };

    /// <summary>The encoding that a byte-order mark names, or that the zero bytes of unmarked UTF-16 show; otherwise null.</summary>
    public static Encoding? Detect(ReadOnlySpan<byte> head) =>
        head switch
        {
            [0xEF, 0xBB, 0xBF, ..] => Encoding.UTF8,
            [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
            [0, 0, 0xFE, 0xFF, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: true),
            [0xFF, 0xFE, ..] or [> 0, 0, > 0, 0, > 0, 0, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] or [0, > 0, 0, > 0, 0, > 0, ..] => Encoding.BigEndianUnicode,
            _ => null,
        };

    /// <summary>Text that is UTF-8, or else Windows-1252.</summary>
    public static string Letters(ReadOnlySpan<byte> text) =>
        Encoding.UTF8.GetString(Utf8.IsValid(text) ? text : FromWindows1252(text, new byte[text.Length * 3]));

    /// <summary>Converts to UTF-8, in a buffer three times as long as the text.</summary>
    public static ReadOnlySpan<byte> FromWindows1252(ReadOnlySpan<byte> text, Span<byte> buffer)
    {
        var letters = text.Length <= 256 ? stackalloc char[text.Length] : new char[text.Length];
        CodePagesEncodingProvider.Instance.GetEncoding(1252)!.GetChars(text, letters);
        return buffer[..Encoding.UTF8.GetBytes(letters, buffer)];
    }

    [GeneratedRegex("^(?:windows|cp|ibm|ms)[-_]?([0-9]{3,5})$")]
    private static partial Regex CodePageName();
}
