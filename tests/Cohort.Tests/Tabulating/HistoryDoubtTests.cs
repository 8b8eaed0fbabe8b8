using AtRisk.Lexis;

namespace AtRisk.Tests;

public sealed class HistoryDoubtTests
{
    private const string Study = """
        cohort = { file = "persons.csv", id = "id", entry = "entry", exit = "exit", date_format = "years" }
        exposures.x = { file = "rows.csv", id = "id", date_format = "years", metric = "current", breaks = [0, 1, inf], labels = ["low", "high"] }

        """;

    private const string Persons = "id,entry,exit|1,2000,2012";

    private static readonly string[] Measured = ["exposures.x.start=on", "exposures.x.until_next=true", "exposures.x.level=value"];

    [Theory]
    [InlineData("2001-06 2003-09", 30.0 / 365, true)]
    [InlineData("2001-6 2003-9", 30.0 / 365, true)]
    [InlineData("2001-06 2001-09", 30.0 / 365, false)]
    [InlineData("2001-06 2001-09 unknown", 30.0 / 365, false)]
    [InlineData("2001-06 1990-1994", 30.0 / 365, true)]
    [InlineData("2000-04 2005-09", 5, true)]
    [InlineData("2000-04 1995-99", 5, false)]
    [InlineData("2000-04 2010-14", 5, true)]
    public void A_label_that_could_be_a_month_or_years_is_doubted_unless_the_others_settle_it(string labels, double years, bool doubted)
    {
        var periods = new Periods(labels.Split(' '), PeriodUnit.Unstated);
        var first = periods.Of(labels.Split(' ')[0])!.Value;

        Assert.Equal(years, first.To - first.From, 9);
        Assert.Equal(doubted, periods.Doubtful.Count > 0);
    }

    [Theory]
    [InlineData("months", 30.0 / 365)]
    [InlineData("years", 6)]
    public void During_says_whether_it_holds_months_or_years(string unit, double exposed)
    {
        using var study = new SmallStudy(Study, Persons, ("rows.csv", "id,when|1,2001-06"));
        var stated = $"exposures.x.during={{ {unit} = \"when\" }}";

        Assert.Contains($"{{ {unit} = \"when\" }}", Assert.Single(study.Tabulate("exposures.x.during=when").Warnings));
        Assert.Equal(exposed, study.Tabulate(stated).Table.PersonYears[^1], 2e-6);
        Assert.Empty(study.Tabulate(stated).Warnings);
    }

    [Theory]
    [InlineData("current", 0, "low 3", "high 7")]
    [InlineData("current", 1, "low 3", "high 6")]
    [InlineData("peak", 0, "low 3", "high 7")]
    [InlineData("average", 0, "low 3", "high 7")]
    public void Time_before_a_first_measurement_is_warned_of_and_can_be_left_out(string metric, int lag, string low, string high)
    {
        // Person 1 is measured at 0 after two years, and at 4 after five. Person 2 never is.
        using var study = new SmallStudy(Study, Persons + "|2,2000,2012", ("rows.csv", "id,on,value|1,2002,0|1,2005,4"));
        string[] settings = [.. Measured, $"exposures.x.metric={metric}", $"exposures.x.lag={lag}"];

        Assert.Contains("taken as 0 for 2 persons", Assert.Single(study.Tabulate(settings).Warnings));
        Assert.Equal([low, high], study.Rows([.. settings, "exposures.x.before_first=unknown"]));
        Assert.Empty(study.Tabulate([.. settings, "exposures.x.before_first=zero"]).Warnings);
    }

