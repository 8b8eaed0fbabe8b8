using AtRisk.Tests;
using static AtRisk.Tests.SmallStudy;

namespace AtRisk.Cohort.Tests;

/// <summary>Designs of follow-up, each worked by hand.</summary>
public sealed class FollowUpTests
{
    private const string Age = """scales.age = { origin = "birth", breaks = [40, 50, 60] }""" + "\n";

    [Fact]
    public void Death_on_a_birthday_counts_in_the_younger_band()
    {
        using var study = new SmallStudy(Dates + Age, Header + "1,1950-06-15,1996-06-15,2000-06-15,D");

        Assert.Equal(["[40,50) 4 1"], study.Rows());
    }

    [Fact]
    public void Counting_the_exit_day_moves_a_death_on_a_birthday_into_the_older_band()
    {
        using var study = new SmallStudy(Dates + Age, Header + "1,1950-06-15,1996-06-15,2000-06-15,D");

        Assert.Equal(["[40,50) 4 0", "[50,60) 0.002738 1"], study.Rows("time.count_exit_day=true"));
    }

    [Fact]
    public void An_event_without_follow_up_counts_in_the_cell_that_entry_opens_and_is_reported()
    {
        using var study = new SmallStudy(Years + Age, Header + "1,1900,1950,1950,D");

        var data = study.Tabulate();

        Assert.Equal(["[50,60) 0 1"], Describe(data.Table));
        Assert.Equal(1, data.Ledger.WithoutTime);
        Assert.Contains(data.Warnings, warning => warning.Contains("The table still counts 1 event", StringComparison.Ordinal));
    }

    [Fact]
    public void Time_and_events_beyond_the_breaks_or_the_window_are_outside_and_warned_of()
    {
        // Ages 35 to 65; the window takes off the first two years, and the breaks three more and the last five.
        using var study = new SmallStudy(Years + Age, Header + "1,1900,1935,1965,D");

        var data = study.Tabulate("time.start=1937");

        Assert.Equal(new(30, 20, 10), data.Ledger.PersonYears);
        Assert.Equal(new(1, 0, 1), data.Ledger.Events[0].Count);
        Assert.Contains(data.Warnings, warning =>
            warning.Contains("2.00 outside the study window, 8.00 beyond the breaks of age", StringComparison.Ordinal)
        );
    }

    [Fact]
    public void Episodes_leave_gaps_and_count_time_since_the_first_entry()
    {
        using var study = new SmallStudy(
            Years + """scales.since = { origin = "entry", breaks = [0, 5, 20] }""",
            Header + "1,1900,1954,1960,D|1,1900,1950,1952,"
        );

        Assert.Equal(["[0,5) 3 0", "[5,20) 5 1"], study.Rows("cohort.episodes=true"));
    }

    [Fact]
    public void A_dated_event_counts_once_in_the_episode_that_holds_it_and_not_in_a_gap()
    {
        using var study = new SmallStudy(
            Years + """outcomes.stroke = { date = "stroke" }""",
            "id,born,entry,exit,status,stroke|1,1900,1950,1952,,1955|1,1900,1954,1960,,1955|2,1900,1950,1952,,1953|2,1900,1954,1960,,1953|3,1900,1950,1951,,1950"
        );

        var data = study.Tabulate("cohort.episodes=true");

        Assert.Equal(["17 0 1"], Describe(data.Table));
        Assert.Contains(("events of stroke outside follow-up", 2L), data.Ledger.Counts);
    }

    [Fact]
    public void Entry_is_the_latest_and_exit_the_earliest_date_that_is_filled_in()
    {
        using var study = new SmallStudy(
            Years,
            "id,born,entry,moved_in,exit,moved_out,status|1,1900,1950,1953,1960,,D|2,1900,1950,,,1954,|3,1900,1950,1940,1970,1958,"
        );

        Assert.Equal(["19 1"], study.Rows("cohort.entry=['entry', 'moved_in']", "cohort.exit=['exit', 'moved_out']"));
    }

    [Fact]
    public void A_closing_date_censors_later_deaths_and_excludes_later_entrants()
    {
        using var study = new SmallStudy(Years, Header + "1,1900,1950,1955,D|2,1900,1950,1965,D|3,1900,1950,,|4,1900,1962,1970,D");

        var data = study.Tabulate("cohort.exit=['exit', 1960-01-01]");

        Assert.Equal(["25 1"], Describe(data.Table));
        Assert.Equal((4, 3, 1), (data.Ledger.Read, data.Ledger.Used, data.Ledger.Excluded.Single().Records));
        Assert.Contains(("events of death outside follow-up", 1L), data.Ledger.Counts);
    }

    [Fact]
    public void Deaths_at_exits_from_several_columns_are_warned_of()
    {
        using var study = new SmallStudy(Years, "id,born,entry,died,emigrated,status|1,1900,1950,1960,,D|2,1900,1950,1960,1955,D");

        Assert.Contains(study.Tabulate("cohort.exit=['died', 'emigrated']").Warnings, warning =>
            warning.Contains("outcomes.death.date", StringComparison.Ordinal)
        );
        Assert.Equal(["15 1"], study.Rows("cohort.exit=['died', 'emigrated']", "outcomes.death.date=died"));
    }

    [Fact]
    public void A_delay_starts_follow_up_later_and_excludes_those_who_leave_before_it()
    {
        using var study = new SmallStudy(Years, Header + "1,1900,1950,1960,D|2,1900,1950,1951,D");

        var data = study.Tabulate("cohort.entry_delay=2");

        Assert.Equal(["8 1"], Describe(data.Table));
        Assert.Equal(1, data.Ledger.Excluded.Single().Records);
    }

