using AtRisk.Lexis;

namespace AtRisk.Ingest;

/// <summary>A date that has only its month or its year, as a batch holds it: a day of that period, plus a mark far above any day.</summary>
internal static class PartialDay
{
    private const int MonthMark = 1 << 24;
    private const int YearMark = 2 * MonthMark;

    public static int InMonth(int year, int month) => Days.Of(year, month, 15) + MonthMark;

    public static int InYear(int year) => Days.Of(year, 7, 2) + YearMark;

    public static bool Is(int stored) => stored > MonthMark / 2;

    /// <summary>The day that stands for it; any other value as it is.</summary>
    public static int Day(int stored) => stored - Mark(stored);

    /// <summary>The same period, with another of its days standing for it.</summary>
    public static int MovedTo(int stored, int day) => day + Mark(stored);

    /// <summary>The first and last days that it could be.</summary>
    public static (int First, int Last) Bounds(int stored)
    {
        if (!Is(stored))
        {
            return (stored, stored);
        }

        var date = DateOnly.FromDayNumber(Day(stored) - Days.Of(DateOnly.MinValue));
        var first = new DateOnly(date.Year, Mark(stored) == MonthMark ? date.Month : 1, 1);
        return (Days.Of(first), Days.Of(first.AddMonths(Mark(stored) == MonthMark ? 1 : 12)) - 1);
    }

    private static int Mark(int stored) => !Is(stored) ? 0 : stored > MonthMark + (MonthMark / 2) ? YearMark : MonthMark;
}
