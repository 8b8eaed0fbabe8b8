using System.Globalization;
using AtRisk.Tests;

namespace AtRisk.Ingest.Tests;

public class DateTests
{
    [Theory]
    [InlineData("1945-03-12|1945/03/12|1945.3.12|19450312| 1945-03-12 |\"1945-03-12\"")]
    [InlineData("1945-03-12 00:00:00|1945-03-12T00:00:00|1945-03-12T00:00:00.000Z|1945-03-12 12:00:00 AM|19450312T000000")]
    [InlineData(
        "12MAR1945|12mar1945|12-Mar-1945|12 March 1945|March 12, 1945|Mar 12 1945|12th March 1945|Monday, March 12, 1945|12MAR1945:00:00:00|1945-Mar-12"
    )]
    public void Unambiguous_forms_need_no_setting(string values)
    {
        var reading = Reading.OfValues("date", values);
        Assert.Equal(values.Split('|').Select(_ => "1945-03-12"), reading.Clean());
        Assert.Empty(reading.Summary.Warnings);
    }

    [Theory]
    [InlineData("d/M/yyyy", "12/3/1945|12/03/1945|12.03.1945|1945-03-12|12/03/1945 00:00")]
    [InlineData("M/d/yyyy", "3/12/1945|03/12/1945")]
    [InlineData("dd/mm/yyyy hh:mm", "12/03/1945 00:00")]
    [InlineData("%m/%d/%Y", "03/12/1945")]
    [InlineData("DD-MON-YYYY", "12-MAR-1945")]
    [InlineData("ddMMyyyy", "12031945")]
    [InlineData("MMddyyyy", "03121945|3121945")]
    [InlineData("yyyy-dd-MM", "1945-12-03|19451203")]
    [InlineData("excel", "16508|16508.0|1945-03-12")] // 45 years and 11 leap days after 1900-01-01 (day 2), and 70 days more.
    [InlineData("excel1904", "15046")] // 1,462 fewer.
    [InlineData("sas", "-5408")] // 15 years and 3 leap days before 1960, less 70 days.
    public void A_stated_format_settles_the_order(string format, string values) =>
        Assert.Equal(values.Split('|').Select(_ => "1945-03-12"), Reading.OfValues("date", values, new() { DateFormat = format }).Clean());

    [Theory]
    [InlineData("yyyy-MM-dd")]
    [InlineData("yyyyMMdd")]
    [InlineData("yyyy-MM-dd 00:00:00")]
    [InlineData("d/M/yyyy")]
    [InlineData("M/d/yyyy")]
    [InlineData("dd.MM.yyyy")]
    public void The_tuned_loops_know_the_whole_calendar(string pattern)
    {
        var numbers = Enumerable
            .Range(0, 1500)
            .Concat(Enumerable.Range(693_000, 1500))
            .Concat(Enumerable.Range(730_000, 1500))
            .Concat(Enumerable.Range(0, 3653).Select(k => k * 1000))
            .Append(DateOnly.MaxValue.DayNumber);
        List<DateOnly> dates = [.. numbers.Select(DateOnly.FromDayNumber)];
        var text = Reading.Column(string.Join('|', dates.Select(date => date.ToDateTime(default).ToString(pattern, CultureInfo.InvariantCulture))));
        Assert.Equal(dates.Select(date => date.ToString("O", CultureInfo.InvariantCulture)), Reading.BothWays(text, "value:date").Clean());
    }

    [Theory]
    [InlineData("1900-02-29|2001-02-29|1950-04-31|1950-13-01|1950-00-32|1950-13-00|0000-01-01|1950-01-32|19500230|31/02/1950")]
    [InlineData("1950-04-1|1950-04-011|195O-04-01|1950-04-01x|1950-04-01 25:00|16508|1972.25|12 Ma 1945|unknown|1950-04-01 1950-04-02")]
    public void What_is_no_date_is_a_problem_of_its_row(string values)
    {
        var reading = Reading.OfValues("date", values);
        Assert.Empty(reading.Rows);
        Assert.Equal(values.Split('|').Select(value => $"\"{value}\" is not a date"), reading.Problems.Select(problem => problem.Reason));
    }