    [Fact]
    public void Time_before_a_first_category_is_not_joined_in_silence_to_a_level_named_none()
    {
        using var study = new SmallStudy(
            SmallStudy.Years
                + """categories.x = { file = "rows.csv", id = "id", date_format = "years", start = "on", until_next = true, column = "value" }""",
            SmallStudy.Header + "1,1950,2000,2012,D",
            ("rows.csv", "id,on,value|1,2002,None|1,2005,heavy")
        );

        Assert.Contains("categories.x.gap = \"unmeasured\"", Assert.Single(study.Tabulate().Warnings));
        Assert.Equal(["unmeasured 2 0", "heavy 7 1", "None 3 0"], study.Rows("categories.x.gap=unmeasured"));
        Assert.Empty(study.Tabulate("categories.x.gap=none").Warnings);
    }

    [Theory]
    [InlineData("2001-06", true)]
    [InlineData("2001-2006", false)]
    public void A_matrix_whose_periods_look_like_months_is_warned_of(string period, bool warns)
    {
        using var study = new SmallStudy(Study, Persons, ("rows.csv", "id,on,to,job|1,2001,2002,a"), ("jem.csv", $"job,years,level|a,{period},2"));
        var matrix = $"exposures.x.matrix={{ file = '{study.Folder.PathOf("jem.csv")}', job = 'job', period = 'years', level = 'level' }}";

        Assert.Equal(warns ? 1 : 0, study.Tabulate("exposures.x.start=on", "exposures.x.end=to", "exposures.x.job=job", matrix).Warnings.Count);
    }

    [Fact]
    public void Persons_who_are_measured_from_entry_give_no_warning_unless_a_lag_reaches_back_before_it()
    {
        using var study = new SmallStudy(Study, Persons, ("rows.csv", "id,on,value|1,2000,4"));

        Assert.Empty(study.Tabulate(Measured).Warnings);
        Assert.Single(study.Tabulate([.. Measured, "exposures.x.lag=1"]).Warnings);
        Assert.Empty(study.Tabulate([.. Measured, "exposures.x.lag=1", "cohort.entry_delay=1"]).Warnings);
    }

    [Theory]
    [InlineData("")]
    [InlineData("-9")]
    public void The_remedy_for_a_visit_without_a_measurement_lets_the_one_before_hold(string value)
    {
        using var study = new SmallStudy(Study, Persons, ("rows.csv", $"id,on,value|1,2000,4|1,2005,{value}"));
        const string remedy = "exposures.x.keep.value = { from = 0 }";

        Assert.Contains(remedy, study.Refusal(Measured));
        Assert.Equal(["high 12"], study.Rows([.. Measured, remedy]));
    }

    [Fact]
    public void A_spell_that_ends_after_a_length_is_offered_no_key_that_is_for_dates()
    {
        using var study = new SmallStudy(Study, Persons, ("rows.csv", "id,on,supply|1,2001,1|1,2003,|1,2005,0"));
        string[] settings = ["exposures.x.start=on", "exposures.x.end={ after = \"supply\", unit = \"years\" }"];
        const string remedy = "exposures.x.keep.supply = { from = 0 }";

        Assert.DoesNotContain("ongoing", study.Refusal(settings));
        Assert.Contains(remedy, study.Refusal(settings));
        Assert.Equal(["low 11", "high 1"], study.Rows([.. settings, remedy]));
        Assert.DoesNotContain("count_end_day", Assert.Single(study.Tabulate([.. settings, remedy]).Warnings));
    }

    [Theory]
    [InlineData("exposures.x.amount=value", "exposures.x.metric=cumulative", true)]
    [InlineData("exposures.x.end=to", "exposures.x.overlap=sum", true)]
    [InlineData("exposures.x.end=to", "exposures.x.overlap=max", false)]
    public void A_repeated_row_that_is_added_twice_is_warned_of(string layout, string rule, bool warns)
    {
        using var study = new SmallStudy(Study, Persons, ("rows.csv", "id,on,to,value|1,2001,2002,3|1,2005,2006,3|1,2001,2002,3"));

        Assert.Equal(warns, study.Tabulate("exposures.x.start=on", layout, rule).Warnings.Any(warning => warning.Contains("has 1 row with")));
    }
}
