using System.Globalization;

namespace PlainReference;

/// <summary>The time rules. An instant is a count of ticks: minutes since 1970, or millionths of a decimal year.</summary>
internal sealed class Clock(bool hasDates, Keys rules)
{
    public const long Never = long.MaxValue / 4;

    private static readonly int Epoch = new DateOnly(1970, 1, 1).DayNumber;
    private readonly bool trueAnniversaries = hasDates && rules.Text("anniversaries") != "365.25";
    private readonly bool leapsBack = rules.Text("leap_birthday") == "february-28";

    public bool HasDates => hasDates;

    public long Year { get; } = hasDates ? 525_960 : 1_000_000;

    public long Day => Days(1);

    /// <summary>How much later than they are written exits and events are.</summary>
    public long ExitDay => rules.Flag("count_exit_day") ? Day : 0;

    public static Clock Of(WrittenStudy study)
    {
        var cohort = study.Cohort;
        var hasOnlyAges = !cohort.ContainsKey("birth") && cohort.Part("entry").ContainsKey("age");
        var hasCalendar = cohort.ContainsKey("entry") && (!hasOnlyAges || cohort.Part("entry").ContainsKey("date"));
        return new(hasCalendar && cohort.Text("date_format") != "years", study.Time);
    }

    public static long At(DateOnly date) => (date.DayNumber - Epoch) * 1440L;

    public static DateOnly DateOf(long instant) => DateOnly.FromDayNumber(Epoch + (int)Math.Floor(instant / 1440.0));

    public long Years(double years) => double.IsInfinity(years) ? Math.Sign(years) * Never : (long)Math.Round(years * Year);

    public long Days(double days) => Years(days / 365.25);

    /// <summary>The instant at which so many years have passed since an origin.</summary>
    public long Anniversary(long origin, double years)
    {
        if (!trueAnniversaries || double.IsInfinity(years))
        {
            return origin + Years(years);
        }

        var date = DateOf(origin);
        var whole = (int)Math.Floor(years);
        var later = date.AddYears(whole);
        if (later.Day != date.Day && !leapsBack)
        {
            later = later.AddDays(1);
        }

        return At(later) + (origin - At(date)) + Years(years - whole);
    }

    /// <summary>The instant of a calendar year, which may have a fraction, or of a date in the study file.</summary>
    public long Calendar(object time)
    {
        if (time is DateOnly date)
        {
            return At(date);
        }

        var year = Keys.AsNumber(time);
        if (!hasDates || double.IsInfinity(year))
        {
            return Years(year);
        }

        var first = new DateOnly((int)year, 1, 1);
        return At(first) + (long)Math.Round((year - first.Year) * (At(first.AddYears(1)) - At(first)));
    }

    /// <summary>The year, and the share of it that has gone by.</summary>
    public double DecimalYear(double moment)
    {
        var year = hasDates ? DateOf((long)moment).Year : 0;
        return year + ((moment - Calendar(year)) / (Calendar(year + 1) - Calendar(year)));
    }

    /// <summary>A time as a file holds it; null if it is empty. A partial date is in the middle of its year or month.</summary>
    public long? Read(string text)
    {
        if (text.Length == 0)
        {
            return null;
        }

        if (!hasDates)
        {
            return Years(Keys.AsNumber(text));
        }

        return Array.ConvertAll(text.Split('-', StringSplitOptions.RemoveEmptyEntries), part => int.Parse(part, CultureInfo.InvariantCulture)) switch
        {
            [] => null,
            [var year] => At(new(year, 7, 2)),
            [var year, var month] => At(new(year, month, 15)),
            [var year, var month, var day, ..] => At(new(year, month, day)),
        };
    }

    /// <summary>The days that a partial date stands for; none for any other time.</summary>
    public List<long> DaysOf(string text)
    {
        if (!hasDates || text.Length is not (4 or 7))
        {
            return [];
        }

        var year = Enumerable.Range(0, 366).Select(new DateOnly(DateOf(Read(text)!.Value).Year, 1, 1).AddDays);
        return [.. year.Where(day => Keys.Plain(day).StartsWith(text, StringComparison.Ordinal)).Select(At)];
    }

    /// <summary>A time of a row, in any of the ways to give one; null if it is empty.</summary>
    /// <param name="form">A column's name, or keys in braces.</param>
    /// <param name="row">The row.</param>
    /// <param name="start">What <c>after</c> counts from.</param>
    public long? Read(object? form, Row row, long start)
    {
        if (form is not Keys keys)
        {
            return form is string column ? Read(row.Text(column)) : null;
        }

        if (keys.Text("after") is { } length)
        {
            return row.Number(length) is { } units ? start + Days(units * DaysIn(keys.Text("unit")!)) : null;
        }

        if (keys.Text("by") is { } levels)
        {
            var date = keys.Part("dates").FirstOrDefault(pair => Codes.Same(pair.Key, row.Text(levels))).Value;
            return Calendar(date ?? throw new BadRecordException("a level has no date"));
        }

        return Read(string.Join('-', ((string[])["year", "month", "day"]).Select(part => row.Text(keys.Text(part) ?? ""))));
    }

    public static double DaysIn(string unit) =>
        unit switch
        {
            "days" => 1,
            "weeks" => 7,
            "months" => 365.25 / 12,
            "years" => 365.25,
            _ => throw new NotSupportedException(unit),
        };
}

/// <summary>Leaves the person out whole.</summary>
internal sealed class BadRecordException(string reason) : Exception(reason);
