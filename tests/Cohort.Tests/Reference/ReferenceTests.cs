using System.Globalization;
using AtRisk.Aggregate;
using AtRisk.Ingest;
using AtRisk.Lexis;
using AtRisk.StudyFile;
using AtRisk.Tests;

namespace AtRisk.Cohort.Tests;

public sealed class ReferenceTests : IDisposable
{
    private const string ByAge = "match = { age = 'age' }\nrates = { lung = 'rate' }\n";
    private const string ByAgeAndYear = "match = { age = 'age', period = 'year' }\nrates = { lung = 'rate' }\n";
    private const string Bounds = "age,year,rate\n40,1950,1\n50,1950,2\n40,1955,3\n50,1955,4\n";
    private const string LongForm = "age,cause,rate\n40,01,1\n40,2,2\n40,3,4\n50,01,8\n50,2,16\n";
    private const string BySex = "{ sex = { M = 'Male', F = 'Female' } }";

    private readonly Scratch scratch = new();
    private IReadOnlyList<string> warnings = [];

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void With_lower_bounds_the_top_age_is_open_and_the_last_period_is_as_wide_as_the_one_before()
    {
        var rates = Load(Bounds, ByAgeAndYear + "per = 1000");
        Assert.Equal([40, 50], rates.Keys[0].Breaks!);
        Assert.Equal([1950, 1955, 1960], rates.Keys[1].Breaks!);
        Assert.Equal([0.001], At(rates, 49, 1954));
        Assert.Equal([0.004], At(rates, 105, 1959));
    }

    [Theory]
    [InlineData(39, 1950, "age [39,40), period [1950,1955)", 1)]
    [InlineData(55, 1960, "age [50,Inf), period [1960,1961)", 4)]
    public void A_cell_beyond_the_bands_is_an_error_unless_the_edge_is_reused(int age, int year, string cell, double nearest)
    {
        Says(() => At(Load(Bounds, ByAgeAndYear), age, year), cell, "reference.beyond");
        Assert.Equal(nearest, Load(Bounds, ByAgeAndYear + "beyond = 'nearest'").At(Cell(age, year), out var reused)[0]);
        Assert.True(reused);
    }

    [Fact]
    public void A_gap_between_bands_is_a_missing_rate_even_when_edges_are_reused() =>
        Says(() => At(Load("age,rate\n40-44,1\n50-54,2\n", ByAge + "beyond = 'nearest'"), 47), "rate of lung for age [45,50)");

    [Fact]
    public void A_year_that_the_chosen_rows_lack_is_not_covered_by_the_year_before()
    {
        var rates = Load(
            "state,year,rate\nA,2000,1\nA,2002,1\nB,2001,1\n",
            "match = { period = 'year' }\nrates = { lung = 'rate' }\nkeep = { state = 'a' }"
        );
        Says(() => At(rates, 2001), "period [2001,2002)");
    }

    [Fact]
    public void A_skipped_lower_bound_is_warned_of()
    {
        Load("age,rate\n40,.1\n45,.1\n55,.1\n60,.1\n65,.1\n", ByAge);
        Assert.Contains("skip 50", Assert.Single(warnings));
        Load("age,rate\n0,.1\n1,.1\n5,.1\n10,.1\n15,.1\n25,.1\n35,.1\n", ByAge);
        Assert.Empty(warnings);
    }

    [Fact]
    public void Each_period_may_have_age_bands_of_its_own()
    {
        var rates = Load("age,year,rate\n85+,1950,1\n85-89,1955,2\n90+,1955,3\n", ByAgeAndYear);
        Assert.Equal([1.0, 1, 2, 3], [.. At(rates, 86, 1950), .. At(rates, 95, 1950), .. At(rates, 86, 1955), .. At(rates, 95, 1955)]);
    }

    [Theory]
    [InlineData("")]
    [InlineData(".")]
    [InlineData("Suppressed")]
    public void A_missing_rate_is_an_error_only_when_a_cell_needs_it(string figure)
    {
        var rates = Load($"age,rate\n40,1\n50,{figure}\n", ByAge);
        Assert.Equal([1], At(rates, 45));
        Says(() => At(rates, 55), "age [50,Inf)", "line 3, column \"rate\"");
    }

    [Theory]
    [InlineData("age,sex,rate,other\n40,M,1,5\n40,F,2,6\n50,M,1,7\n", "Column \"sex\" tells them apart")]
    [InlineData("age,rate\n40-49,1\n45-49,2\n", "\"40-49\" and \"45-49\" overlap")]
    [InlineData("age,rate\n40,1\n40,1\n", "Remove one")]
    public void Two_rows_for_one_cell_are_named_with_what_tells_them_apart(string file, string remedy) =>
        Says(() => Load(file, ByAge), "line 2 and", "line 3 are both", remedy);

    [Theory]
    [InlineData("age,rate\n40,1\n4O,1\n", "line 3, column \"age\": \"4O\" is not a band")]
    [InlineData("age,rate\n40,-1\n", "line 2, column \"rate\": -1 is negative")]
    [InlineData("age,rate\n40,many\n", "line 2, column \"rate\"")]
    [InlineData("age,rate\nTotal,1\n", "no row")]
    public void A_bad_row_is_located(string file, string message) => Says(() => Load(file, ByAge), message);

