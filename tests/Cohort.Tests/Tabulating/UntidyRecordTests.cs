using AtRisk.Lexis;
using AtRisk.Tests;
using static AtRisk.Tests.SmallStudy;

namespace AtRisk.Cohort.Tests;

public sealed class UntidyRecordTests
{
    private const string Middle = "cohort.partial_dates=middle";

    [Theory]
    [InlineData("19500399", "1950-03-15")]
    [InlineData("19500300", "1950-03-15")]
    [InlineData("19509999", "1950-07-02")]
    [InlineData("1950-00-00", "1950-07-02")]
    [InlineData("1950-99-12", "1950-07-02")]
    [InlineData("195003", "1950-03-15")]
    [InlineData("195099", "1950-07-02")]
    [InlineData("1950-03-XX", "1950-03-15")]
    [InlineData("1950-UN-UN", "1950-07-02")]
    [InlineData("99/99/1950", "1950-07-02")]
    [InlineData("00/03/1950", "1950-03-15")]
    public void A_registers_partial_date_is_placed_in_the_middle(string written, string meant)
    {
        using var study = new SmallStudy(Dates, $"{Header}1,1900-01-01,{written},25/12/1960,A");

        Assert.Equal(DaysBetween(meant, "1960-12-25"), DaysIn(study, Middle));
        Assert.Contains("line 2", study.Refusal());
    }

    [Theory]
    [InlineData("1950-03-01,2000-06-20,2000-06", "2000-06-20", "2000-06-25")]
    [InlineData("1950-03-01,2000-09-20,2000", "2000-09-20", "2000-11-10")]
    [InlineData("1950-03-01,2000,2000-01-21", "2000-01-11", "2000-01-21")]
    [InlineData("2000-12-01,2000,2001-01-01", "2000-12-16", "2001-01-01")]
    [InlineData("2010,2010-02-01,2012-01-01", "2010-02-01", "2012-01-01")]
    [InlineData("1950,2000-02-01,2000", "2000-02-01", "2000-07-02")]
    public void A_partial_date_that_would_be_out_of_order_goes_in_the_middle_of_what_is_allowed(string dates, string entry, string exit)
    {
        using var study = new SmallStudy(Dates, $"{Header}1,{dates},D");

        Assert.Equal(DaysBetween(entry, exit), DaysIn(study, Middle));
    }

    [Theory]
    [InlineData("cohort.episodes=true", "1990-01-01", "2005-01-01")]
    [InlineData("cohort.exit=['exit', 1995-01-01]", "1990-01-01", "1995-01-01")]
    [InlineData("cohort.entry=['entry', 1995-01-01]", "1995-01-01", "2005-01-01")]
    public void An_episode_of_no_length_overlaps_none_that_it_touches(string setting, string from, string to)
    {
        const string Rows = "1,1950-01-01,1990-01-01,1995-01-01,A\n1,1950-01-01,1995-01-01,1995-01-01,A\n1,1950-01-01,1995-01-01,2005-01-01,A";
        using var study = new SmallStudy(Dates, Header + Rows);

        Assert.Equal(DaysBetween(from, to), DaysIn(study, "cohort.episodes=true", setting));
    }

    [Fact]
    public void Leaving_records_out_is_not_offered_for_a_fault_that_many_have()
    {
        using var study = new SmallStudy(Dates, Header + string.Concat(Enumerable.Range(1, 20).Select(id => $"{id},1950-01-01,1990-01-01,,A\n")));

        Assert.DoesNotContain("max_rejects", study.Refusal());
    }

    [Fact]
    public void A_partial_date_with_no_day_allowed_is_still_a_bad_record()
    {
        using var study = new SmallStudy(Dates, $"{Header}1,1950-01-01,2000-07-01,2000-06,D");

        Assert.Contains("exit 2000-06-15 is before entry", study.Refusal(Middle));
    }

    [Theory]
    [InlineData("2000-01-01,2005-03-01,2005", 1)]
    [InlineData("2000-09-20,2005-03-01,2000", 1)]
    [InlineData("2000-01-01,2005,2005-09-01", 1)]
    [InlineData("2005-09-20,2005,2005", 1)]
    [InlineData("2000-01-01,2005-03-01,2006", 0)]
    public void An_event_counts_if_partial_dates_let_it_lie_within_follow_up(string dates, long events)
    {
        using var study = new SmallStudy(Dates + "\noutcomes.dated.date = 'died'", $"id,born,status,entry,exit,died|1,1950-01-01,D,{dates}");

        Assert.Equal(events, study.Tabulate(Middle).Table.Outcomes[1].Events.Sum());
    }

