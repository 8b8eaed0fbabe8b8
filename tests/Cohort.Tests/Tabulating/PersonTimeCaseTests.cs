using AtRisk.Aggregate;
using AtRisk.Analyze;
using AtRisk.Pipeline;
using AtRisk.StudyFile;
using AtRisk.Tests;
using static AtRisk.Tests.SmallStudy;

namespace AtRisk.Cohort.Tests;

/// <summary>Worked examples of person-time: Smith, Cohort Data Analysis (2005), and van Belle and others, Biostatistics (2004).</summary>
public sealed class PersonTimeCaseTests
{
    private const string OnePerson = """
        cohort = { file = "persons.csv", entry = { date = "year_in", age = "age_in" }, exit = { date = "year_out", age = "age_out" }, date_format = "years" }
        scales.period = { origin = "calendar", breaks = { from = 1970, to = 1985, by = 5 }, labels = ["1970", "1975", "1980"] }
        scales.age = { origin = "birth", breaks = { from = 20, to = 40, by = 5 }, labels = ["20", "25", "30", "35"] }
        """;

    // Smith 2.1.2 and 3.2.2: pt.exact, pt.integer and pt.annual.
    [Theory]
    [InlineData("exact", "1972.2,24.6,1984.6,37", "1970 20 0.4|1970 25 2.4|1975 25 2.6|1975 30 2.4|1980 30 2.6|1980 35 2")]
    [InlineData("integer", "1972,24,1984,37", "1970 20 0.5|1970 25 2|1975 25 3|1975 30 2|1980 30 3|1980 35 2.5")]
    [InlineData("integer", "1976,31,1976,31", "1975 30 0.25")]
    [InlineData("annual", "1972.2,24.6,1984.6,37", "1970 25 3|1975 25 2|1975 30 3|1980 30 2|1980 35 2.4")]
    public void Each_allocation_shares_one_persons_years_as_published(string allocation, string person, string expected)
    {
        using var study = new SmallStudy(OnePerson, "year_in,age_in,year_out,age_out|" + person);

        Assert.Equal(expected.Split('|'), study.Rows($"time.allocation={allocation}"));
    }

    // Smith 3.2.1: pt.clayton. The third subject is too old, and the fourth enters late.
    [Fact]
    public void One_cell_on_three_scales_gets_each_subjects_share()
    {
        using var study = new SmallStudy(
            """
            cohort = { file = "persons.csv", birth = "born", entry = "entry", exit = "exit", strata = ["subject"], date_format = "years" }
            scales.age = { origin = "birth", breaks = [40, 50], labels = ["a"] }
            scales.period = { origin = "calendar", breaks = [1950, 1955], labels = ["p"] }
            scales.since = { origin = "exposed", breaks = [5, 10], labels = ["s"] }
            """,
            "subject,born,exposed,entry,exit|1,1903.5,1944.25,1945,1960|2,1912.25,1946,1947,1954.5|3,1899,1943,1944,1970|4,1908,1947.5,1953.25,1980"
        );

        Assert.Equal(["1 a p s 3.5", "2 a p s 2.25", "4 a p s 1.75"], study.Rows());
    }

    // Smith 3.3: pt.prorated, pt.lag and pt.timedep.
    [Fact]
    public void Prorated_lagged_exposure_cuts_follow_up_where_it_reaches_each_break()
    {
        using var study = new SmallStudy(
            Years
                + """exposures.years = { file = "jobs.csv", id = "id", start = "from", end = "to", amount = "years", lag = 2, breaks = [0, 1, 5, 15, inf], date_format = "years" }""",
            Header + "1,1900,1933,1966,D",
            ("jobs.csv", "id,from,to,years|1,1950,1960,5|1,1930,1940,4|1,1940,1950,8")
        );

        var segments = Explanation.Of(study.Plan(), new(), "1").Segments;

        Assert.Equal(["[0,1) 1.5 0", "[1,5) 8.75 0", "[5,15) 14.75 0", "[15,Inf) 8 1"], study.Rows());
        Assert.Equal(["1934.5", "1943.25", "1958", "1966"], segments.Select(segment => segment.To));
        Assert.Equal(["years reaches 1", "years reaches 5", "years reaches 15", "exit"], segments.Select(segment => segment.Reason));
        Assert.Equal(17, segments[^1].Values[0], 1e-9);
    }