    [Fact]
    public void Levels_match_in_any_case_as_numbers_or_through_codes()
    {
        var rates = Load("sex,rate\nMale,1\n02,2\n", "match = { sex = 'sex' }\nrates = { lung = 'rate' }\ncodes = { sex = { M = 'male' } }");
        Assert.Equal([1.0, 1, 2], [.. At(rates, "m"), .. At(rates, "MALE"), .. At(rates, "2")]);
        Says(() => At(rates, "F"), "no sex \"F\", only Male, 02", "reference.codes.sex");
    }

    [Fact]
    public void The_rates_of_an_outcomes_causes_add_up()
    {
        var rates = Load(
            LongForm,
            "match = { age = 'age' }\ncause = 'cause'\nrate = 'rate'\ncauses = { lung = [1, 2] }",
            [new("third", ["3"]), new("unknown", ["9"])]
        );
        Assert.Equal(["lung", "third"], rates.Outcomes);
        Assert.Equal([3, 4], At(rates, 45));
        Assert.Contains(warnings, warning => warning.Contains("unknown (cause 9)", StringComparison.Ordinal));
        Says(() => At(rates, 55), "rate of third for age [50,Inf)", "cause \"3\"");
    }

    [Fact]
    public void In_long_form_an_outcome_is_the_cause_of_its_own_name()
    {
        const string Keys = "cause = 'cause'\nrate = 'rate'";
        Assert.Equal([2], At(Load("cause,rate\nheart,1\nLung,2\n", Keys)));
        Says(() => Load("cause,rate\nheart,1\n", Keys), "no row has \"lung\"", "reference.causes");
    }

    [Fact]
    public void Deaths_are_divided_by_their_population()
    {
        var rates = Load("age,d,n\n40,5,1000\n50,0,0\n", "match = { age = 'age' }\ndeaths = { lung = 'd' }\npopulation = 'n'");
        Assert.Equal([0.005], At(rates, 40));
        Says(() => At(rates, 50), "line 3, column \"n\" has \"0\"");
    }

    [Fact]
    public void A_population_in_its_own_file_is_joined_by_cell()
    {
        scratch.Write("people.csv", "age,Female,Male\n\"[50,60)\",400,800\n\"[40,50)\",100,200\n");
        var rates = Load(
            "age,Male,Female\n40-49,1,2\n50-59,2,4\n60-69,1,1\n",
            $"match = {{ age = 'age' }}\ndeaths.lung = {BySex}\npopulation = {{ file = 'people.csv' }}"
        );
        Assert.Equal([0.005, 0.01], [.. At(rates, 45, "M"), .. At(rates, 55, "F")]);
        Says(() => At(rates, 65, "M"), "people.csv has no row");
    }

    [Fact]
    public void The_digest_follows_the_rates_and_not_their_file()
    {
        var digest = Load(Bounds, ByAgeAndYear).Digest;
        Assert.Equal(digest, Load("rate,year,age\n4,1955-59,50+\n3,1955-59,40-49\n2,1950-54,50+\n1,1950-54,40-49\n", ByAgeAndYear).Digest);
        Assert.NotEqual(digest, Load("age,year,rate\n40,1950,2\n50,1950,1\n40,1955,3\n50,1955,4\n", ByAgeAndYear).Digest);
    }

    [Theory]
    [InlineData("20", "", "too high")]
    [InlineData("0.0002", "per = 100000", "too low")]
    [InlineData("20", "per = 100000", null)]
    [InlineData("0.0002", "", null)]
    public void Rates_in_the_wrong_unit_are_warned_of(string rate, string per, string? warning)
    {
        Load($"age,rate\n40,{rate}\n", ByAge + per);
        Assert.Equal(warning is null ? 0 : 1, warnings.Count);
        Assert.All(warnings, text => Assert.Contains(warning!, text));
    }

    [Theory]
    [InlineData("match = { agee = 'age' }\nrates = { lung = 'rate' }", "Did you mean \"age\"")]
    [InlineData("rates = { lungs = 'rate' }", "no outcome \"lungs\"")]
    [InlineData("rates = 'rate'", "rates = { lung =")]
    [InlineData("rate = 'rate'", "reference.rate needs reference.cause")]
    [InlineData("deaths = { lung = 'd' }", "has no population")]
    [InlineData("deaths = { lung = 'd' }\npopulation = 'n'\nper = 1000", "reference.per cannot be used")]
    [InlineData("match = { sex = 'sex' }\nrates.lung = " + BySex, "also in reference.match")]
    [InlineData("rates.lung = { M = 'Male', F = 'Female' }", "neither a column")]
    [InlineData(ByAge + "codes = { sex = { M = 'Male' } }", "not for a stratum that the rates vary by")]
    public void A_fault_in_the_section_is_found_before_the_file_is_read(string keys, string message) =>
        Assert.Contains(message, Assert.Throws<BadStudyException>(() => LoadFile("absent.csv", keys)).Message);

