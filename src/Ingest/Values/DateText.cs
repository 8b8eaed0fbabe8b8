using System.Text;

namespace AtRisk.Ingest;

internal enum DateShape
{
    None,

    /// <summary>1945-03-12, 19450312, 12MAR1945, March 12, 1945: the first part is the month and the second the day.</summary>
    Plain,

    /// <summary>3/12/1945: the first and second parts are as written.</summary>
    YearLast,

    /// <summary>1945-03, 3/1945, Mar 1945: the first part is the month.</summary>
    Month,

    Year,
}

/// <summary>The parts of a date as written, not yet checked against the calendar.</summary>
internal readonly record struct DateParts(
    DateShape Shape,
    int Year,
    int First = 0,
    int Second = 0,
    bool ShortYear = false,
    byte Separator = 0,
    bool HasTime = false
);

/// <summary>Takes a written date apart.</summary>
internal static class DateText
{
    private const int Unknown = 99;

    private static readonly string[] Months =
    [
        "january",
        "february",
        "march",
        "april",
        "may",
        "june",
        "july",
        "august",
        "september",
        "october",
        "november",
        "december",
    ];

    private static readonly string[] Weekdays = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];

    /// <summary>Splits trimmed text. A stated order settles the shapes that could be read in several ways.</summary>
    public static DateParts Split(ReadOnlySpan<byte> text, DateOrder stated = DateOrder.Unknown)
    {
        Span<Token> tokens = stackalloc Token[3];
        var (count, at, separator) = (0, 0, (byte)0);
        if (Word(text) is >= 3 and var letters && Find(Weekdays, text[..letters]) > 0)
        {
            text = text[letters..].TrimStart(", "u8);
        }

        while (count < 3 && at < text.Length)
        {
            if (count > 0)
            {
                separator = count == 1 ? text[at] : separator;
                var gap = text[at..].IndexOfAnyExcept("-/., "u8);
                at += gap is > 0 and <= 2 ? gap : 0;
            }

            if (!TryToken(text, ref at, out tokens[count++]))
            {
                return default;
            }

            if (count == 1 && tokens[0].Digits >= 5)
            {
                break;
            }
        }

        var hasTime = false;
        if (count == 0 || (at < text.Length && !TryTime(text[at..], out hasTime)))
        {
            return default;
        }

        var parts = count switch
        {
            1 => One(tokens[0], stated),
            2 => Two(tokens[0], tokens[1], separator),
            _ => Three(tokens[0], tokens[1], tokens[2], stated),
        };
        return parts with { Separator = separator, HasTime = hasTime };
    }

    /// <summary>Registers write 99 or 00 for a day or month that is not known.</summary>
    public static bool IsUnknown(int part) => part is 0 or Unknown;

    /// <summary>Reads YYYYMM; null for six digits that are not a month of the last centuries.</summary>
    public static DateParts? Month(ReadOnlySpan<byte> text) =>
        !text.ContainsAnyExceptInRange((byte)'0', (byte)'9')
        && int.Parse(text, provider: null) is >= 1800_00 and < 2100_00 and var n
        && n % 100 is <= 12 or Unknown
            ? new(DateShape.Month, n / 100, n % 100)
            : null;

    private static DateParts One(Token only, DateOrder stated)
    {
        var n = only.Value;
        var yearLast = stated is DateOrder.DayFirst or DateOrder.MonthFirst;
        return only.Digits switch
        {
            4 => new(DateShape.Year, n),

            // A column of numbers loses the leading zero of 01031945.
            8 or 7 when yearLast => new(DateShape.YearLast, n % 10_000, n / 1_000_000, n / 10_000 % 100),
            6 or 5 when yearLast => new(DateShape.YearLast, n % 100, n / 10_000, n / 100 % 100, ShortYear: true),
            8 => YearFirst(n / 10_000, n / 100 % 100, n % 100, stated),
            6 when stated != DateOrder.Unknown => YearFirst(n / 10_000, n / 100 % 100, n % 100, stated) with { ShortYear = true },
            _ => default,
        };
    }

    // 1972.2 is a decimal year, never February.
    private static DateParts Two(Token a, Token b, byte separator) =>
        a.Digits == 4 && b.Digits <= 2 && separator is not ((byte)'.' or (byte)',') ? new(DateShape.Month, a.Value, b.Value)
        : a.Digits <= 2 && b.Digits == 4 && (a.IsName || separator is (byte)'/' or (byte)'-') ? new(DateShape.Month, b.Value, a.Value)
        : default;

    private static DateParts Three(Token a, Token b, Token c, DateOrder stated)
    {
        if (b.Digits > 2 || c.IsName || (a.IsName && b.IsName))
        {
            return default;
        }

        if (c.Digits <= 2 && (a.Digits == 4 || (a.Digits == 2 && stated is DateOrder.YearFirst or DateOrder.YearDayMonth)))
        {
            // 2012-04-1 is padded in one place and not the other: it has lost a digit.
            var cut = b.Digits == 2 && b.Value < 10 && c.Digits == 1;
            return cut ? default : YearFirst(a.Value, b.Value, c.Value, b.IsName ? DateOrder.YearFirst : stated) with { ShortYear = a.Digits == 2 };
        }

        return a.Digits > 2 || c.Digits is not (2 or 4) ? default
            : b.IsName ? new(DateShape.Plain, c.Value, b.Value, a.Value, c.Digits == 2)
            : new(a.IsName ? DateShape.Plain : DateShape.YearLast, c.Value, a.Value, b.Value, c.Digits == 2);
    }

    private static DateParts YearFirst(int year, int second, int third, DateOrder stated) =>
        stated == DateOrder.YearDayMonth ? new(DateShape.Plain, year, third, second) : new(DateShape.Plain, year, second, third);

    private static bool TryToken(ReadOnlySpan<byte> text, ref int at, out Token token)
    {
        var (start, value) = (at, 0);
        for (; at < text.Length && at - start < 9 && char.IsAsciiDigit((char)text[at]); at++)
        {
            value = (value * 10) + text[at] - '0';
        }

        token = new(value, at - start);
        var word = text.Slice(at, Word(text[at..]));
        if (at > start)
        {
            at += word.SequenceEqual("st"u8) || word.SequenceEqual("nd"u8) || word.SequenceEqual("rd"u8) || word.SequenceEqual("th"u8) ? 2 : 0;
            return true;
        }

        at += word.Length;
        if (Ascii.EqualsIgnoreCase(word, "XX") || Ascii.EqualsIgnoreCase(word, "UN") || Ascii.EqualsIgnoreCase(word, "UNK"))
        {
            token = new(Unknown, 2);
            return true;
        }

        token = new(word.Length < 3 ? 0 : Find(Months, word), 0);
        return token.Value > 0;
    }

    private static int Word(ReadOnlySpan<byte> text)
    {
        var length = 0;
        while (length < text.Length && char.IsAsciiLetter((char)text[length]))
        {
            length++;
        }

        return length;
    }

    /// <summary>The number, from 1, of the name that starts with the word; 0 for none.</summary>
    private static int Find(string[] names, ReadOnlySpan<byte> word)
    {
        for (var k = 0; k < names.Length; k++)
        {
            if ((word[0] | 0x20) == names[k][0] && word.Length <= names[k].Length && Ascii.EqualsIgnoreCase(word, names[k].AsSpan(0, word.Length)))
            {
                return k + 1;
            }
        }

        return 0;
    }

    /// <summary>Checks what follows a date: a time of day, then AM or PM, then a zone. The date stays as written in any zone.</summary>
    private static bool TryTime(ReadOnlySpan<byte> text, out bool afterMidnight)
    {
        afterMidnight = false;
        if (text is [(byte)'Z'])
        {
            return true;
        }

        if (text[0] is not ((byte)'T' or (byte)'t' or (byte)' ' or (byte)':' or (byte)','))
        {
            return false;
        }

        var mayBeCompact = text[0] == 'T';
        text = text[1..].TrimStart((byte)' ');
        var clock = text[..^text.TrimStart("0123456789:.,"u8).Length];
        var hourDigits =
            clock.IndexOfAny(":."u8) is >= 0 and var colon ? colon
            : mayBeCompact && clock.Length is 4 or 6 ? 2
            : 0;
        if (hourDigits is not (1 or 2) || clock.Length < hourDigits + 2 || !int.TryParse(clock[..hourDigits], out var hour))
        {
            return false;
        }

        // The narrow no-break space is what recent systems put before AM.
        var rest = FieldText.Trim(text[clock.Length..]);
        var half = rest is [var letter, (byte)'M' or (byte)'m', ..] ? (char)(letter | 0x20) : ' ';
        if (half is 'a' or 'p')
        {
            hour = (hour % 12) + (half == 'p' ? 12 : 0);
            rest = rest[2..].TrimStart((byte)' ');
        }

        afterMidnight = hour > 0 || clock[hourDigits..].ContainsAnyInRange((byte)'1', (byte)'9');
        var zone = Word(rest);
        return hour < 24 && zone <= 5 && rest[zone..].TrimStart("+-: 0123456789"u8).IsEmpty;
    }

    /// <summary>A number, or with no digits the name of a month.</summary>
    private readonly record struct Token(int Value, int Digits)
    {
        public bool IsName => Digits == 0;
    }
}
