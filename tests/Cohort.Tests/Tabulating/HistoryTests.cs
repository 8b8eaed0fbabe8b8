using AtRisk.Tests;
using static AtRisk.Tests.SmallStudy;

namespace AtRisk.Cohort.Tests;

public sealed class HistoryTests
{
    private const string Dose =
        """exposures.dose = { file = "jobs.csv", id = "id", start = "from", end = "to", level = "level", breaks = [0, 1, 5, inf], date_format = "years" }""";

    private const string Matrix = """
        [exposures.dose]
        file = "jobs.csv"
        id = "id"
        start = "from"
        end = "to"
        job = "job"
        date_format = "years"
        matrix = { file = "jem.csv", job = "job", period = "years", level = "level" }
        metric = "current"
        breaks = [0, 1, 3, inf]
        """;

    // The worked example of docs/exposures.md: level 2 in 1950-1953 and level 0.5 in 1956-1960, followed from 1948 to 1970.
    [Theory]
    [InlineData("metric=cumulative", "[0, 4, 7, inf]", "[0,4) 4 0|[4,7) 6 0|[7,Inf) 12 1")]
    [InlineData("lag=5", "[0, 4, 7, inf]", "[0,4) 9 0|[4,7) 6 0|[7,Inf) 7 1")]
    [InlineData("window=5", "[0, 4, inf]", "[0,4) 18 1|[4,Inf) 4 0")]
    [InlineData("metric=duration", "[0, 5, inf]", "[0,5) 10 0|[5,Inf) 12 1")]
    [InlineData("metric=current", "[0, 0.5, 1, inf]", "[0,0.5) 15 1|[0.5,1) 4 0|[1,Inf) 3 0")]
    [InlineData("metric=peak", "[0, 1, inf]", "[0,1) 2 0|[1,Inf) 20 1")]
    [InlineData("metric=average", "[0, 1, 1.4, inf]", "[0,1) 2 0|[1,1.4) 12 1|[1.4,Inf) 8 0")]
    [InlineData("metric=time_since_first", "[-inf, 0, 15, inf]", "(-Inf,0) 2 0|[0,15) 15 0|[15,Inf) 5 1")]
    [InlineData("metric=time_since_last", "[-inf, 0, 2, inf]", "(-Inf,0) 2 0|[0,2) 11 0|[2,Inf) 9 1")]
    [InlineData("unexposed_band=true", "[0, 4, inf]", "0 2 0|(0,4) 2 0|[4,Inf) 18 1")]
    public void Each_metric_shares_out_the_documented_example(string setting, string breaks, string expected)
    {
        using var study = new SmallStudy(Years + Dose, Header + "1,1920,1948,1970,D", ("jobs.csv", "id,from,to,level|1,1956,1960,0.5|1,1950,1953,2"));

        Assert.Equal(expected.Split('|'), study.Rows("exposures.dose." + setting, "exposures.dose.breaks=" + breaks));
    }

    [Fact]
    public void A_lag_scan_gives_the_table_of_each_lag_from_one_reading()
    {
        using var study = new SmallStudy(Years + Dose, Header + "1,1920,1950,1960,D", ("jobs.csv", "id,from,to,level|1,1950,1960,1"));

        var scan = study.Tabulate("exposures.dose.lag=[0, 6]").LagScan!;

        Assert.Equal(["[0,1) 1 0", "[1,5) 4 0", "[5,Inf) 5 1"], Describe(scan.Tables[0].Table));
        Assert.Equal(["[0,1) 7 0", "[1,5) 3 1"], Describe(scan.Tables[1].Table));
    }

    [Fact]
    public void A_spell_without_an_end_is_bad_unless_spells_may_go_on()
    {
        using var study = new SmallStudy(Years + Dose, Header + "1,1920,1950,1960,D", ("jobs.csv", "id,from,to,level|1,1952,,1"));

        Assert.Contains("set exposures.dose.ongoing = true", study.Refusal(), StringComparison.Ordinal);
        Assert.Equal(["[0,1) 3 0", "[1,5) 4 0", "[5,Inf) 3 1"], study.Rows("exposures.dose.ongoing=true"));
    }

    [Fact]
    public void A_history_in_dates_serves_a_cohort_in_decimal_years()
    {
        // 2 July is the middle of a leap year.
        using var study = new SmallStudy(Years + Dose, Header + "1,1920,1950,1960,", ("jobs.csv", "id,from,to,level|1,1952-07-02,1970-01-01,1"));

        Assert.Equal(["[0,1) 3.5 0", "[1,5) 4 0", "[5,Inf) 2.5 0"], study.Rows("exposures.dose.date_format=yyyy-MM-dd"));
    }

    [Fact]
    public void A_category_follows_its_spells_with_a_lag_and_a_level_for_gaps()
    {
        using var study = new SmallStudy(
            Years
                + """categories.smoking = { file = "jobs.csv", id = "id", start = "from", end = "to", column = "habit", lag = 1, gap = "never", date_format = "years" }""",
            Header + "1,1920,1950,1960,D|2,1920,1950,1951,",
            ("jobs.csv", "id,from,to,habit|1,1955,1970,former|1,1951,1954,current")
        );

        Assert.Equal(["never 4 0", "current 3 0", "former 4 1"], study.Rows());
    }

    [Fact]
    public void A_matrix_gives_each_job_the_level_of_each_period_that_the_spell_passes_through()
    {
        using var study = new SmallStudy(
            Years + Matrix,
            Header + "1,1920,1950,1970,D",
            ("jobs.csv", "id,from,to,job|1,1955,1963,Roaster|1,1963,1990,office"),
            ("jem.csv", "job,years,level|roaster,1950-1959,4|roaster,1960-1969,2|office,1950-1969,0.5")
        );

        Assert.Equal(["[0,1) 12 1", "[1,3) 3 0", "[3,Inf) 5 0"], study.Rows());
    }

    [Fact]
    public void A_job_and_period_missing_from_the_matrix_is_named()
    {
        using var study = new SmallStudy(
            Years + Matrix,
            Header + "1,1920,1950,1970,D",
            ("jobs.csv", "id,from,to,job|1,1955,1963,roaster"),
            ("jem.csv", "job,years,level|roaster,1950-1959,4")
        );

        Assert.StartsWith(
            "jobs.csv, line 2, column \"job\": jem.csv has no level for job \"roaster\" at 1960.",
            study.Refusal(),
            StringComparison.Ordinal
        );
    }
}