    [Fact]
    public void A_Human_Mortality_Database_file_is_read_as_downloaded()
    {
        var rates = LoadFile(
            Checkout.Shared("formats/rates/hmd/Canada_Mx_5x1.txt"),
            $"match = {{ age = 'Age', period = 'Year' }}\nrates.lung = {BySex}"
        );
        Assert.Equal([0.138250, 0.008218, 1.120972], [.. At(rates, 0, 1921, "M"), .. At(rates, 4, 1921, "F"), .. At(rates, 115, 2011, "F")]);
        Says(() => At(rates, 115, 2011, "M"), "age [110,Inf), period [2011,2012), sex M", "column \"Male\"");
        Assert.Empty(warnings);
    }

    [Fact]
    public void A_WONDER_export_is_read_without_its_totals_and_notes()
    {
        var path = Checkout.Shared("formats/rates/wonder/cmf_1968_1978_state_year_sex.txt");
        const string Keys = "match = { period = 'Year', sex = 'Gender Code' }\nrates = { lung = 'Crude Rate' }\nper = 100000\n";
        Assert.Equal([7.0 / 100000], At(LoadFile(path, Keys + "keep = { State = 'Alaska' }"), 1968, "F"));
        Says(() => LoadFile(path, Keys), "Column \"State\" tells them apart");
        Says(() => LoadFile(path, Keys + "keep = { State = 'Alaksa' }"), "\"Alaska\"");
    }

    [Theory]
    [InlineData("Single-Year Ages")]
    [InlineData("Single-Year Ages Code")]
    public void WONDER_ages_without_a_population_have_no_rate(string column)
    {
        var rates = LoadFile(
            Checkout.Shared("formats/rates/wonder/ucd_single_year_age_US_white_male.txt"),
            $"match = {{ age = '{column}' }}\ndeaths = {{ lung = 'Deaths' }}\npopulation = 'Population'"
        );
        Assert.Equal([26758.0 / 5199848, 2061.0 / 5233007], [.. At(rates, 0), .. At(rates, 1)]);
        Says(() => At(rates, 101), "age [100,Inf)", "Not Applicable");
    }

    [Fact]
    public void An_unreliable_WONDER_rate_points_to_the_counts()
    {
        var keys =
            "match = { age = 'Ten-Year Age Groups', period = 'Year' }\nper = 1e5\nrate = 'Crude Rate'\ncause = 'Injury Mechanism & All Other Leading Causes'\ncauses.lung = ['Drowning', 'Cut/Pierce']";
        Says(
            () => At(LoadFile(Checkout.Shared("formats/rates/wonder/ucd_year_age10_cause.txt"), keys), 2, 1999),
            "\"Unreliable\"",
            "reference.deaths"
        );
    }

    [Fact]
    public void The_NIOSH_rates_are_read_as_they_are()
    {
        var keys =
            "match = { age = 'ageCat', period = 'CPCat', sex = 'gender' }\nkeep = { race = 'W' }\ncause = 'minor'\nrate = 'rate'\ncauses.lung = [1, 2]";
        var rates = LoadFile(
            Checkout.Shared("data/niosh/us_119ucod_rates.csv.gz"),
            keys,
            [.. Enumerable.Range(1, 119).Select(k => new MappedOutcome($"minor{k}", [$"{k}"]))]
        );
        Assert.Equal(120, rates.Outcomes.Count);
        Assert.Equal([0.000000776790905 + 0.000000497146179, 0.000000776790905, 0.000000497146179, 0], At(rates, 17, 1962, "M")[..4]);
        Assert.Empty(warnings);
    }

    private static void Says(Action action, params string[] parts)
    {
        var message = Assert.Throws<BadDataException>(action).Message;
        Assert.All(parts, part => Assert.Contains(part, message));
    }

    // A number is the year of age or of the calendar that starts there.
    private static ReferenceCoordinate[] Cell(params object[] cell) =>
        [
            .. cell.Select(value =>
                value is int from
                    ? new ReferenceCoordinate(null, new Band(from, from + 1))
                    : new(Convert.ToString(value, CultureInfo.InvariantCulture), default)
            ),
        ];

    private static double[] At(ReferenceRates rates, params object[] cell) => rates.At(Cell(cell), out _).ToArray();

    private ReferenceRates Load(string file, string keys, IReadOnlyList<MappedOutcome>? mapped = null) =>
        LoadFile(scratch.Write("rates.csv", file), keys, mapped);

    private ReferenceRates LoadFile(string path, string keys, IReadOnlyList<MappedOutcome>? mapped = null)
    {
        var study = new Section(StudyText.Parse($"[reference]\nfile = '{path}'\n{keys}", "study.toml", scratch.Root));
        VariableShape[] variables =
        [
            new("age", VariableKind.Age, []),
            new("period", VariableKind.Calendar, []),
            new("sex", VariableKind.Stratum, null),
        ];
        var plan = ReferencePlan.Read(study.Child("reference")!, new(variables, ["lung"], [], []), new Dictionary<string, MemoryTable>());
        study.Finish();
        var (rates, summary) = RateGrid.Read(plan, mapped ?? []);
        warnings = summary.Warnings;
        return rates;
    }
}
