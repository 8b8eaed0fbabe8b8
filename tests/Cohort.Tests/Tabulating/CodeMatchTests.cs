using AtRisk.Aggregate;

namespace AtRisk.Tests;

public sealed class CodeMatchTests
{
    private const string Cohort = """
        cohort = { file = "persons.csv", id = "id", entry = "entry", exit = "exit" }
        [outcomes.ill]
        file = "events*.csv"
        id = "id"
        date = "dx_date"
        column = "code"

        """;

    private const string Persons = "id,entry,exit|1,2000-01-01,2010-01-01";
    private const string Map = """map = { file = "map.csv", code = "code", cause = "cause" }""";

    [Theory]
    [InlineData("7301012", "7301012 730101215 7301012000006114", 1)]
    [InlineData("73010120", "7301012 73010120 73010120.0", 2)]
    [InlineData("410 162 22298006", "410.1 162.9 4101 22298006 222980061", 4)]
    [InlineData("410", "410 4101 41011 410123456", 3)]
    [InlineData("1000000-1999999", "1500000 1500000000", 1)]
    [InlineData("H33.. G301.", "H33.. H330. H33..00 G301. G3011 G30..", 5)]
    [InlineData("LOCAL123", "LOCAL123 LOCAL1234", 1)]
    [InlineData("MI", "MI MILD", 1)]
    [InlineData("A00-B99", "A41.9 ALIVE", 1)]
    [InlineData("DI21 C10AA", "DI219 C10AA01", 2)]
    public void A_code_of_a_map_holds_longer_ones_only_where_codes_have_parents(string listed, string recorded, long expected)
    {
        using var study = Events(Map, recorded, listed);

        Assert.Equal(expected, Count(study.Tabulate()));
    }

    [Theory]
    [InlineData("241 7301012", "241 2416 24163")]
    [InlineData("H33..", "H33.. H331. H33..00")]
    public void Longer_codes_in_a_map_that_is_no_icds_are_warned_of_until_the_study_says_which_is_meant(string listed, string recorded)
    {
        using var study = Events(Map, recorded, listed);
        var (unsaid, below) = (study.Tabulate(), study.Tabulate("outcomes.ill.match_case=false"));

        Assert.Equal([3, 3, 1], [Count(unsaid), Count(below), Count(study.Tabulate("outcomes.ill.match_case=true"))]);
        Assert.Contains("outcomes.ill.match_case", Assert.Single(unsaid.Warnings));
        Assert.Empty(below.Warnings);
    }

    [Fact]
    public void An_icd_code_with_its_dot_is_no_doubt_beside_long_numbers()
    {
        using var study = Events(Map, "410.1 22298006 410", "410 22298006");

        Assert.Empty(study.Tabulate().Warnings);
    }

    [Theory]
    [InlineData("I21", "J10; I21", true)]
    [InlineData("I21", "I21 J10", true)]
    [InlineData("stroke", "fall;Stroke", true)]
    [InlineData("I21", "J10; I22", false)]
    [InlineData("dead", "not dead", false)]
    [InlineData("162", "162,9", false)]
    public void A_field_that_lists_one_of_the_values_among_other_codes_is_warned_of(string value, string field, bool warns)
    {
        var events = $"id,dx_date,code|1,2001-01-01,{value}|1,2002-01-01,\"{field}\"";
        using var study = new SmallStudy(Cohort + $"values = ['{value}']", Persons, ("events.csv", events));
        var data = study.Tabulate();

        Assert.Equal((1, warns), (Count(data), data.Warnings.Any(warning => warning.Contains("whole field"))));
    }

    [Theory]
    [InlineData("7301012", "7301012 730101215")]
    [InlineData("A00-B99", "B20 ALIVE")]
    [InlineData("200-208", "204.1 2001-01-01 01/02/2001 20010101")]
    public void Icd_takes_no_long_number_word_or_date_for_a_code_below_its_own(string icd, string recorded)
    {
        using var study = Events($"icd = [\"{icd}\"]", recorded);

        Assert.Equal(1, Count(study.Tabulate()));
    }