    [Theory]
    [InlineData("25/12/1950", "1945-12-03")]
    [InlineData("12/25/1950", "1945-03-12")]
    public void The_last_row_of_another_column_in_another_file_settles_the_order(string proof, string expected)
    {
        using var scratch = new Scratch();
        var first = scratch.Write("a.csv", "born,left\n" + string.Concat(Enumerable.Repeat("3/12/1945,1/1/1990\n", 500)));
        var second = scratch.Write("b.csv", $"left,born\n{proof},3/12/1945\n");
        var reading = Reading.Of(new("cohort", [first, second], new() { ChunkSize = 200 }), "born:date left:date", threads: 3);
        Assert.All(reading.Clean(), row => Assert.StartsWith(expected, row, StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("1/1/1950|3/12/1945", "line 3, column \"value\": \"3/12/1945\" could be day first or month first")]
    [InlineData("25.12.1950|3/12/1945", "\"3/12/1945\" could be day first or month first")]
    [InlineData("3/4/1950|25/12/1950|12/25/1950", "line 3, column \"value\": \"25/12/1950\" has the day first, but")]
    public void Without_one_clear_order_the_table_is_refused(string values, string expected)
    {
        var message = Reading.Refusal(Reading.Column(values), "value:date");
        Assert.Contains(expected, message, StringComparison.Ordinal);
        Assert.Contains("cohort.date_format", message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_conflict_far_down_the_file_is_still_found() =>
        Assert.Contains(
            "line 302, column \"value\": \"12/25/1950\" has the month first",
            Reading.Refusal(
                Reading.Column(string.Concat(Enumerable.Repeat("25/12/1950|", 300)) + "12/25/1950"),
                "value:date",
                new() { ChunkSize = 1000 }
            ),
            StringComparison.Ordinal
        );

    [Fact]
    public void Two_digit_years_need_a_pivot()
    {
        Assert.All(Reading.OfValues("date", "25/12/30|12MAR29").Problems, problem =>
            Assert.Contains("cohort.year_pivot", problem.Remedy, StringComparison.Ordinal)
        );
        Assert.Equal(["1930-12-25", "2029-03-12"], Reading.OfValues("date", "25/12/30|12MAR29", new() { YearPivot = 1930 }).Clean());
    }

    [Fact]
    public void A_short_year_that_could_stand_first_is_not_guessed() =>
        Assert.Contains(
            "cohort.date_format",
            Reading.Refusal(Reading.Column("25-12-30|13-01-05"), "value:date", new() { YearPivot = 1930 }),
            StringComparison.Ordinal
        );

    [Fact]
    public void Partial_dates_are_refused_or_placed_in_the_middle_and_counted()
    {
        var refused = Reading.OfValues("date", "1945|1945-03");
        Assert.Equal(["partial date", "partial date"], refused.Problems.Select(problem => problem.Kind));
        Assert.Matches("partial_dates = \"middle\".*date_format = \"years\"", refused.Problems[0].Remedy);

        var placed = Reading.OfValues("date", "1945|1945-03|3/1945|Mar 1945", new() { PartialDates = true });
        Assert.Equal(["1945-07-02", "1945-03-15", "1945-03-15", "1945-03-15"], placed.Clean());
        Assert.Contains("24 values with no day", Assert.Single(placed.Summary.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void A_time_of_day_is_dropped_with_a_warning_and_no_zone_moves_the_date()
    {
        var reading = Reading.OfValues("date", "1945-03-12T23:30:00-05:00|1945-03-12 12:00 PM");
        Assert.Equal(["1945-03-12", "1945-03-12"], reading.Clean());
        Assert.Contains("dropped from 12 values", Assert.Single(reading.Summary.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void Excel_has_no_day_0_or_60()
    {
        var reading = Reading.OfValues("date", "0|1|59|60|61", new() { DateFormat = "excel" });
        Assert.Equal(["1900-01-01", "1900-02-28", "1900-03-01"], reading.Rows);
        Assert.Equal(2, reading.Problems.Count);
    }

    [Theory]
    [InlineData("1972|1980|1984.6", null, true)]
    [InlineData("1972,25|NA", null, true)]
    [InlineData("1972|1980", null, false)]
    [InlineData("1972|1980", "years", true)]
    [InlineData("19720101|16508.5", null, false)]
    [InlineData("1972-01-01|1972.5|1973-01-01", null, false)]
    public void Decimal_years_are_told_from_dates(string values, string? format, bool expected)
    {
        using var scratch = new Scratch();
        using var table = Tables.Open(new("cohort", [scratch.Write("a.txt", Reading.Column(values))], new() { DateFormat = format }), ["value"]);
        Assert.Equal(expected, table.HoldsDecimalYears(["value"]));
    }
}
