using AtRisk.Tests;
using static AtRisk.Tests.SmallStudy;

namespace AtRisk.Cohort.Tests;

public sealed class BadRecordTests
{
    private const string Dose =
        """exposures.dose = { file = "jobs.csv", id = "id", start = "from", end = "to", level = "level", breaks = [0, inf] }""";
    private const string Good = Header + "1,1950-01-01,1996-01-01,2000-01-01,D|";
    private const string Second = "2,1950-01-01,1992-01-01,2000-01-01,D";
    private const string Jobs = "id,from,to,level|1,1990-01-01,1991-01-01,1|";

    [Theory]
    [InlineData("2,1950-01-01,1996-02-30,2000-01-01,D", "", "persons.csv, line 3, column \"entry\": \"1996-02-30\"")]
    [InlineData("2,1950-01-01,1996-01-01,1995-03-04,D", "", "persons.csv, line 3, column \"exit\": exit 1995-03-04 is before entry 1996-01-01.")]
    [InlineData("2,1997-01-01,1996-01-01,2000-01-01,D", "", "persons.csv, line 3, column \"entry\": entry 1996-01-01 is before birth 1997-01-01.")]
    [InlineData("2,,1996-01-01,2000-01-01,D", "", "persons.csv, line 3, column \"born\": the birth is empty.")]
    [InlineData("2,1950-01-01,1996-01-01,,D", "", "persons.csv, line 3, column \"exit\": the exit is empty.")]
    [InlineData(",1950-01-01,1996-01-01,2000-01-01,D", "", "persons.csv, line 3, column \"id\": the id is empty.")]
    [InlineData(
        "1,1950-01-01,1996-01-01,2000-01-01,D",
        "",
        "persons.csv, line 3, column \"id\": id \"1\" is also at persons.csv, line 2, with the same values."
    )]
    [InlineData(Second, "2,1990-01-01,1991-01-01,-1", "jobs.csv, line 3, column \"level\": the level -1 is negative.")]
    [InlineData(Second, "2,1990-01-01,1991-01-01,", "jobs.csv, line 3, column \"level\": the level is empty.")]
    [InlineData(Second, "2,1990-01-01,1991-01-01,lots", "jobs.csv, line 3, column \"level\": \"lots\"")]
    [InlineData(Second, "2,1990-01-01,1989-01-01,1", "jobs.csv, line 3, column \"to\": end 1989-01-01 is before start 1990-01-01.")]
    [InlineData(
        Second,
        "2,1990-06-01,1993-01-01,1|2,1990-01-01,1991-01-01,1",
        "jobs.csv, line 3, column \"from\": the spell from 1990-06-01 overlaps the one at jobs.csv, line 4, which runs to 1991-01-01."
    )]
    [InlineData("", "001,1990-01-01,1991-01-01,1", "jobs.csv, line 3, column \"id\": id \"001\" is not in the cohort.")]
    public void A_bad_record_stops_the_run_or_when_tolerated_leaves_its_whole_person_out(string person, string job, string message)
    {
        using var study = new SmallStudy(Dates + Dose, Good + person, ("jobs.csv", Jobs + job));

        var refusal = study.Refusal();
        var tolerated = study.Run("cohort.max_rejects=1");

        Assert.StartsWith(message, refusal, StringComparison.Ordinal);
        Assert.EndsWith("Correct the record, or set cohort.max_rejects to leave bad records out.", refusal, StringComparison.Ordinal);
        Assert.Equal(["[0,Inf) 4 1"], Describe(tolerated.Data.Table));
        Assert.Equal(3, Assert.Single(tolerated.Rejects).Problem.Place.Line);
        Assert.Equal((1, person == "" ? 0 : 1), (tolerated.Data.Ledger.Used, tolerated.Data.Ledger.Rejected));
    }

    [Fact]
    public void Rows_that_disagree_about_one_id_all_go()
    {
        using var study = new SmallStudy(Dates, Good + Second + "|2,1951-01-01,1992-01-01,2000-01-01,D");

        Assert.Contains(
            "2 bad records would leave out 2 of the cohort's 3, and cohort.max_rejects allows 1.",
            study.Refusal("cohort.max_rejects=1"),
            StringComparison.Ordinal
        );
        Assert.Equal(["4 1"], study.Rows("cohort.max_rejects=2"));
    }