    [Theory]
    [InlineData("values = [\"XaQQD\"]")]
    [InlineData(Map)]
    public void A_code_matched_by_ignoring_case_is_warned_of_until_the_study_says_which_is_meant(string list)
    {
        using var study = Events(list, "XaQQD XaQQd", "XaQQD");
        var (unsaid, ignored) = (study.Tabulate(), study.Tabulate("outcomes.ill.match_case=false"));
        var matched = study.Tabulate("outcomes.ill.match_case=true");

        Assert.Equal([2, 2, 1], [Count(unsaid), Count(ignored), Count(matched)]);
        Assert.Contains(unsaid.Warnings, warning => warning.Contains("\"XaQQd\" for \"XaQQD\"") && warning.Contains("outcomes.ill.match_case"));
        Assert.DoesNotContain(ignored.Warnings.Concat(matched.Warnings), warning => warning.Contains("match_case"));
        Assert.NotEqual(ignored.Definition, matched.Definition);
    }

    [Theory]
    [InlineData("icd = [\"G30z.\"]")]
    [InlineData(Map)]
    public void So_is_one_that_begins_as_an_icd_code_does(string list)
    {
        using var study = Events(list, "G30Z.", "G30z.");

        Assert.Contains("match_case", Assert.Single(study.Tabulate().Warnings));
    }

    [Fact]
    public void Keep_matches_case_when_asked_and_otherwise_warns()
    {
        using var study = Events("values = [\"G30z.\"]", "G30z. G30Z. G30Z.");

        Assert.Contains(study.Tabulate("outcomes.ill.keep.code=[\"G30z.\"]").Warnings, warning => warning.Contains("keep.code takes"));
        Assert.Equal(1, Count(study.Tabulate("outcomes.ill.keep.code={ values = [\"G30z.\"], match_case = true }")));
    }

    [Fact]
    public void A_map_that_matches_case_may_give_two_cases_two_causes()
    {
        using var study = Events(Map, "XaQQD XaQQd XaQQd");
        study.Folder.Write("map.csv", "code,cause\nXaQQD,one\nXaQQd,two\n");

        Assert.Contains("outcomes.ill.match_case", study.Refusal());
        Assert.Equal(["10.001369 1 2"], study.Rows("outcomes.ill.match_case=true"));
    }

    [Theory]
    [InlineData("values = [\"dead\"]", "Dead")]
    [InlineData(Map, "c34.1")]
    public void The_case_of_a_word_or_of_an_icd_code_is_no_doubt(string list, string recorded)
    {
        using var study = Events(list, recorded, "C34.1");

        Assert.Empty(study.Tabulate().Warnings);
    }

    [Fact]
    public void A_pattern_takes_the_columns_of_every_file_in_any_order()
    {
        using var study = new SmallStudy(
            Cohort,
            Persons,
            ("events1.csv", "id,dx_date,dx_1|1,2001-01-01,I21"),
            ("events2.csv", "id,dx_date,dx_1,dx_2,dx_3|1,2002-01-01,I50,,I21"),
            ("events3.csv", "id,dx_date,dx_2|1,2003-01-01,I50|1,2004-01-01,I21")
        );
        string[] settings = ["outcomes.ill.column=dx_*", "outcomes.ill.icd=[\"I21\"]"];

        Assert.Equal(3, Count(study.Tabulate(settings)));
        study.Folder.Write("events4.csv", "id,dx_date,diagnosis\n1,2005-01-01,I21\n");
        Assert.Contains("events4.csv has no column like", study.Refusal(settings));
    }

    [Fact]
    public void A_pattern_passes_over_ids_and_times_and_warns_of_events_in_a_column_that_seems_to_hold_no_codes()
    {
        const string rows = "dx_id,dx_y,dx_m,dx_1,dx_count|1,2001,1,5,2|1,2002,2,1,3";
        using var study = new SmallStudy(Cohort, Persons, ("events.csv", rows));
        string[] settings = ["outcomes.ill.id=dx_id", "outcomes.ill.date={ year = \"dx_y\", month = \"dx_m\" }", "outcomes.ill.partial_dates=middle"];
        Tabulation With(int value) => study.Tabulate([.. settings, "outcomes.ill.column=dx_*", $"outcomes.ill.values=[{value}]"]);

        Assert.Equal(1, Count(With(1)));
        Assert.DoesNotContain(With(1).Warnings, warning => warning.Contains("dx_count"));
        Assert.Contains(With(3).Warnings, warning => warning.Contains("\"dx_count\" for codes"));
    }

    private static long Count(Tabulation data) => data.Table.Outcomes[0].Events.Sum();

    private static SmallStudy Events(string list, string recorded, string listed = "") =>
        new(
            Cohort + list,
            Persons,
            ("events.csv", "id,dx_date,code" + string.Concat(recorded.Split(' ').Select((code, k) => $"|1,200{k + 1}-01-01,{code}"))),
            ("map.csv", "code,cause" + string.Concat(listed.Split(' ').Select(code => $"|{code},it")))
        );
}
