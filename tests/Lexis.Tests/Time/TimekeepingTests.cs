using System.Globalization;

namespace AtRisk.Lexis.Tests;

public sealed class TimekeepingTests
{
    [Theory]
    [InlineData("1952-02-29", 1, false, "1953-03-01")]
    [InlineData("1952-02-29", 1, true, "1953-02-28")]
    [InlineData("1952-02-29", 4, true, "1956-02-29")]
    [InlineData("1896-02-29", 4, false, "1900-03-01")]
    [InlineData("1996-02-29", 4, false, "2000-02-29")]
    [InlineData("1951-02-28", 1, true, "1952-02-28")]
    [InlineData("1951-03-01", 1, true, "1952-03-01")]
    [InlineData("1950-06-15", -3, false, "1947-06-15")]
    [InlineData("1950-01-01", 1.5, false, "1951-07-02 15:00")]
    public void An_anniversary_is_taken_from_the_origin(string origin, double years, bool february, string expected)
    {
        var time = new Timekeeping(Clock.Dates, new() { LeapBirthdayInFebruary = february });

        Assert.Equal(expected, Clock.Dates.Format(time.After(Draw.Tick(DateOnly.Parse(origin, CultureInfo.InvariantCulture)), years)));
    }

    [Fact]
    public void Every_day_of_the_clock_has_the_anniversary_that_the_calendar_gives()
    {
        var time = new Timekeeping(Clock.Dates, new() { LeapBirthdayInFebruary = true });
        for (var date = new DateOnly(1400, 1, 1); date.Year < 2390; date = date.AddDays(1))
        {
            Assert.Equal(Draw.Tick(date.AddYears(7)), time.After(Draw.Tick(date), 7));
        }
    }

    [Fact]
    public void A_column_of_days_keeps_empty_ones_and_holds_far_ones_to_the_ends_of_the_clock()
    {
        int[] days =
        [
            .. Enumerable
                .Repeat(new[] { Days.Of(1900, 1, 2), Clock.None, Days.Of(9999, 12, 31), Days.Of(1, 1, 1), Days.Of(1899, 12, 31) }, 7)
                .SelectMany(five => five),
        ];
        var instants = new int[days.Length];

        Clock.Dates.FromDays(days, instants);

        Assert.All(instants.Chunk(5), five => Assert.Equal([1440, Clock.None, Clock.Dates.TooLate, Clock.Dates.TooEarly, -1440], five));
    }

    [Fact]
    public void Every_year_runs_from_its_first_of_January_in_equal_days()
    {
        for (var year = 1400; year < 2400; year++)
        {
            var (first, length) = (Days.Of(year, 1, 1), DateTime.IsLeapYear(year) ? 366 : 365);
            Assert.All((double[])[0, 0.5, 200, length - 1, length - 0.001], day =>
                Assert.Equal(year + (day / length), Days.ToYear(first + day), 1e-11)
            );
            Assert.Equal(first + (length / 2.0), Days.FromYear(year + 0.5));
        }
    }
}
