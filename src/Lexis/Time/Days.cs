using System.Globalization;

namespace AtRisk.Lexis;

/// <summary>Dates as days since 1970-01-01 in the proleptic Gregorian calendar.</summary>
internal static class Days
{
    private const int UnixEpoch = 719_162;

    public static int Of(DateOnly date) => date.DayNumber - UnixEpoch;

    public static int Of(int year, int month, int day) => Of(new DateOnly(year, month, day));

    public static DateOnly ToDate(int day) => DateOnly.FromDayNumber(day + UnixEpoch);

    public static string Format(int day) => ToDate(day).ToString("yyyy-MM-dd", CultureInfo.InvariantCulture);

    /// <summary>The year plus the share of that year's days gone by.</summary>
    public static double ToYear(double day)
    {
        // Mean years of 365.2425 days, counted from a little later, give the right year or the next.
        var year = (int)((day + UnixEpoch + 2.5) * (1 / 365.2425)) + 1;
        var start = Start(year);
        var (from, to) = day < start ? (Start(--year), start) : (start, Start(year + 1));
        return year + ((day - from) / (to - from));
    }

    /// <summary>The inverse of <see cref="ToYear"/>, for years 1 to 9999.</summary>
    public static double FromYear(double year)
    {
        var whole = (int)Math.Floor(year);
        return Start(whole) + ((year - whole) * (Start(whole + 1) - Start(whole)));
    }

    private static int Start(int year) => (365 * (year - 1)) + ((year - 1) / 4) - ((year - 1) / 100) + ((year - 1) / 400) - UnixEpoch;
}
