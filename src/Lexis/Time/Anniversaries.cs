using System.Runtime.CompilerServices;
using NodaTime;

namespace AtRisk.Lexis;

/// <summary>
/// True anniversaries on the clock of dates. All origins between one 1 March and the next have the same leap days
/// ahead of them, so their k-th anniversaries are the same distance away, and the calendar repeats every 400 years.
/// That leaves 400 classes of origin, and makes an anniversary a table look-up.
/// </summary>
internal sealed class Anniversaries
{
    public const int Classes = 400;

    private const int FirstYear = 800;
    private const int LastYear = 3600;
    private const int ClassZeroYear = 2000;

    // 2^19 minutes are just under a year, so no stretch of that length holds two starts of a class.
    private const int StretchShift = 19;

    private readonly int[] firstOfMarch = new int[LastYear - FirstYear + 1];
    private readonly Stretch[] stretches;
    private readonly int earliest = Clock.Dates.TooEarly;

    /// <param name="leapBirthdayInFebruary">
    /// 29 February is naturally the last day of its class, which puts its anniversaries on 1 March in common years.
    /// Counted as the eve of the next class instead, they fall on the last day of February.
    /// </param>
    public Anniversaries(bool leapBirthdayInFebruary)
    {
        var calendar = CalendarSystem.Iso;
        firstOfMarch[0] = Days.Of(FirstYear, 3, 1);
        for (var year = FirstYear + 1; year <= LastYear; year++)
        {
            firstOfMarch[year - FirstYear] = firstOfMarch[year - FirstYear - 1] + calendar.GetDaysInYear(year);
        }

        int StartOf(int year) => Clock.Dates.FromDay(firstOfMarch[year - FirstYear] - (leapBirthdayInFebruary && calendar.IsLeapYear(year) ? 1 : 0));

        stretches = new Stretch[((Clock.Dates.TooLate - earliest) >> StretchShift) + 1];
        var next = Clock.Dates.ZeroYear - Clock.Reach;
        for (var k = 0; k < stretches.Length; k++)
        {
            next += StartOf(next) <= earliest + (k << StretchShift) ? 1 : 0;
            stretches[k] = new(StartOf(next), (short)((next - 1) % Classes), (short)(next % Classes));
        }
    }

    /// <summary>The class of an origin; any class for one beyond the clock.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int ClassOf(int origin)
    {
        var stretch = stretches[(int)Math.Min((uint)(origin - earliest) >> StretchShift, (uint)stretches.Length - 1)];
        var before = (origin - stretch.NextStart) >> 31;
        return (stretch.Class & before) | (stretch.NextClass & ~before);
    }

    /// <summary>Ticks from an origin of the class to its anniversary for the whole years, plus the fraction in 365.25-day years.</summary>
    public int Offset(int originClass, double years)
    {
        years = Math.Clamp(years, -2 * Clock.Reach, 2 * Clock.Reach);
        var whole = (int)Math.Floor(years);
        var year = ClassZeroYear + originClass - FirstYear;
        return ((firstOfMarch[year + whole] - firstOfMarch[year]) * Clock.MinutesPerDay) + Clock.Dates.Span(years - whole);
    }

    private readonly record struct Stretch(int NextStart, short Class, short NextClass);
}
