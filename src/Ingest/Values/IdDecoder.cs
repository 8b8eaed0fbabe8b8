using System.Globalization;
using System.Runtime.CompilerServices;

namespace AtRisk.Ingest;

/// <summary>Ids are text, but a whole number that a program wrote as 7.0 or 1e+05 is that number's digits.</summary>
internal sealed class IdDecoder(DecoderSetup setup, bool numericIds) : ColumnDecoder(setup)
{
    // Spreadsheets turn to E notation, and round, at twelve digits.
    private const int FirstRoundedExponent = 11;

    public bool DropsLeadingZeros => numericIds;

    public override void Missing(int row) => Batch.Ids[row] = default;

    public override void Integer(int row, long value)
    {
        Span<byte> digits = stackalloc byte[IdKey.LongestInline];
        if (!Rules.HasNumericMarkers && value.TryFormat(digits, out var length, default, CultureInfo.InvariantCulture))
        {
            Batch.Ids[row] = IdKey.Of(digits[..length]);
        }
        else
        {
            base.Integer(row, value);
        }
    }

    public override void Real(int row, double value)
    {
        if (Math.Abs(value) > NumberText.LargestExact)
        {
            Reject(row, "rounded id", $"{Wording.Number(value)} is too large to be stored exactly as a number", "Export the ids again, as text.");
        }
        else
        {
            base.Real(row, value);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override unsafe int UsualFields(FieldColumn fields, int row)
    {
        var ids = Batch.Ids.AsSpan(0, Rules.HasNumericMarkers ? 0 : fields.Count);
        var padding = numericIds ? '0' : -1;
        for (; (uint)row < (uint)ids.Length; row++)
        {
            var text = fields.Bare(row, out var length);
            if (length > IdKey.LongestInline && *text != padding && IsPlainLongId(text, length))
            {
                ids[row] = IdKey.Of(new ReadOnlySpan<byte>(text, length));
                Batch.LongIds.Set(row, new(text, length));
                continue;
            }

            // A text that ends in a digit is no marker of a missing value.
            if (
                (uint)(length - 1) >= IdKey.LongestInline
                || *text == padding
                || !char.IsAsciiDigit((char)text[length - 1])
                || !ShortText.IsPlain(text, length)
            )
            {
                break;
            }

            ids[row] = ShortText.Key(text, length);
        }

        return row;
    }

    protected override void Field(int row, ReadOnlySpan<byte> raw)
    {
        // Ids that end in a letter seldom need cleaning either.
        var text = raw is [(byte)'"', .. var quoted, (byte)'"'] ? quoted : raw;
        if (
            text.Length is > 0 and <= Limits.ValueBytes
            && !text.ContainsAnyExceptInRange((byte)'-', (byte)'z')
            && !text.Contains((byte)'.')
            && !Rules.IsMarker(text)
        )
        {
            Store(row, text);
        }
        else
        {
            base.Field(row, raw);
        }
    }

    protected override void Parse(int row, ReadOnlySpan<byte> text, bool typed)
    {
        if (IsTooLong(row, text))
        {
            return;
        }

        var digits = text.IndexOfAnyExceptInRange((byte)'0', (byte)'9');
        if (
            digits > 0
            && text[digits..] is [(byte)'.' or (byte)',', _, ..] fraction
            && fraction.Length != 4
            && !fraction[1..].ContainsAnyExcept((byte)'0')
        )
        {
            // Three zeros are left alone: 7.000 may be seven thousand.
            Notes[Note.IdAsNumber]++;
            text = text[..digits];
        }
        else if (digits == 1 && text.IndexOf((byte)'+') is > 1 and var plus && text[plus - 1] is (byte)'e' or (byte)'E' && TryExpand(row, text, plus))
        {
            return;
        }

        Store(row, text);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private unsafe bool IsPlainLongId(byte* text, int length)
    {
        var isPlain = length <= Limits.ValueBytes && ShortText.IsPlain(text + length - 16, 16);
        for (var at = 0; isPlain && at < length - 16; at += 16)
        {
            isPlain = ShortText.IsPlain(text + at, 16);
        }

        return isPlain && !Rules.IsMarker(new(text, length));
    }

    private void Store(int row, ReadOnlySpan<byte> text)
    {
        if (numericIds && !text.ContainsAnyExceptInRange((byte)'0', (byte)'9'))
        {
            text = text[Math.Min(text.Length - 1, text.Length - text.TrimStart((byte)'0').Length)..];
        }

        Batch.Ids[row] = IdKey.Of(text);
        if (text.Length > IdKey.LongestInline)
        {
            Batch.LongIds.Set(row, text);
        }
    }

    private bool TryExpand(int row, ReadOnlySpan<byte> text, int plus)
    {
        if (
            !NumberText.TryParse(text, text[1] == ',' ? (byte)',' : (byte)'.', out var value, out _)
            || !double.IsInteger(value)
            || !int.TryParse(text[(plus + 1)..], CultureInfo.InvariantCulture, out var exponent)
        )
        {
            return false;
        }

        // R, with its small e, writes this way only what it can write exactly.
        var allDigitsShown = plus - 3 >= exponent;
        if (value >= 1e15 || (text[plus - 1] == 'E' && exponent >= FirstRoundedExponent && !allDigitsShown))
        {
            Reject(row, "rounded id", $"{Quote(text)} is an id that has lost its last digits", "Export the ids again, as text.");
        }
        else
        {
            Notes[Note.IdAsNumber]++;
            Integer(row, (long)value);
        }

        return true;
    }
}
