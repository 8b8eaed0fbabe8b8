using AtRisk.Aggregate;
using AtRisk.Ingest;
using AtRisk.StudyFile;
using AtRisk.Tests;

namespace AtRisk.Cohort.Tests;

/// <summary>Synthetic files in the forms of the Human Mortality Database and CDC WONDER.</summary>
public sealed class DownloadTests : IDisposable
{
    // One person-year, in 2000 at age 50.
    private const string Cohort = """
        cohort = { file = 'persons.csv', birth = 'born', entry = 'entered', exit = 'left', date_format = 'years' }
        outcomes.death = { column = 'dead', values = [1] }
        strata.birth_year = { column = 'born', breaks = [1950, 1951] }
        scales.age = { origin = 'birth', breaks = [0, inf] }
        scales.period = { origin = 'calendar', breaks = [1990, 2010] }
        [reference]
        file = 'file.txt'

        """;

    private const string ByAgeAndYear = "match = { age = 'Age', period = 'Year' }\n";
    private const string Risks = ByAgeAndYear + "rates.death = 'qx'\ngiven_as = 'risk'\n";
    private const string OverBand = "rates.death = 'q'\ngiven_as = 'risk'\ngiven_over = 'band'\n";
    private const string Counts = "deaths.death = 'Deaths'\npopulation = 'Population'\n";
    private const string Table = "[table]\nfile = 'file.txt'\nperson_years = 'Population'\n";
    private const string Deaths = "events.death = 'Deaths'\n";
    private const string Years = "Year|Year Code|Deaths|Population|Crude Rate";
    private const string Ages = "Single-Year Ages|Single-Year Ages Code|Deaths|Population";

    // 1 - exp(-5 × 0.01) is 0.04877.
    private const string Abridged = "Year Age mx qx\n2000 45-49 0.01 0.04877\n2000 50-54 0.01 0.04877\n2000 55+ 0.1 1\n";

    private readonly Scratch scratch = new();