    [Fact]
    public void A_spell_with_a_partial_end_does_not_end_before_it_starts()
    {
        using var study = new SmallStudy(
            Dates + "\ncategories.job = { file = 'jobs.csv', id = 'id', start = 'from', end = 'to', column = 'job', partial_dates = 'middle' }",
            $"{Header}1,1950-01-01,2000-01-01,2001-01-01,A",
            ("jobs.csv", "id,from,to,job|1,2000-06-20,2000-06,mine")
        );

        Assert.Equal(5, study.Tabulate().Table.PersonYears[1] * 365.25, 1e-9);
    }

    [Theory]
    [InlineData("false")]
    [InlineData("true")]
    public void An_event_in_a_record_of_no_length_counts_by_date_as_by_status(string ends)
    {
        using var study = new SmallStudy(
            Dates + $"\noutcomes.dated = {{ date = 'died', ends_follow_up = {ends} }}",
            "id,born,entry,exit,status,died|1,1940-01-01,2001-03-01,2001-03-01,D,2001-03-01|2,1940-01-01,2001-03-01,2002-03-01,A,2001-03-01"
        );

        var data = study.Tabulate();

        Assert.Equal([1, 1], data.Table.Outcomes.Select(outcome => outcome.Events.Sum()));
        Assert.Equal(2, data.Ledger.Used);
    }

    [Theory]
    [InlineData("1990,1990,A|1,1950,1990,1995,D")]
    [InlineData("1990,1995,A|1,1950,1995,1995,D")]
    [InlineData("1995,1995,D|1,1950,1990,1995,A")]
    [InlineData("1990,1992,A|1,1950,1992,1992,D|1,1950,1992,1995,A")]
    public void An_episode_of_no_length_that_touches_another_does_not_overlap_it(string rows)
    {
        using var study = new SmallStudy(Years, $"{Header}1,1950,{rows}");

        Assert.Equal(["5 1"], study.Rows("cohort.episodes=true"));
    }

    [Theory]
    [InlineData("D", true)]
    [InlineData("A", false)]
    public void A_death_on_every_episode_of_a_person_is_warned_of(string first, bool warned)
    {
        using var study = new SmallStudy(Years, $"{Header}1,1950,1990,1992,{first}|1,1950,1993,1995,D");

        Assert.Equal(warned, study.Tabulate("cohort.episodes=true").Warnings.Any(warning => warning.Contains("at the end of every one")));
    }

    [Fact]
    public void A_row_that_is_not_kept_does_not_repeat_an_id()
    {
        using var study = new SmallStudy(
            Years,
            "id,born,entry,exit,status,seq|1,1950,1994,2000,A,2|1,1950,1990,2000,D,1|2,1950,1990,1991,A,2|2,1950,1991,1992,A,3"
        );

        var data = study.Tabulate("cohort.keep.seq=[1]");

        Assert.Equal(["10 1"], Describe(data.Table));
        Assert.Equal([("not kept by cohort.keep.seq", 3L)], data.Ledger.Excluded);
    }

    [Theory]
    [InlineData("birth = 'born', ", "2000,2005,1900", "is before birth in 1 record")]
    [InlineData("", "2000,2005,1800", "is more than a lifetime before entry in 1 record")]
    [InlineData("", "1900,2100,1950", "followed for over 115 years")]
    public void Impossible_times_are_warned_of(string birth, string times, string warning)
    {
        using var study = new SmallStudy(
            $"cohort = {{ file = 'persons.csv', {birth}entry = 'entry', exit = 'exit', date_format = 'years' }}\n"
                + "scales.since = { origin = 'jab', breaks = [-inf, 0, inf] }",
            $"born,entry,exit,jab|1950,{times}|1950,2000,2001,1950"
        );

        Assert.Contains(warning, Assert.Single(study.Tabulate().Warnings));
    }

    [Theory]
    [InlineData("1,1990,1992,5|1,1990,1992,5", "remove one")]
    [InlineData("1,1990,1992,5|1,1991,1993,5", "If both exposures were had at once")]
    public void A_copied_spell_is_not_offered_a_key_that_would_double_it(string spells, string remedy)
    {
        using var study = new SmallStudy(
            Years
                + "\nexposures.dose = { file = 'jobs.csv', id = 'id', start = 'from', end = 'to', level = 'x', breaks = [0, inf], date_format = 'years' }",
            $"{Header}1,1950,1990,2000,A",
            ("jobs.csv", "id,from,to,x|" + spells)
        );

        Assert.Contains(remedy, study.Refusal());
    }

    private static int DaysBetween(string from, string to) => Days.Of(DateOnly.Parse(to, null)) - Days.Of(DateOnly.Parse(from, null));

    private static double DaysIn(SmallStudy study, params string[] settings) =>
        Math.Round(study.Tabulate(settings).Table.PersonYears.Sum() * 365.25, 6);
}
