using System.Buffers;
using System.Text;

namespace AtRisk.Ingest;

/// <summary>Takes the quotes and padding off a field.</summary>
internal static class FieldText
{
    private static ReadOnlySpan<byte> Blanks => " \t\r\n"u8;

    /// <summary>The text between a field's quotes, with doubled quotes made single, in the scratch buffer if need be.</summary>
    public static ReadOnlySpan<byte> Unquote(ReadOnlySpan<byte> raw, ref byte[] scratch)
    {
        raw = raw.Trim(Blanks);

        // ="007" is how exports keep a spreadsheet from dropping the zeros.
        if (raw is not ([(byte)'"', .., (byte)'"'] or [(byte)'=', (byte)'"', .., (byte)'"']))
        {
            return raw;
        }

        raw = raw[(raw[0] == '=' ? 2 : 1)..^1];
        if (!raw.ContainsAny((byte)'"', (byte)'\r'))
        {
            return raw;
        }

        scratch = scratch.Length >= raw.Length ? scratch : new byte[raw.Length * 2];
        var length = 0;
        for (var k = 0; k < raw.Length; k++)
        {
            k += raw[k..] is [(byte)'"', (byte)'"', ..] or [(byte)'\r', (byte)'\n', ..] ? 1 : 0;
            scratch[length++] = raw[k];
        }

        var text = scratch.AsSpan(0, length);
        return text is [(byte)'=', (byte)'"', .., (byte)'"'] ? text[2..^1] : text;
    }

    /// <summary>UTF-8 without white space of any kind, byte-order marks or zero-width spaces at its ends.</summary>
    public static ReadOnlySpan<byte> Trim(ReadOnlySpan<byte> text)
    {
        while (text is [<= 0x20 or >= 0x80, ..] && Rune.DecodeFromUtf8(text, out var first, out var size) == OperationStatus.Done && IsBlank(first))
        {
            text = text[size..];
        }

        while (text is [.., <= 0x20 or >= 0x80] && Rune.DecodeLastFromUtf8(text, out var last, out var size) == OperationStatus.Done && IsBlank(last))
        {
            text = text[..^size];
        }

        return text;
    }

    /// <summary>A field as a column name.</summary>
    public static string Name(ReadOnlySpan<byte> raw)
    {
        byte[] scratch = [];
        var text = Unquote(raw.StartsWith(Encoding.UTF8.Preamble) ? raw[3..] : raw, ref scratch);
        return Header.Tidy(TextEncodings.Letters(text));
    }

    private static bool IsBlank(Rune rune) => Rune.IsWhiteSpace(rune) || rune.Value is 0xFEFF or 0x200B;
}
