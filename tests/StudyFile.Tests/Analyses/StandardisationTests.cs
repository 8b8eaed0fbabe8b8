using static AtRisk.Tests.Analysed;

namespace AtRisk.StudyFile.Tests;

/// <summary>Figures with many digits are those of the published cases in Analyze.Tests; the others are worked beside them.</summary>
public class StandardisationTests
{
    private const string Keys = "strata = ['age']\nperson_years = 'years'\nevents = { death = 'deaths' }";
    private const string TwoAges = "age,deaths,years\n40-49,10,1000\n50-59,30,1000\n";
    private const string TwinKeys = "strata = ['sex', 'age_group']\nperson_years = 'person_years'\nevents = { death = 'deaths' }";
    private const string Direct = "method = 'direct'; per = 1000; ";
    private const string FromFile = Direct + "standard = { file = 'standard.csv' }";

    // Segi gives 6,000 + 6,000 to the forties and 5,000 + 4,000 to the fifties.
    [Fact]
    public void A_built_in_standard_is_summed_into_coarser_bands_and_renormalised_with_a_warning()
    {
        var result = Table(TwoAges, Keys, Direct + "standard = 'segi1960'");
        Close(((12 * 10) + (9 * 30)) / 21.0, result.Row("dsr.ci.gamma").Estimate);
        Assert.Contains("hold 21.0% of segi1960", Assert.Single(result.Warnings).Text);
        Assert.Equal([12 / 21.0, 9 / 21.0], result.Details[0].Columns.Single(column => column.Name == "weight").Numbers!);
    }

    // Segi gives 12,000 to the forties and 20,000 to everyone older.
    [Fact]
    public void Plain_ages_are_lower_bounds_with_an_open_top_and_other_plain_numbers_are_codes()
    {
        const string Plain = "age,deaths,years\n40,10,1000\n50,30,1000\n";
        var ages = Table(Plain, Keys, Direct + "standard = 'segi1960'");
        Close(((12 * 10) + (20 * 30)) / 32.0, ages.Rows[0].Estimate);
        Assert.Contains("read as 50 and over", ages.Warnings[0].Text);
        static string Renamed(string text) => text.Replace("age", "agency", StringComparison.Ordinal);
        Close(20, Table(Renamed(Plain), Renamed(Keys), FromFile + "; over = 'agency'", "agency,weight\n40,1\n45,7\n50,1\n60,7\n").Rows[0].Estimate);
    }

    [Fact]
    public void Every_built_in_standard_has_the_published_weights()
    {
        var published = AtRisk.Tests.Atrisk.ReadCsv(AtRisk.Tests.Checkout.Shared("data/standard_populations.csv"));
        var csv = "age,deaths,years\n" + string.Concat(published.Select(row => $"{row["age_from"]},1,1\n"));
        Assert.All(Analyze.BuiltInStandards.Names, name =>
        {
            var sizes = published
                .Select(row => AtRisk.Tests.Atrisk.Number(row, row.Keys.First(column => column.StartsWith(name, StringComparison.Ordinal))))
                .ToList();
            var result = Table(csv, Keys, Direct + $"standard = '{name}'");
            Assert.Equal(sizes.Select(size => size / sizes.Sum()), result.Details[0].Columns.Single(column => column.Name == "weight").Numbers!);
            Assert.Empty(result.Warnings);
        });
    }

    [Theory]
    [InlineData("age,weight\n50-59,1\n40-49,3\nTotal,4\n")]
    [InlineData("age_from,population\n55,0.5\n40,1\n45,2\n50,0.5\n60,9\n")]
    [InlineData("group,n\n\"[50,60)\",1\n\"[40,50)\",3\n")]
    public void A_file_is_joined_by_key_whatever_its_order_and_labels(string standard) =>
        Close(15, Table(TwoAges, Keys, FromFile, standard).Rows[0].Estimate);

    [Theory]
    [InlineData("age,weight\n40-54,1\n55-59,1\n", "splits the band [40,55)")]
    [InlineData("age,weight\n40-49,1\n", "has no weight for age=50-59")]
    [InlineData("age,weight\n40-49,1\n50-54,1\n", "covers only part of the age band \"50-59\"")]
    [InlineData("age,weight\n40-49,1\n40-44,1\n50-59,1\n", "overlap")]
    [InlineData("age,a,b\n40-49,1,1\n50-59,1,1\n", "which column of standard.csv holds the weights")]
    public void A_standard_that_does_not_fit_the_study_is_refused(string standard, string message) =>
        Assert.Contains(message, Assert.Throws<BadStudyException>(() => Table(TwoAges, Keys, FromFile, standard)).Message);

    [Theory]
    [InlineData("age,weight\n40-49,1\n40-49,1\n", "line 3, column \"age\": \"40-49\" is there twice")]
    [InlineData("age,weight\n40-49,-1\n", "line 2, column \"weight\": the value is missing or negative")]
    public void A_bad_row_of_a_standard_is_located(string standard, string message) =>
        Assert.Contains(message, Assert.Throws<BadDataException>(() => Table(TwoAges, Keys, FromFile, standard)).Message);

