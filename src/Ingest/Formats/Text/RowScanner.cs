namespace AtRisk.Ingest;

/// <summary>
/// Splits one row into fields, a byte at a time. This is the definition of the format, which <see cref="Separators"/> speeds up
/// for regular text: a quote opens only at the start of a field, and is an ordinary character elsewhere.
/// </summary>
internal sealed class RowScanner(byte delimiter)
{
    /// <summary>The delimiter that stands for any run of spaces and tabs.</summary>
    public const byte Spaces = (byte)' ';

    private int[] bounds = new int[64];

    public int Fields { get; private set; }

    /// <summary>The line ends inside the row's quoted fields.</summary>
    public int InnerLines { get; private set; }

    /// <summary>Whether a quoted field ran over a line end and then closed in the middle of a field, as a stray quote does.</summary>
    public bool BadlyClosed { get; private set; }

    public int Start(int field) => bounds[field] + 1;

    public int End(int field) => bounds[field + 1];

    public ReadOnlySpan<byte> Field(ReadOnlySpan<byte> text, int field) => text[Start(field)..End(field)];

    /// <summary>Scans the row that starts here, and returns the start of the next; -1 if the text ends first.</summary>
    public int Scan(ReadOnlySpan<byte> text, int at)
    {
        (Fields, InnerLines, BadlyClosed) = (0, 0, false);
        bounds[0] = at - 1;
        var other = delimiter == Spaces ? (byte)'\t' : delimiter;
        while (true)
        {
            while (at < text.Length && (text[at] == ' ' || (text[at] == '\t' && delimiter != '\t') || (text[at] == '\r' && delimiter == Spaces)))
            {
                at++;
            }

            if (delimiter == Spaces && Fields > 0 && at < text.Length && text[at] == '\n')
            {
                return at + 1;
            }

            if (at < text.Length && text[at] == '"' && (at = SkipQuoted(text, at + 1)) < 0)
            {
                return -1;
            }

            while (at < text.Length && text[at] != delimiter && text[at] != '\n' && text[at] != other)
            {
                at++;
            }

            if (at == text.Length)
            {
                return -1;
            }

            if (++Fields == bounds.Length)
            {
                Array.Resize(ref bounds, Fields * 2);
            }

            bounds[Fields] = at;
            if (text[at++] == '\n')
            {
                return at;
            }
        }
    }

    public string[] Names(ReadOnlySpan<byte> text)
    {
        var names = new string[Fields];
        for (var k = 0; k < names.Length; k++)
        {
            names[k] = FieldText.Name(Field(text, k));
        }

        return names;
    }

    private int SkipQuoted(ReadOnlySpan<byte> text, int at)
    {
        var linesBefore = InnerLines;
        while (text[at..].IndexOfAny((byte)'"', (byte)'\n') is >= 0 and var next)
        {
            at += next + 1;
            if (text[at - 1] == '\n')
            {
                InnerLines++;
            }
            else if (at < text.Length && text[at] == '"')
            {
                at++;
            }
            else
            {
                BadlyClosed |= InnerLines > linesBefore && at < text.Length && text[at] != delimiter && text[at] > ' ';
                return at;
            }
        }

        return -1;
    }
}