    public DownloadTests() => scratch.Write("persons.csv", "born,entered,left,dead\n1950,2000,2001,1\n");

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("Life tables (period 5x1), Males", "", 0.01)]
    [InlineData(null, "given_over = 'band'", 0.01)]
    [InlineData(null, "given_over = 'year'", 0.05)]
    public void An_abridged_life_tables_risk_is_over_its_whole_band(string? title, string keys, double expected)
    {
        var data = Run(Hmd(title, Abridged), Cohort + Risks + keys);
        Assert.Equal(expected, Expected(data), 5);
        Assert.Empty(data.Warnings);
    }

    [Fact]
    public void A_life_tables_band_has_its_width_when_one_age_is_kept_and_in_grouped_data()
    {
        var file = Hmd("Life tables (period 5x1), Males", Abridged);
        Assert.Equal(0.01, Expected(Run(file, Cohort + "keep.Age = '50-54'\nrates.death = 'qx'\ngiven_as = 'risk'")), 5);

        scratch.Write("table.csv", "band,years,deaths\n50-54,100,1\n");
        const string Study = "table = { file = 'table.csv', strata = ['band'], person_years = 'years', events.death = 'deaths' }\n";
        var rates = "reference = { file = 'file.txt', match.band = 'Age', rates.death = 'qx', given_as = 'risk' }";
        Assert.Equal(1, Expected(Run(file, Study + rates)), 3);
    }

    // A risk of 0.1 is a hazard of 0.1053605, over the width.
    [Theory]
    [InlineData("A,50,.1 A,55,.2 A,60,1 B,50,.1 B,51,.1 B,52,1", "", 5)]
    [InlineData("A,50,.1 A,55,.2 A,60,1 B,50-59,.1 B,60+,1", "", 5)]
    [InlineData("A,50,.1 A,55,.2 A,60,.3 B,50,.1 B,51,.1 B,52,1", "keep.age = [50, 60]", 5)]
    [InlineData("A,48,.1 A,50,.1 A,52,1 B,49,.1 B,50,.1 B,51,1", "", 2)]
    public void A_bands_width_owes_nothing_to_another_countrys_rows(string rows, string keys, int width)
    {
        var data = Run("land,age,q\n" + rows.Replace(' ', '\n'), Cohort + OverBand + "match.age = 'age'\nkeep.land = 'A'\n" + keys);
        Assert.Equal(0.1053605 / width, Expected(data), 6);
        Assert.Empty(data.Warnings);
    }

    [Theory]
    [InlineData("2000,45,.1 2000,55,1 2001,45,.1 2001,50,.2 2001,55,1", 10, true)]
    [InlineData("2000,45,.2 2000,50,.1 2001,45,.1 2001,50,.2 2001,55,1", 5, false)]
    [InlineData("2000,50,.1 2001,50,.2 2001,55,1", 5, false)]
    public void Each_period_of_a_life_table_has_its_own_bands(string rows, int width, bool mayLackRow)
    {
        var data = Run("Year,Age,q\n" + rows.Replace(' ', '\n'), Cohort + OverBand + ByAgeAndYear);
        Assert.Equal(0.1053605 / width, Expected(data), 6);
        Assert.Equal(mayLackRow, data.Warnings.Any(warning => warning.Contains("taken as [45,55)", StringComparison.Ordinal)));
    }

    [Fact]
    public void Another_countrys_single_years_do_not_hide_that_bands_are_wide()
    {
        const string Keys = "match.age = 'age'\nkeep.land = 'A'\nrates.death = 'q'\ngiven_as = 'risk'";
        Assert.Contains("given_over", Assert.Single(Run("land,age,q\nA,50,.1\nA,52,.2\nB,51,.1\n", Cohort + Keys).Warnings));
    }

    [Fact]
    public void Another_countrys_periods_do_not_stretch_the_last_year()
    {
        const string Keys = "match.period = 'year'\nkeep.land = 'A'\nrates.death = 'r'";
        Assert.Contains("[1997,1999)", Refusal("land,year,r\nA,1997,.1\nA,1998,.1\nB,1997,.1\nB,2002,.1\n", Cohort + Keys));
    }

    [Theory]
    [InlineData("45,.05\n50,.1", "such as 50-54")]
    [InlineData("45,.05\n50,1", "a certain event has no rate")]
    [InlineData("50,\n55,1", "has no figure")]
    public void A_probability_without_a_rate_is_told_from_a_missing_one(string rows, string cause) =>
        Assert.Contains(cause, Refusal("age,q\n" + rows, Cohort + OverBand + "match.age = 'age'"));

    [Theory]
    [InlineData(Risks, "given_over = \"band\"")]
    [InlineData(ByAgeAndYear + "rates.death = 'qx'", "given_as = \"risk\"")]
    [InlineData(ByAgeAndYear + "rates.death = 'mx'\ngiven_as = 'risk'\ngiven_over = 'year'", "given_as = \"rate\"")]
    public void A_life_tables_column_that_may_be_taken_wrongly_is_warned_of(string keys, string remedy) =>
        Assert.Contains(remedy, Assert.Single(Run(Abridged, Cohort + keys).Warnings));

    [Fact]
    public void Survivors_are_not_person_years_and_deaths_are_not_rates()
    {
        const string ByAge = Cohort + "match.age = 'Age'\n";
        Assert.Contains("Lx", Assert.Single(Run("Age dx lx\n50 1 100\n", ByAge + "deaths.death = 'dx'\npopulation = 'lx'").Warnings));

        var deaths = Hmd("Deaths (period 1x1), ", "Age Male\n50 900\n");
        Assert.Contains("counts, not rates", Assert.Single(Run(deaths, ByAge + "rates.death = 'Male'\nper = 100000").Warnings));
    }

    [Fact]
    public void A_cohort_files_years_are_years_of_birth()
    {
        var file = Hmd("Death rates (cohort 1x1), ", "Year Age Male\n1950 50 0.01\n1951 50 0.02\n");
        Assert.Contains("years of birth", Refusal(file, Cohort + ByAgeAndYear + "rates.death = 'Male'"));

        const string ByBirth = Cohort + "match = { age = 'Age', birth_year = 'Year' }\nrates.death = 'Male'";
        var data = Run(file, ByBirth);
        Assert.Equal(0.01, Expected(data), 9);
        Assert.Empty(data.Warnings);
        Assert.Contains("years of death", Assert.Single(Run(file.Replace("cohort", "period"), ByBirth).Warnings));
    }

    [Fact]
    public void Cohort_exposures_do_not_divide_period_deaths()
    {
        scratch.Write("exposures.txt", Hmd("Exposure to risk (cohort 1x1), ", "Year Age Male\n2000 50 100\n"));
        var deaths = Hmd("Deaths (period 1x1), ", "Year Age Male\n2000 50 1\n");
        const string Keys = "deaths.death = 'Male'\npopulation.file = 'exposures.txt'";
        Assert.Contains("exposures.txt is a cohort file", Refusal(deaths, Cohort + ByAgeAndYear + Keys));
    }

    [Fact]
    public void After_a_change_of_territory_the_new_population_is_the_years_own()
    {
        var sizes = Hmd("Population size (1-year)", "Year Age Population Deaths\n2000- 50 100 0\n2000+ 50 200 0\n2001 50 300 0\n");
        scratch.Write("sizes.txt", sizes);
        var deaths = Hmd("Deaths (period 1x1), ", "Year Age Male\n2000 50 4\n2001 50 4\n");
        var data = Run(deaths, Cohort + ByAgeAndYear + "deaths.death = 'Male'\npopulation = { file = 'sizes.txt', column = 'Population' }");

        Assert.Equal(4.0 / 200, Expected(data), 9);
        Assert.Contains("1 January", Assert.Single(data.Warnings));
        Assert.Contains("change of territory", Refusal(sizes, Table + Deaths + "strata = ['Year']"));
    }

    [Theory]
    [InlineData("Single-Year Ages")]
    [InlineData("Single-Year Ages Code")]
    public void An_exports_last_age_code_is_not_open(string column)
    {
        var file = Wonder(Ages, ["47 years|47|1|100", "48 years|48|1|100", "49 years|49|1|100"]);
        Assert.Contains("cover only [47,50)", Refusal(file, Cohort + Counts + $"match.age = '{column}'"));
    }

    [Theory]
    [InlineData(47, true)]
    [InlineData(48, false)]
    public void Time_past_the_last_of_some_single_years_of_age_is_warned_of(int first, bool isPast)
    {
        var data = Run($"age,rate\n{first},0.01\n{first + 1},0.01\n{first + 2},0.02\n", Cohort + "match.age = 'age'\nrates.death = 'rate'");
        Assert.Equal(0.02, Expected(data), 9);
        Assert.Equal(isPast, data.Warnings.Any(warning => warning.Contains("nearest", StringComparison.Ordinal)));
    }

    [Fact]
    public void A_case_older_than_an_exports_last_age_code_is_outside_the_table()
    {
        scratch.Write("cases.csv", "age\n84\n90\n");
        var data = Run(
            Wonder(Ages, ["83 years|83|1|100", "84 years|84|1|90"]),
            Table + "strata = ['Single-Year Ages Code']\n[outcomes.cases]\nfile = 'cases.csv'\nmatch.'Single-Year Ages Code' = 'age'"
        );
        Assert.Equal([0, 1], data.Table.Outcomes[0].Events);
    }

    [Fact]
    public void An_exports_code_1_in_a_table_is_under_one_year()
    {
        scratch.Write("rates.csv", "age,rate\n0,0.01\n1,0.001\n5,0.002\n");
        var data = Run(
            Wonder("Ten-Year Age Groups|Ten-Year Age Groups Code|Deaths|Population", ["< 1 year|1|1|100", "5-14 years|5-14|1|1000"]),
            Table + Deaths + "strata = ['Ten-Year Age Groups Code']\n"
                + "[reference]\nfile = 'rates.csv'\nmatch.'Ten-Year Age Groups Code' = 'age'\nrates.death = 'rate'"
        );
        Assert.Equal(1 + 2, Expected(data), 9);
    }

    [Theory]
    [InlineData("2000|2000|1|100|1000.0", "Sex: Male", null)]
    [InlineData("1995|1995|1|100|1000.0;2005|2005|1|100|1000.0", "Sex: Male", "1995 stand for all of [1995,2005)")]
    [InlineData("2000|2000|1|100|1000.0", "Ten-Year Age Groups: 15-24 years", "only for some ages")]
    [InlineData("2000|2000|1|100|1000.0", "Year/Month: Jan., 2000; Feb., 2000", "part of a year")]
    public void An_export_of_some_years_ages_or_months_is_warned_of(string rows, string query, string? warning)
    {
        var warnings = Run(Wonder(Years, rows.Split(';'), query), Cohort + Counts + "match.period = 'Year Code'").Warnings;
        Assert.Equal(warning is null ? 0 : 1, warnings.Count);
        Assert.All(warnings, text => Assert.Contains(warning!, text));
    }

    [Fact]
    public void An_exports_rates_are_per_what_its_notes_say()
    {
        var file = Wonder(Years, ["2000|2000|1|100|10.0"], "Calculate Rates Per: 1,000");
        const string Keys = Cohort + "match.period = 'Year'\nrates.death = 'Crude Rate'\n";
        Assert.Contains("Set reference.per = 1000,", Refusal(file, Keys + "per = 100000"));
        Assert.Equal(0.01, Expected(Run(file, Keys + "per = 1000")), 9);

        var adjusted = Run(file.Replace("Crude", "Age Adjusted"), Keys.Replace("Crude", "Age Adjusted") + "per = 1000");
        Assert.Contains("standard population", Assert.Single(adjusted.Warnings));
    }

    [Theory]
    [InlineData("2023 (provisional)|2023|M|M|9|100;2024 (provisional and partial)|2024|M|M|2|110", "Show Zero Values: False", "part of a year")]
    [InlineData("2000|2000|M|M|9|100;2000|2000|F|F|9|110;2001|2001|M|M|2|120", "Show Zero Values: False", "zero values shown")]
    [InlineData("2000|2000|M|M|9|100;2000|2000|F|F|9|110;2001|2001|M|M|2|120", "Show Suppressed: False", "suppressed values shown")]
    public void A_table_from_an_export_is_warned_of_for_partial_years_and_hidden_rows(string rows, string query, string warning)
    {
        var file = Wonder("Year|Year Code|Sex|Sex Code|Deaths|Population", rows.Split(';'), query);
        Assert.Contains(warning, Assert.Single(Run(file, Table + Deaths + "strata = ['Year Code', 'Sex']").Warnings));
    }

    [Fact]
    public void A_complete_export_is_a_table_without_warnings()
    {
        var path = Checkout.Shared("formats/rates/wonder/cmf_1968_1978_state_year_sex.txt");
        Assert.Empty(Run(File.ReadAllText(path), Table + Deaths + "strata = ['State', 'State Code', 'Year', 'Gender']").Warnings);
    }

    [Theory]
    [InlineData("'age', 'site'", "0-59,a,1,3,8137;0-59,b,2,1,8137;60+,a,1,7,1863;60+,b,2,2,1863", "every level of site")]
    [InlineData("'age', 'site', 'code'", "0-59,a,1,3,8000;0-59,b,2,1,8000;60+,a,1,7,1000", "every level of site")]
    [InlineData("'age', 'code'", "0-59,a,1,3,8137;0-59,b,2,1,8137", "every level of code")]
    [InlineData("'age'", "0-59,a,1,3,8137;0-59,b,2,1,8137;60+,a,1,7,1863;60+,b,2,2,1863", "Rows with the same strata")]
    [InlineData("'site'", "0-59,north,1,13,800;0-59,south,2,11,300;0-59,country,3,24,1100", "level \"country\"")]
    [InlineData("'age'", "80-84,a,1,3,800;85+,a,1,5,300;85-89,a,1,4,200", "overlap")]
    [InlineData("'age', 'code'", "0-59,a,2000,3,8137;0-59,a,2001,1,8137", null)]
    [InlineData("'age', 'code'", "0-59,a,1,3,1000;0-59,a,2,1,1000", null)]
    [InlineData("'age', 'site'", "0-59,a,1,3,8137;0-59,b,2,1,8137;60+,a,1,7,1863;60+,b,2,2,1864", null)]
    public void Rows_that_count_the_same_persons_twice_are_warned_of(string strata, string rows, string? warning)
    {
        var warnings = Run($"age,site,code,Deaths,Population\n{rows.Replace(';', '\n')}\n", Table + Deaths + $"strata = [{strata}]").Warnings;
        Assert.Equal(warning is null ? 0 : 1, warnings.Count);
        Assert.All(warnings, text => Assert.Contains(warning!, text));
    }

    [Theory]
    [InlineData("50,F,2,2000;60,F,2,2100", 1)]
    [InlineData("50,F,0,3;60,F,0,4", 0)]
    [InlineData("55,F,2,2000;60,F,2,2100", 0)]
    public void A_stratum_whose_lower_bounds_stand_for_wider_bands_is_warned_of_and_a_sparse_one_is_not(string women, int count)
    {
        var file = "age,sex,Deaths,Population\n50,M,1,900\n55,M,1,1000\n60,M,1,1200\n" + women.Replace(';', '\n');
        var warnings = Run(file, Table + Deaths + "strata = ['age', 'sex']").Warnings;
        Assert.Equal(count, warnings.Count);
        Assert.All(warnings, text => Assert.Contains("sex \"F\" has no rows for age 55", text));
    }

    [Fact]
    public void Beside_a_map_a_plain_outcome_is_still_the_cause_of_its_own_name()
    {
        scratch.Write("map.csv", "code,cause\n1,1\n");
        const string Mapped = "outcomes.cause = { column = 'dead', map = { file = 'map.csv', code = 'code', cause = 'cause' } }\n";
        var data = Run("cause,rate\n1,0.01\ndeath,0.02\n", Mapped + Cohort + "cause = 'cause'\nrate = 'rate'");
        Assert.Equal(0.02, data.Table.FindOutcome("death")!.Expected!.Sum(), 9);
    }

    private static string Hmd(string? title, string rows) => title is null ? rows : $"Atlantis, {title}\tLast modified: 01 Jan 2020\n\n{rows}";

    private static string Wonder(string header, string[] rows, string query = "Sex: All") =>
        string.Concat(rows.Select(row => $"|{row}\n").Prepend($"\"Notes\"|{header}\n")).Replace('|', '\t')
        + $"\"---\"\n\"Dataset: synthetic\"\n\"Query Parameters:\"\n\"{query}\"\n\"---\"\n";

    private static double Expected(Tabulation data) => data.Table.Outcomes[0].Expected!.Sum();

    private string Refusal(string file, string study) => Assert.Throws<BadDataException>(() => Run(file, study)).Message;

    private Tabulation Run(string file, string study)
    {
        scratch.Write("file.txt", file);
        var plan = new StudyPlan(StudyText.Parse(study, "study.toml", scratch.Root), new Dictionary<string, MemoryTable>());
        return Tabulator.Run(plan, new() { Threads = 1 }).Data;
    }
}