    // Smith 3.2: pt.timedep. The histories are made up to give the published person-years both ways.
    [Fact]
    public void Classing_all_time_by_the_final_category_reverses_the_gradient()
    {
        using var study = new SmallStudy(
            Years
                + """categories.dose = { file = "jobs.csv", id = "id", start = "from", end = "to", column = "dose", gap = "1", date_format = "years" }""",
            "id,born,entry,exit,status,final|1,1900,1950,1957,D,1|2,1900,1950,1961,D,2|3,1900,1950,1962,D,2|4,1900,1950,1987,D,3",
            ("jobs.csv", "id,from,to,dose|2,1956,1961,2|3,1954,1962,2|4,1970,1980,2|4,1980,1987,3")
        );

        Assert.Equal(["1 37 1", "2 23 2", "3 7 1"], study.Rows());
        Assert.Equal(["1 7 1", "2 23 2", "3 37 1"], study.Rows("categories={}", "cohort.strata=final"));
        Assert.Equal([0.027027027, 0.086956522, 0.142857143], Rates("dose"));
        Assert.Equal([0.142857143, 0.086956522, 0.027027027], Rates("final"));

        IEnumerable<double> Rates(string by)
        {
            var plan = study.Plan("cohort.strata=final", $"analyses.rates={{ method = 'rates', by = '{by}', per = 1 }}");
            var data = Tabulator.Run(plan, new()).Data;
            return plan.AnalysesFor(TableShape.Of(data))[0].Analysis.Run(new(data)).Rows.Select(row => Math.Round(row.Estimate!.Value, 9));
        }
    }

    // van Belle 15.4: pt.state, in the study's own time from 0.
    [Fact]
    public void Time_before_a_change_of_state_counts_for_the_first_state()
    {
        using var study = new SmallStudy(
            """
            cohort = { file = "persons.csv", entry = "enrol", exit = "exit", date_format = "years" }
            outcomes.death = { column = "died", values = [1] }
            scales.state = { origin = "dropout", breaks = [-inf, 0, inf], labels = ["active", "dropout"] }
            """,
            "enrol,dropout,exit,died|0,,4,0|0,1,3,1|0.5,,2,1|1,2.5,5,0|1,,5,0"
        );

        Assert.Equal(["active 12 1", "dropout 4.5 1"], study.Rows());
    }

    // van Belle 15.4: pt.followup. The book's 3,599 days have patient 20 one day short of the dates that it prints.
    [Fact]
    public void The_heart_transplant_patients_have_twelve_deaths_in_the_days_that_their_dates_give()
    {
        var ledger = Tabulator.Run(StudyPlan.Load(Checkout.PathOf("data/sample/heart-transplants/study.toml"), []), new()).Data.Ledger;

        Assert.Equal((3599 + 1) * 1440, ledger.Ticks!.Value.Tabulated);
        Assert.Equal(12, ledger.Events[0].Count.Tabulated);
    }

    // The same, from the book's own days and its year of 365; figures from R.
    [Fact]
    public void The_heart_transplant_rate_has_its_error_and_exact_limits()
    {
        var (rate, count) = (Calc.Rate(12, 3599, new() { Per = 365 })[0], Calc.Rate(12, 1)[0]);

        Assert.Equal(
            [1.21700472353432, 0.351319002368791, 0.62884409966202, 2.1258623346998, 6.20057510872222, 20.961585048177],
            new[] { rate.Estimate, rate.Se, rate.Lower, rate.Upper, count.Lower, count.Upper }.Select(figure => figure!.Value),
            (a, b) => Math.Abs((a / b) - 1) < 1e-9
        );
    }

    // van Belle note 15.1: recur.kth.
    [Fact]
    public void Follow_up_ends_at_the_kth_event_and_only_that_one_counts()
    {
        using var study = new SmallStudy(
            """
            cohort = { file = "persons.csv", id = "id", entry = "entry", exit = "exit", date_format = "years" }
            outcomes.second = { file = "events.csv", id = "id", date = "at", ends_follow_up = 2, date_format = "years" }
            """,
            "id,entry,exit|1,0,3|2,0,2|3,0,4|4,0,5",
            ("events.csv", "id,at|1,2|1,0.5|1,1.25|2,1.5|4,1|4,4.5")
        );

        Assert.Equal(["11.75 2"], study.Rows());
        Assert.Equal(["14 6"], study.Rows("outcomes.second.ends_follow_up=false"));
    }
}