    [Theory]
    [InlineData(
        "1,1950-01-01,1999-12-31,2004-01-01,",
        "the episode from 1999-12-31 overlaps the one at persons.csv, line 2, which runs to 2000-01-01"
    )]
    [InlineData("1,1951-01-01,2001-01-01,2004-01-01,", "birth 1951-01-01 differs from 1950-01-01 at persons.csv, line 2")]
    public void Episodes_of_one_person_must_agree(string episode, string message)
    {
        using var study = new SmallStudy(Dates, Good + episode);

        Assert.Contains(message, study.Refusal("cohort.episodes=true"), StringComparison.Ordinal);
    }

    [Fact]
    public void A_share_of_rejects_is_of_the_records_read()
    {
        using var study = new SmallStudy(
            Dates,
            Header + string.Join('|', Enumerable.Range(1, 200).Select(id => $"{id},1950-01-01,1996-01-01,{(id <= 2 ? 1990 : 2000)}-01-01,D"))
        );

        Assert.Equal(2, study.Tabulate("cohort.max_rejects=1%").Ledger.Rejected);
        Assert.Contains("allows 0.9%", study.Refusal("cohort.max_rejects=0.9%"), StringComparison.Ordinal);
    }

    [Fact]
    public void A_cohort_with_nobody_in_it_is_refused()
    {
        using var study = new SmallStudy(Dates, Header);

        Assert.StartsWith("persons.csv has no records.", study.Refusal(), StringComparison.Ordinal);
    }

    [Fact]
    public void Check_groups_every_problem_by_kind_and_says_how_it_read_each_column()
    {
        var late = Enumerable.Range(2, 5).Select(id => $"{id},1950-01-01,1996-01-01,1990-01-01,D|");
        using var study = new SmallStudy(
            Dates + Dose,
            Good + string.Concat(late) + "7,1950-01-01,soon,2000-01-01,D",
            ("jobs.csv", Jobs + "9,1990-01-01,1991-01-01,1")
        );

        var check = Atrisk.Run(study.Folder.Root, "check", "study.toml").Exits(3);

        Assert.Contains("Exit before entry: 5 records\npersons.csv, line 3,", check.Error.ReplaceLineEndings("\n"), StringComparison.Ordinal);
        Assert.All(["... and 2 more.", "\"soon\"", "Unknown id: 1 record", "7 bad records in all"], part =>
            Assert.Contains(part, check.Error, StringComparison.Ordinal)
        );
        Assert.Contains("column \"born\": dates", check.Output, StringComparison.Ordinal);
        Assert.False(Directory.Exists(study.Folder.PathOf("out")));
    }

    [Theory]
    [InlineData("scales.age = { origin = 'birth', brakes = [0, 1] }", "line 3: unknown key \"brakes\" in [scales.age].\nDid you mean \"breaks\"?")]
    [InlineData("scales.age = { origin = 'birth', breaks = [0, 50, 40] }", "scales.age.breaks has 40 after 50")]
    [InlineData("scales.age = { origin = 'birth', breaks = { from = 0, to = 85, by = 10 } }", "cannot go from 0 to 85 in steps of 10")]
    [InlineData("scales.age = { origin = 'birth', breaks = { from = 0, to = 1e9, by = 1 } }", "under 2,000")]
    [InlineData("scales.age = { origin = 'birth', breaks = [0, 1, 2], labels = ['a'] }", "does not name the 2 bands")]
    [InlineData("scales.age = { origin = 'birth', breaks = [1950-01-01, 1960-01-01] }", "has dates, but the scale counts years")]
    [InlineData("scales.person_years = { origin = 'birth', breaks = [0, 1] }", "a second column named \"person_years\"")]
    [InlineData("outcomes.lung = { column = 'status', icd = ['163-162'] }", "\"163-162\" is not an ICD code or range")]
    [InlineData("outcomes.lung = { column = 'status' }", "needs exactly one of values, icd and map")]
    [InlineData("time = { start = 1990-01-01, end = 1980-01-01 }", "time.end is not after time.start")]
    [InlineData("time.anniversaries = 'calender'", "Did you mean \"calendar\"?")]
    [InlineData(
        "exposures.x = { file = 'x', id = 'id', start = 'a', end = 'b', metric = 'peak', window = 5, breaks = [0, 1] }",
        "a window has no meaning for the metric peak"
    )]
    [InlineData("exposures.x = { file = 'x', id = 'id', start = 'a', end = 'b', lag = -1, breaks = [0, 1] }", "exposures.x.lag is -1")]
    public void A_wrong_study_is_refused_before_any_data_are_read(string line, string message)
    {
        using var study = new SmallStudy(Dates + line, "this is no table");

        Assert.Contains(message, Assert.Throws<BadStudyException>(() => study.Plan()).Message, StringComparison.Ordinal);
    }
}
