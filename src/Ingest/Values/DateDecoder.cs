using AtRisk.Lexis;

namespace AtRisk.Ingest;

/// <summary>What the dates of a whole table show about those written with one separator.</summary>
/// <param name="DayOrder">The order of day and month. Throws when nothing shows it.</param>
/// <param name="Conflict">The error for a table that has both orders.</param>
internal sealed record DateEvidence(Func<byte, DateOrder> DayOrder, Func<byte, BadDataException> Conflict);

/// <summary>Reads dates. The order of day and month is the study's or the whole table's, never one row's.</summary>
internal sealed class DateDecoder(DecoderSetup setup, DateEvidence evidence, bool countsFrom1904) : ColumnDecoder(setup)
{
    private const string Kind = "unreadable date";

    // Excel counts a 29 February 1900 that never was.
    private const int ExcelLeapDay = 60;

    private const int Scouts = 4;

    private readonly DateFormat format = setup.Rules.Dates;

    // The order last settled, and the separator that it holds for.
    private DateOrder order;
    private int separator = -1;
    private Usual usual;

    private enum Usual
    {
        Iso,
        Midnight,
        MidnightAfterT,
        Compact,
        YearLast,
    }

    public override void Missing(int row) => Batch.Ints(Column)[row] = Batch.NoDate;

    public override void Date(int row, long day, bool hasTime = false)
    {
        if (hasTime)
        {
            Notes[Note.TimeDropped]++;
        }

        if (day is < Calendar.FirstDay or > Calendar.LastDay || Rules.HasNumericMarkers)
        {
            base.Date(row, day);
        }
        else
        {
            Batch.Ints(Column)[row] = (int)day;
        }
    }

    public override void Fields(FieldColumn fields)
    {
        // A few rows first, to show the column's shape and settle its order before the rest are read by them.
        var days = Batch.Ints(Column).AsSpan(0, fields.Count);
        var first = 0;
        for (; first < days.Length && (first < Scouts || Rules.HasNumericMarkers); first++)
        {
            Field(first, fields.Raw(first));
        }

        var rest = days[first..];
        switch (usual)
        {
            case Usual.YearLast when separator >= 0:
                DateColumn.Read(fields.From(first), new DateColumn.YearLast((byte)separator, order == DateOrder.DayFirst), rest);
                break;
            case Usual.Compact:
                DateColumn.Read(fields.From(first), default(DateColumn.Compact), rest);
                break;
            case Usual.Midnight or Usual.MidnightAfterT:
                DateColumn.Read(fields.From(first), new DateColumn.IsoMidnight((byte)(usual == Usual.Midnight ? ' ' : 'T')), rest);
                break;
            case var _ when format.Order != DateOrder.YearDayMonth:
                DateColumn.Read(fields.From(first), default(DateColumn.Iso), rest);
                break;
            default:
                rest.Fill(DateColumn.Unread);
                break;
        }

        for (var row = first; days[row..].IndexOf(DateColumn.Unread) is >= 0 and var skip; row++)
        {
            row += skip;
            Field(row, fields.Raw(row));
        }
    }

    protected override void Parse(int row, ReadOnlySpan<byte> text, bool typed)
    {
        if (
            format.Epoch is { } epoch
            && (
                NumberText.TryParse(text, (byte)'.', out var number, out var grouped) || NumberText.TryParse(text, (byte)',', out number, out grouped)
            )
        )
        {
            // 16,508 and 16.508 are days in the thousands to some and a day with a time to others.
            var open =
                !typed && NumberText.TryParse(text, (byte)'.', out var a, out _) && NumberText.TryParse(text, (byte)',', out var b, out _) && a != b;
            DayNumber(
                row,
                text,
                open && !grouped ? double.NaN : number,
                epoch == DateFormat.Excel1900 && countsFrom1904 ? DateFormat.Excel1904 : epoch
            );
            return;
        }

        var parts = DateText.Split(text, typed && text.Contains((byte)'-') ? DateOrder.Unknown : format.Order);
        var (year, month, day) = (parts.Year, parts.First, parts.Second);

        // 195003 is a month, unless the study has two-digit years.
        if (
            text.Length == 6
            && Rules.Options.YearPivot is null
            && format.Order is DateOrder.Unknown or DateOrder.YearFirst
            && DateText.Month(text) is { } compact
        )
        {
            parts = compact;
            (year, month, day) = (parts.Year, parts.First, parts.Second);
        }

        if (parts.Shape == DateShape.None)
        {
            Reject(row, Kind, $"{Quote(text)} is not a date", RemedyFor(text));
            return;
        }

        if (parts.ShortYear)
        {
            if (Rules.Options.YearPivot is not { } pivot)
            {
                Reject(row, "two-digit year", $"{Quote(text)} has a two-digit year", ValueRules.PivotRemedy(Rules.Key("year_pivot")));
                return;
            }

            if (parts is { Shape: DateShape.YearLast, Separator: (byte)'-' } && format.Order == DateOrder.Unknown)
            {
                // Dates written yy-MM-dd would nearly all pass for dd-MM-yy.
                throw new BadDataException(
                    $"{Rules.Describe(Batch.Places[row])}, column {Wording.Quote(Request.Name)}: {Quote(text)} could have its year first or last.\n"
                        + $"Set {Rules.Key("date_format")} = \"dd-MM-yy\", \"MM-dd-yy\" or \"yy-MM-dd\"."
                );
            }

            Notes[Note.TwoDigitYear]++;
            year = pivot + ((year - (pivot % 100) + 100) % 100);
        }

        if (parts.Shape == DateShape.YearLast && IsDayFirst(parts))
        {
            (month, day) = (day, month);
        }

        var hasMonth = parts.Shape != DateShape.Year && !DateText.IsUnknown(month);
        var hasDay = hasMonth && parts.Shape != DateShape.Month && !DateText.IsUnknown(day);
        if (!hasDay && Calendar.IsDate(year, hasMonth ? month : 1, DateText.IsUnknown(day) ? 1 : day))
        {
            Partial(row, text, hasMonth ? PartialDay.InMonth(year, month) : PartialDay.InYear(year), parts.Shape);
            return;
        }

        if (Calendar.IsDate(year, month, day) && !(parts.Shape == DateShape.YearLast && format.Order > DateOrder.MonthFirst))
        {
            Notes[Note.TimeDropped] += parts.HasTime ? 1 : 0;
            Batch.Ints(Column)[row] = Days.Of(year, month, day);
            usual = ShapeOf(text, parts.Shape);
        }
        else
        {
            Reject(row, Kind, $"{Quote(text)} is not a date{(format.Order == DateOrder.Unknown ? "" : $" of the form {Rules.Options.DateFormat}")}");
        }
    }

