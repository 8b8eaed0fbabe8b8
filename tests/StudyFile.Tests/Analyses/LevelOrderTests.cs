using AtRisk.Analyze;
using AtRisk.Tests;

namespace AtRisk.StudyFile.Tests;

public sealed class LevelOrderTests
{
    private const string Ages = "strata = 'a'\nperson_years = 'y'\nevents = { d = 'd' }";

    // Observed 10, 20 and 30 against 10 each: U = 20 and V = 40 on ranks, so the chi-square is 10.
    [Theory]
    [InlineData("<10 mSv", "10-50 mSv", ">50 mSv")]
    [InlineData("0", "0.1-9.9 mg/m3", "10+ mg/m3")]
    [InlineData("<5%", "5-20%", ">20%")]
    [InlineData("(0,0.25]", "(0.25,0.5]", "(0.5,1]")]
    [InlineData("[0,500]", "(500,1e+03]", "(1e+03,Inf]")]
    [InlineData("Q2", "Q9", "Q10")]
    [InlineData("1 low", "2 medium", "3 high")]
    public void A_trend_follows_the_order_that_labels_show(string low, string middle, string high) =>
        Assert.Equal(10, Trend("", low, middle, high).Single().Statistic!.Value, 1e-9);

    [Theory]
    [InlineData("stage IV", "stage V", "stage IX")]
    [InlineData("A", "B", "C")]
    [InlineData("none", "level 1", "level 2")]
    public void A_trend_that_is_asked_for_follows_numerals_and_letters(string low, string middle, string high) =>
        Assert.Equal(10, Trend("; scores = 'rank'", low, middle, high).Single().Statistic!.Value, 1e-9);

    [Theory]
    [InlineData("low", "medium", "high")]
    [InlineData("6 months", "1 year", "2 years")]
    [InlineData("under 10 mSv", "0.5 Sv", "about 1 Sv")]
    public void Labels_that_show_no_order_give_no_trend(string low, string middle, string high)
    {
        Assert.Empty(Trend("", low, middle, high));
        Assert.Contains("show no order", Assert.Single(Trend("; scores = 'rank'", low, middle, high), row => row.Statistic is null).Note);
    }

    [Fact]
    public void A_cohorts_stratum_is_ranked_by_its_bands_although_it_is_listed_as_text()
    {
        const string Study = """
            cohort = { file = 'data.csv', entry = 'from', exit = 'to', date_format = 'years', strata = 'dose' }
            outcomes.d = { column = 'd', values = 1 }
            """;
        const string Persons = "from,to,d,dose\n0,8,1,<10\n0,4,1,10-50\n0,2,1,>50\n";
        AnalysisResult Fit(string term) => Analysed.Study(Study, Persons, $"method = 'poisson'; formula = 'd ~ {term}'");

        Analysed.Close(2, Fit("score(dose)").Rows[0].Estimate);
        Assert.Contains("the table lists dose as 10-50, <10, >50", Fit("score(dose, 5, 30, 75)").Rows[0].Note);
    }

    // Segi's weights at 75, 80 and 85 are 1000, 500 and 500: (2 x 14/5000 + 11/5000 + 2/1000) / 4 = 245 in 100,000.
    [Theory]
    [InlineData("age")]
    [InlineData("alter")]
    public void Single_years_add_up_to_a_standards_bands_whatever_the_column_is_called(string name)
    {
        int[] deaths = [4, 1, 2, 3, 4, 1, 2, 3, 4, 1, 2];
        var csv = $"{name},d,y\n" + string.Concat(deaths.Select((count, k) => $"{75 + k},{count},1000\n"));

        var result = Analysed.Table(csv, Ages.Replace("'a'", $"'{name}'"), $"method = 'direct'; standard = 'segi1960'; over = '{name}'");

        Analysed.Close(245, result.Rows[0].Estimate);
    }

    [Fact]
    public void Numbered_groups_are_not_standardised_as_ages()
    {
        var csv = "a,d,y\n" + string.Concat(Enumerable.Range(1, 18).Select(group => $"{group},{group},1000\n"));

        var refusal = Assert.Throws<BadStudyException>(() => Analysed.Table(csv, Ages, "method = 'direct'; standard = 'segi1960'; over = 'a'"));

        Assert.Contains("numbers of age groups", refusal.Message);
    }

    [Theory]
    [InlineData("40 45 55 60 85", "age,weight\n40,1\n45,1\n50,1\n55,1\n60,1\n85,1\n")]
    [InlineData("40 45 50 55 60", "age,weight\n40,1\n45,1\n55,1\n60,1\n")]
    public void A_skipped_band_is_noticed_on_either_side(string ages, string standard)
    {
        var csv = "a,d,y\n" + string.Concat(ages.Split(' ').Select(age => $"{age},1,1000\n"));

        var result = Analysed.Table(csv, Ages, "method = 'direct'; standard = { file = 'standard.csv' }; over = 'a'", standard);

        Assert.Contains(result.Warnings, warning => warning.Text.Contains("skip 50"));
    }

    private static List<ResultRow> Trend(string keys, string low, string middle, string high) =>
        [
            .. Analysed
                .Table(
                    $"a,e,d\n\"{high}\",10,30\n\"{low}\",10,10\n\"{middle}\",10,20\n",
                    "strata = 'a'\nevents = { d = 'd' }\nexpected = { d = 'e' }",
                    "method = 'smr'; by = 'a'" + keys
                )
                .Rows.Where(row => row.Measure == Measures.Trend),
        ];
}