    [Fact]
    public void Breaks_that_split_a_band_are_refused_before_the_cohort_is_read()
    {
        const string Cohort =
            "[cohort]\nfile = 'absent.csv'\nbirth = 'b'\nentry = 'e'\nexit = 'x'\n[outcomes.death]\ncolumn = 's'\nvalues = [1]\n[scales.age]\norigin = 'birth'\nbreaks = [40, 52, 60]";
        Assert.Contains(
            "\"[40,52)\" splits the band [50,55) of who2000",
            Assert.Throws<BadStudyException>(() => Study(Cohort, "", Direct + "standard = 'who2000'")).Message
        );
    }

    [Fact]
    public void Rates_can_be_standardised_over_age_and_sex_together()
    {
        const string Csv = "age,sex,deaths,years\n40-49,F,1,100\n40-49,M,2,100\n50-59,F,3,100\n50-59,M,8,100\n";
        var keys = Keys.Replace("['age']", "['age', 'sex']", StringComparison.Ordinal);
        Close(
            (40 + 60 + 60 + 80) / 10.0,
            Table(Csv, keys, FromFile + "; over = ['age', 'sex']", "sex,age,weight\nm,50-59,1\nf,50-59,2\nm,40-49,3\nf,40-49,4\n").Rows[0].Estimate
        );
        var shared = Table(Csv, keys, Direct + "standard = 'segi1960'; over = ['age', 'sex']");
        Close(((12 * 15) + (9 * 55)) / 21.0, shared.Rows[0].Estimate);
        Assert.Contains(shared.Warnings, warning => warning.Text.Contains("shared equally among the levels of sex", StringComparison.Ordinal));
    }

    [Fact]
    public void Groups_are_compared_by_the_ratio_and_difference_of_their_standardised_rates()
    {
        var result = Table(Published("danish_twins"), TwinKeys, "method = 'direct'; by = ['sex']; standard = 'internal'; per = 1");
        Close(0.0831554596534844, result.Row("dsr.ci.gamma", "sex=male").Estimate);
        Close(1.33014088778506, result.Row("dsr.ratio", "sex=male").Lower);
        Close(5.44341517663536, result.Row("dsr.test.z", "sex=male").Statistic);
        Close(0.0831554596534844 / (675 / (4547.3 + 5714.3)), result.Row("cmf.ci", "sex=male").Estimate);
    }

    [Fact]
    public void A_weighted_stratum_without_time_leaves_that_groups_rate_empty_unless_only_common_strata_are_used()
    {
        const string Csv = "sex,age_group,deaths,person_years\nF,40-49,1,100\nF,50-59,3,100\nM,40-49,2,100\n";
        var result = Table(Csv, TwinKeys, Direct + "by = ['sex']; standard = 'internal'");
        Assert.NotNull(result.Row("dsr.ci.gamma", "sex=F").Estimate);
        Assert.StartsWith("no person-time in age_group=50-59", result.Row("dsr.estimate", "sex=M").Note);
        Close(2, Table(Csv, TwinKeys, Direct + "by = ['sex']; standard = 'internal'; common_strata = true").Row("dsr.ratio", "sex=M").Estimate);
    }

    [Fact]
    public void A_standard_with_rates_gives_the_cmf_and_indirect_rates()
    {
        var csv = Published("vanbelle_15_3_cancer_black_white_males");
        const string Men = "strata = ['age_group']\nperson_years = 'population'\nevents = { cancer = 'cases' }";
        var result = Table(
            csv,
            Men,
            "method = 'indirect'; standard = { file = 'standard.csv', weight = 'reference_population', events = 'reference_cases' }",
            csv
        );
        Close(7474.17287868427, result.Row("isr.estimate").Expected);
        Close(13.3401214005473, result.Row("smr.var.ref").Statistic);

        // The standard's crude rate is (3 x 5 + 20)/4, and the study expects 5 + 20 events.
        const string Rates = "standard = { file = 'standard.csv', rate = 'rate', per = 1000 }; per = 1000";
        const string Standard = "age,weight,rate\n40-49,3,5\n50-59,1,20\n";
        Close(15 / 8.75, Table(TwoAges, Keys, "method = 'direct'; " + Rates, Standard).Row("cmf.ci").Estimate);
        Close(40 / 25.0 * 8.75, Table(TwoAges, Keys, "method = 'indirect'; " + Rates, Standard).Row("isr.estimate").Estimate);
    }

    [Fact]
    public void Indirect_rates_can_use_the_studys_own_rates()
    {
        const string Infants = "strata = ['sex', 'smoker', 'birthweight_lb']\nperson_years = 'infants'\nevents = { crease = 'cases' }";
        var result = Table(
            Published("vanbelle_15_12_simian_crease"),
            Infants,
            "method = 'indirect'; by = ['smoker']; over = ['sex', 'birthweight_lb']; standard = 'internal'; per = 1"
        );
        Close(0.0808591070083123, result.Row("isr.estimate", "smoker=1").Estimate);
    }

    [Fact]
    public void Binomial_errors_take_the_years_of_observation()
    {
        // 100 persons in each stratum for 10 years: sqrt(0.1 x 0.9 + 0.3 x 0.7)/10, over 2 strata and 10 years.
        Close(
            1000 * Math.Sqrt(0.3) / 10 / 20,
            Table(TwoAges, Keys, Direct + "standard = 'internal'; variance = 'binomial'; years = 10").Row("dsr.ci.log").Se
        );
        Close(
            1000 * Math.Sqrt(0.2 * 0.8 / 200) / 10,
            Table(TwoAges, Keys, "method = 'rates'; variance = 'binomial'; years = 10").Row("rate.se.binomial").Se
        );
    }
}