    private void Partial(int row, ReadOnlySpan<byte> text, int stored, DateShape shape)
    {
        if (Rules.Options.PartialDates)
        {
            Notes[Note.PartialDate]++;
            Batch.Ints(Column)[row] = stored;
            return;
        }

        var years = shape == DateShape.Year ? $", or {Rules.Key("date_format")} = \"years\" if times are decimal years" : "";
        years +=
            shape == DateShape.Year && Request.Setting.EndsWith(".start", StringComparison.Ordinal)
                ? "; for a spell of the whole year, use during in place of start"
                : "";
        var remedy = $"If the day is unknown, set {Rules.Key("partial_dates")} = \"middle\" to use the middle of the year or month{years}.";
        Reject(row, "partial date", $"{Quote(text)} has no day", remedy);
    }

    /// <summary>The quick way that would have read this date just as the general parser did.</summary>
    private Usual ShapeOf(ReadOnlySpan<byte> text, DateShape shape) =>
        shape == DateShape.YearLast ? Usual.YearLast
        : format.Order == DateOrder.YearDayMonth ? Usual.Iso
        : text.Length == 19 ? (text[10] == 'T' ? Usual.MidnightAfterT : Usual.Midnight)
        : text.Length == 8 && !text.ContainsAnyExceptInRange((byte)'0', (byte)'9') ? Usual.Compact
        : Usual.Iso;

    private bool IsDayFirst(DateParts parts)
    {
        var (dayFirst, monthFirst) = (Calendar.IsDate(2000, parts.Second, parts.First), Calendar.IsDate(2000, parts.First, parts.Second));
        var stated = format.Order != DateOrder.Unknown;
        if (Rules.Options.PartialDates && DateText.IsUnknown(parts.First) != DateText.IsUnknown(parts.Second) && format.Order <= DateOrder.MonthFirst)
        {
            // Such a date is no evidence, but which of its parts is the unknown one depends on the order.
            return (stated ? format.Order : evidence.DayOrder(parts.Separator)) == DateOrder.DayFirst;
        }

        if (format.Order > DateOrder.MonthFirst || (!stated && (parts.First == parts.Second || !(dayFirst || monthFirst))))
        {
            // The order makes no difference to these.
            return false;
        }

        if (parts.Separator != separator)
        {
            order = stated ? format.Order : evidence.DayOrder(parts.Separator);
            separator = parts.Separator is (byte)'/' or (byte)'.' or (byte)'-' or (byte)' ' ? parts.Separator : -1;
            Notes[order == DateOrder.DayFirst ? Note.DayFirst : Note.MonthFirst]++;
        }

        return stated || (order == DateOrder.DayFirst ? dayFirst : monthFirst)
            ? order == DateOrder.DayFirst
            : throw evidence.Conflict(parts.Separator);
    }

    private void DayNumber(int row, ReadOnlySpan<byte> text, double number, int epoch)
    {
        var whole = Math.Floor(number);
        var excel = epoch == DateFormat.Excel1900;
        var day = epoch + whole + (excel && whole is > 0 and < ExcelLeapDay ? 1 : 0);
        if (day is not (>= Calendar.FirstDay and <= Calendar.LastDay) || (excel && whole is 0 or ExcelLeapDay))
        {
            Reject(row, Kind, $"{Quote(text)} is not a date in {Rules.Options.DateFormat} day numbers");
            return;
        }

        Notes[Note.DayNumber]++;
        Notes[Note.TimeDropped] += number > whole ? 1 : 0;
        Batch.Ints(Column)[row] = (int)day;
    }

    private string? RemedyFor(ReadOnlySpan<byte> text) =>
        !text.ContainsAnyInRange((byte)'0', (byte)'9') ? Rules.MarkerRemedy(Quote(text))
        : !format.IsStated && (NumberText.TryParse(text, (byte)'.', out _, out _) || NumberText.TryParse(text, (byte)',', out _, out _))
            ? $"If dates are numbers, set {Rules.Key("date_format")} to \"excel\" for days since 1900, \"sas\" since 1960 or \"unix\" since 1970, as the program that wrote them counts; \"years\" for decimal years, or a pattern such as \"ddMMyyyy\"."
                + $" If they are lengths of time, write {{ after = {Wording.Quote(Request.Name)}, unit = \"...\" }}; if ages, {{ age = {Wording.Quote(Request.Name)} }}."
        : null;
}
