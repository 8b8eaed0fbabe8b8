using AtRisk.Tests;

namespace AtRisk.Cohort.Tests;

/// <summary>Rates and grouped data in the layouts of cancer registries and life tables. Figures are worked by hand.</summary>
public sealed class RegistryTableTests
{
    private const string Person = SmallStudy.Header + "1,1950,1998,2003,D";
    private const string Aged = SmallStudy.Years + "scales.age = { origin = 'birth', breaks = [0, inf] }\n";
    private const string Population = "age,year,py|0-49,2000,100|50+,2000,50|0-49,2001,110|50+,2001,60";

    // Two years before age 50, and three after it.
    [Theory]
    [InlineData("age,r|10,0.01|11,0.02", "codes = { age = 'five-year' }", 0.08)]
    [InlineData("age,r|10,0.01|11,0.02", "codes = { age = 'seer' }", 0.08)]
    [InlineData("age,r|1,0.01|2,0.02", "codes = { age = { 1 = '0-49', 2 = '50+' } }", 0.08)]
    [InlineData("a0,a50|0.01,0.02", "stack = { r = 'a{age}' }", 0.08)]
    [InlineData("age,r|0,0.5|50,0.25", "given_as = 'survival'", 8 * 0.6931471805599453)]
    [InlineData("age,r|0,500|50,750", "given_as = 'risk', per = 1000", 8 * 0.6931471805599453)]
    public void Reference_rates_are_read_as_the_study_says(string rates, string keys, double expected)
    {
        using var study = new SmallStudy(
            Aged + $"reference = {{ file = 'r.csv', match = {{ age = 'age' }}, rates = {{ death = 'r' }}, {keys} }}",
            Person,
            ("r.csv", rates)
        );

        Assert.Equal(expected, study.Tabulate().Table.Outcomes[0].Expected!.Sum(), 12);
    }

    [Fact]
    public void Long_form_and_a_list_of_cases_give_the_wide_table()
    {
        const string Table = "table = { file = 'persons.csv', strata = ['age', 'year'], person_years = 'py'";
        using var longForm = new SmallStudy(
            Table + ", cause = 'site', count = 'n', causes = { lung = ['C33', 'C34'] } }",
            "age,year,py,site,n|0-49,2000,100,C34,1|0-49,2000,100,C50,1|50+,2000,50,C34,0|0-49,2001,110,C34,0|50+,2001,60,C33,1|50+,2001,60,C34,1"
        );
        using var listed = new SmallStudy(
            Table + " }\noutcomes.lung = { file = 'c.csv', column = 'site', icd = ['C33-C34'], match = { age = 'age', year = 'seen' } }",
            Population,
            ("c.csv", "age,seen,site|49.9,2000-12-31,C34.1|50,2001-01-01,C33|97,2001-05-01,C34|30,2000-02-02,C50|60,2002-01-01,C34")
        );
        string[] wide = ["0-49 2000 100 1", "50+ 2000 50 0", "0-49 2001 110 0", "50+ 2001 60 2"];

        Assert.Equal(wide, longForm.Rows());
        Assert.Equal(wide, listed.Rows());
        Assert.Equal(new(4, 3, 1), listed.Tabulate().Ledger.Events[0].Count);
    }

    // Rates 0.01 and 0.04 with equal weights give 0.025, and 4 events over the 3 of known age raise it by a third.
    [Fact]
    public void Cases_of_unknown_age_raise_a_standardised_rate() =>
        Analysed.Close(
            0.025 * 4 / 3,
            Analysed
                .Table(
                    "age,py,n\n0-49,100,1\n50+,50,2\n99,0,1\n",
                    "strata = ['age']\nperson_years = 'py'\nevents = { ill = 'n' }\nunknown = { age = [99] }",
                    "method = 'direct'; per = 1; standard = { file = 'standard.csv' }",
                    "age,weight\n0-49,1\n50+,1\n"
                )
                .Rows[0]
                .Estimate
        );
}
