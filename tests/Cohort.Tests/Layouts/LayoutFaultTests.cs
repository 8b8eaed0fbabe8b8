using AtRisk.Tests;

namespace AtRisk.Cohort.Tests;

/// <summary>A bad value names its file, line and column, and a layout that is named wrongly leads to the key that fits.</summary>
public sealed class LayoutFaultTests
{
    private const string Person = SmallStudy.Header + "1,1950-01-01,2000-01-01,2005-01-01,D";

    [Theory]
    [InlineData("exit = { after = 'x', unit = 'days' }", "-3", "line 2, column \"x\"", "before entry")]
    [InlineData("exit = { after = 'x', unit = 'years' }", "9000", "line 2, column \"x\"", "9000")]
    [InlineData("exit = { after = 'x', unit = 'days' }", "long", "line 2, column \"x\"", "long")]
    [InlineData("exit = { year = 'y', month = 'x', day = 'd' }", "2", "line 2, column \"d\"", "30 is not a day")]
    [InlineData("exit = { year = 'y', month = 'x', day = 'd' }", "13", "line 2, column \"x\"", "13")]
    [InlineData("exit = { year = 'y' }", "1", "line 2, column \"y\"", "partial_dates")]
    [InlineData("exit = { by = 'x', dates = { north = 2010-01-01 } }", "south", "line 2, column \"x\"", "south")]
    [InlineData("exit = 'x'", "365", "column \"x\"", "after = \"x\"")]
    public void A_bad_time_is_placed(string keys, string value, string place, string words)
    {
        using var study = new SmallStudy($"cohort = {{ file = 'persons.csv', entry = 'entry', {keys} }}", $"entry,y,d,x|2000-01-01,2005,30,{value}");

        Assert.All(["persons.csv", place, words], part => Assert.Contains(part, study.Refusal(), StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("stack = { d = 'd{year}' }, during = 'year', amount = 'd'", "id,d2001,d2002|1,1,-2", "line 2, column \"d2002\"")]
    [InlineData("during = 'year', amount = 'd'", "id,year,d|1,2001,1|1,soon,1", "line 3, column \"year\"")]
    [InlineData("during = 'year', amount = 'd'", "id,year,d2001,d2002|1,2001,1,1", "stack = { d = ")]
    [InlineData("start = 'year', amount = 'd'", "id,year,d|1,2001,1", "use during")]
    [InlineData("start = 'on', until_next = true, level = 'd'", "id,on,d|1,2001-01-01,1|1,2001-01-01,2", "exposures.dose.keep")]
    [InlineData("start = 'on', end = { after = 'd', unit = 'days' }", "id,on,d|1,2001-01-01,-30", "line 2, column \"d\"")]
    public void A_bad_history_is_placed(string keys, string history, string words)
    {
        using var study = new SmallStudy(
            SmallStudy.Dates + $"exposures.dose = {{ file = 'h.csv', id = 'id', breaks = [0, inf], {keys} }}",
            Person,
            ("h.csv", history)
        );

        Assert.Contains(words, study.Refusal(), StringComparison.Ordinal);
    }

    [Fact]
    public void A_spelling_that_keep_nearly_matches_is_warned_of()
    {
        using var study = new SmallStudy(
            SmallStudy.Dates + "outcomes.ill = { file = 'e.csv', id = 'id', date = 'on', keep = { code = ['I21.4'] } }",
            Person,
            ("e.csv", "id,on,code|1,2001-01-01,I21.4|1,2002-01-01,I214|1,2003-01-01,I21.5")
        );

        Assert.Contains(study.Tabulate().Warnings, warning => warning.Contains("leaves out \"I214\", much", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("2000-01-01,2006-01-01,D,M", "cohort.overlap = \"merge\"")]
    [InlineData("2000-01-01,2006-01-01,D,F", "differ in a stratum")]
    public void Overlapping_episodes_are_offered_a_merge_only_where_it_helps(string second, string words)
    {
        using var study = new SmallStudy(
            SmallStudy.Dates,
            $"id,born,entry,exit,status,sex|1,1950-01-01,1999-01-01,2005-01-01,A,M|1,1950-01-01,{second}"
        );

        Assert.Contains(words, study.Refusal("cohort.episodes=true", "cohort.strata=['sex']"), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("scales.period = { origin = 'calendar', breaks = [1990, 2000] }", "calendar")]
    [InlineData("time.end = 2000-01-01", "calendar")]
    [InlineData("outcomes.ill = { column = 'x', values = [1], first_ever = true }", "needs the date")]
    public void A_study_is_not_asked_for_what_it_lacks(string asked, string words)
    {
        using var study = new SmallStudy(
            "cohort = { file = 'persons.csv', entry = { age = 'a' }, exit = { after = 'x', unit = 'days' } }\n" + asked,
            ""
        );

        Assert.Contains(words, Assert.Throws<BadStudyException>(() => study.Plan()).Message, StringComparison.Ordinal);
    }
}
