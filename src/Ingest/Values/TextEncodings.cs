using System.Text;

namespace AtRisk.Ingest;

/// <summary>Tells and converts the encodings of text files.</summary>
internal static class TextEncodings
{
    public const string Help = "Give an encoding such as \"utf-8\", \"utf-16\", \"windows-1252\", \"windows-1250\" or \"shift_jis\".";

    /// <summary>Null for a name that .NET does not know.</summary>
    public static Encoding? Named(string name)
    {
        name = name.Trim().ToLowerInvariant() switch
        {
            "utf8" or "utf-8-sig" or "utf-8-bom" => "utf-8",
            "utf16" => "utf-16",

            // Files said to be Latin-1 come from Windows, which puts letters where Latin-1 has only control codes.
            "latin1" or "latin-1" or "iso-8859-1" or "ansi" => "windows-1252",
            ['c', 'p', '1', '2', '5', var last] => "windows-125" + last,
            var other => other,
        };
        try
        {
            return CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name);
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            return null;
        }
    }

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

    /// <summary>Converts to UTF-8, in a buffer three times as long as the text.</summary>
    public static ReadOnlySpan<byte> FromWindows1252(ReadOnlySpan<byte> text, Span<byte> buffer)
    {
        var letters = text.Length <= 256 ? stackalloc char[text.Length] : new char[text.Length];
        CodePagesEncodingProvider.Instance.GetEncoding(1252)!.GetChars(text, letters);
        return buffer[..Encoding.UTF8.GetBytes(letters, buffer)];
    }
}