    [Fact]
    public void An_event_that_ends_follow_up_censors_a_later_death()
    {
        using var study = new SmallStudy(
            Years + """outcomes.stroke = { date = "stroke", ends_follow_up = true }""",
            "id,born,entry,exit,status,stroke|1,1900,1950,1960,D,1954|2,1900,1950,1960,D,1960"
        );

        Assert.Equal(["14 1 2"], study.Rows());
    }

    [Fact]
    public void An_exit_in_9999_is_bad_unless_the_window_closes_it()
    {
        using var study = new SmallStudy(Dates, Header + "1,1950-01-01,1996-01-01,9999-12-31,A");

        Assert.Contains(
            "exit 9999-12-31 is not within the years 1400 to 2399.\nIf it means still under follow-up, set time.end",
            study.Refusal(),
            StringComparison.Ordinal
        );
        Assert.Equal(new(4, 4, 0), study.Tabulate("time.end=2000-01-01").Ledger.PersonYears);
    }

    [Fact]
    public void Ages_at_entry_and_exit_are_anniversaries_of_birth()
    {
        using var study = new SmallStudy(Dates + Age, Header + "1,1950-06-15,46,54,D");

        Assert.Equal(["[40,50) 4 0", "[50,60) 4 1"], study.Rows("cohort.entry={ age = 'entry' }", "cohort.exit={ age = 'exit' }"));
    }

    [Fact]
    public void Partial_dates_are_placed_mid_period_on_request_and_counted()
    {
        using var study = new SmallStudy(Dates, Header + "1,1950-06-15,1996,2000-07-02,D|2,1950-06-15,1996-01-01,2000-01-01,");

        Assert.Contains("partial_dates", study.Refusal(), StringComparison.Ordinal);
        var data = study.Tabulate("cohort.partial_dates=middle");
        Assert.Equal(8, data.Ledger.PersonYears.Total, 1.01 / 365.25);
        Assert.Contains(data.Warnings, warning => warning.Contains("\"entry\"", StringComparison.Ordinal));
    }

    [Fact]
    public void A_filter_keeps_listed_values_and_ranges_and_its_exclusions_are_in_the_ledger()
    {
        using var study = new SmallStudy(
            Years,
            "id,born,entry,exit,status,sex|1,1900,1950,1951,D,m|2,1900,1950,,D,F|3,1910,1950,1954,D,M|4,1905,1950,1958,,M"
        );

        var data = study.Tabulate("cohort.keep={ sex = 'M', born = { from = 1900, to = 1910 } }");

        Assert.Equal(["9 1"], Describe(data.Table));
        Assert.Equal([("not kept by cohort.keep.sex", 1L), ("not kept by cohort.keep.born", 1L)], data.Ledger.Excluded);
    }

    [Fact]
    public void Dates_and_numbers_are_banded_as_strata_and_empty_ones_have_a_level_of_their_own()
    {
        using var study = new SmallStudy(
            Dates
                + """
                strata.cohort = { column = "born", breaks = [1940, 1950, 1960] }
                strata.bmi = { column = "bmi", breaks = [18.5, 25, inf], labels = ["normal", "over"] }
                """,
            "id,born,entry,exit,status,bmi|1,1949-12-31,1996-01-01,2000-01-01,D,25|2,1950-01-01,1996-01-01,2000-01-01,,|3,1950-01-01,1996-01-01,2000-01-01,,24.9|4,1950-01-01,1996-01-01,2000-01-01,D,17"
        );

        var data = study.Tabulate();

        Assert.Equal(["[1940,1950) over 4 1", "[1950,1960) normal 4 0", "[1950,1960) (missing) 4 0"], Describe(data.Table));
        Assert.Equal(4, data.Ledger.PersonYears.Outside);
    }

    [Fact]
    public void Levels_sort_naturally_and_a_missing_one_is_last()
    {
        using var study = new SmallStudy(Years, "id,born,entry,exit,status,plant|1,1900,1950,1951,,p10|2,1900,1950,1952,,|3,1900,1950,1953,,p2");

        Assert.Equal(["p2 3 0", "p10 1 0", "(missing) 2 0"], study.Rows("cohort.strata=plant"));
    }

    [Fact]
    public void Expected_counts_use_the_rates_own_bands_inside_a_coarser_one()
    {
        // Two years at 1 per 1,000 and three at 4.
        using var study = new SmallStudy(
            Years + Age + """reference = { file = "rates.csv", per = 1000, match = { age = "age" }, rates = { death = "rate" } }""",
            Header + "1,1900,1943,1948,D",
            ("rates.csv", "age,rate|40-44,1|45-49,4")
        );

        Assert.Equal(0.014, study.Tabulate().Table.Outcomes[0].Expected!.Single(), 1e-15);
        Assert.Contains("[50,", study.Refusal("cohort.exit=1955"), StringComparison.Ordinal);
    }

    [Fact]
    public void Means_are_weighted_by_person_time()
    {
        // Ages 40 to 42 and 44 to 50: (2 x 41 + 6 x 47) / 8.
        using var study = new SmallStudy(Years + Age, Header + "1,1900,1940,1942,|2,1900,1944,1950,");

        Assert.Equal(45.5, study.Tabulate("scales.age.mean=true").Table.FindNumber("age_mean")!.Values.Single(), 1e-12);
    }

    [Fact]
    public void Suspect_ages_and_an_outcome_that_matches_nothing_are_warned_of()
    {
        using var study = new SmallStudy(Years, Header + "1,1800,1950,1960,dead");

        var warnings = string.Join('\n', study.Tabulate().Warnings);

        Assert.Contains("1 record followed past age 115", warnings, StringComparison.Ordinal);
        Assert.Contains("The outcome death matches no record. Column \"status\" holds \"dead\".", warnings, StringComparison.Ordinal);
    }
}
