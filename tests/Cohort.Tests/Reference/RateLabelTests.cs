using AtRisk.Tests;

namespace AtRisk.Cohort.Tests;

public sealed class RateLabelTests
{
    private const string ByAge = "scales.age = { origin = 'birth', breaks = [0, inf] }\n";

    private static readonly string Numbered = "age,rate|" + string.Join('|', Enumerable.Range(1, 18).Select(group => $"{group},0.01"));

    [Theory]
    [InlineData("error")]
    [InlineData("nearest")]
    public void Numbered_age_groups_are_never_given_to_adults_as_ages(string beyond)
    {
        using var study = Study(ByAge, "age = 'age'", "1,1950,2000,2010,D", Numbered);

        Assert.Contains("numbers of age groups", study.Refusal($"reference.beyond={beyond}"));
    }

    [Fact]
    public void Ages_that_could_be_numbered_groups_are_warned_of_until_they_are_labelled()
    {
        using var bare = Study(ByAge, "age = 'age'", "1,1990,1992,2002,A", Numbered);
        using var labelled = Study(ByAge, "age = 'age'", "1,1990,1992,2002,D", Numbered.Replace("|18,", "|18+,"));

        Assert.Contains(bare.Tabulate().Warnings, warning => warning.Contains("numbers of age groups"));
        Assert.Empty(labelled.Tabulate().Warnings);
        Assert.Equal(0.1, labelled.Tabulate().Table.Outcomes[0].Expected![0], 1e-12);
    }

    [Theory]
    [InlineData("Year")]
    [InlineData("Year Code")]
    public void A_partial_year_has_no_rate(string column)
    {
        using var study = Study(
            "scales.period = { origin = 'calendar', breaks = [2023, 2025] }\n",
            $"period = '{column}'",
            "1,1950,2023,2024.5,D",
            "Notes,Year,Year Code,rate|,2023 (provisional),2023,0.01|,2024 (provisional and partial),2024,0.0025"
        );

        Assert.Contains("partial year", study.Refusal());
        Assert.Equal(0.01, study.Tabulate("time.end=2024").Table.Outcomes[0].Expected![0], 1e-12);
    }

    [Theory]
    [InlineData("40,50,55,60,65", "skip 45")]
    [InlineData("40,45,55,60,65", "skip 50")]
    [InlineData("40,45,50,55,65", "skip 60")]
    public void A_skipped_band_is_noticed_anywhere_in_the_column(string bounds, string warning)
    {
        using var study = Study(
            ByAge,
            "age = 'age'",
            "1,1950,2000,2010,D",
            "age,rate|" + string.Join('|', bounds.Split(',').Select(age => $"{age},0.05"))
        );

        Assert.Contains(warning, Assert.Single(study.Tabulate().Warnings));
    }

    [Fact]
    public void A_remedy_does_not_guess_which_code_is_which()
    {
        using var study = Study("", "status = 'sex'", "1,1950,2000,2010,F", "sex,rate|1,0.02|2,0.01");

        Assert.EndsWith("reference.codes.status = { \"F\" = \"...\" }", study.Refusal("cohort.strata=status"));
    }

    [Theory]
    [InlineData(2012, true)]
    [InlineData(2040, false)]
    public void The_nearest_rates_are_offered_only_where_they_are_near(int entry, bool offered)
    {
        var scale = "scales.period = { origin = 'calendar', breaks = [2000, 2100] }\n";
        using var study = Study(scale, "period = 'year'", $"1,1950,{entry},{entry + 1},D", "year,rate|2000,0.01|2005,0.01");

        Assert.Equal(offered, study.Refusal("scales.period.breaks=[2000, 2030, 2100]").Contains("nearest"));
    }

    private static SmallStudy Study(string scale, string match, string person, string rates) =>
        new(
            $"{SmallStudy.Years}\n{scale}reference = {{ file = 'rates.csv', match = {{ {match} }}, rates = {{ death = 'rate' }} }}",
            SmallStudy.Header + person,
            ("rates.csv", rates)
        );
}
