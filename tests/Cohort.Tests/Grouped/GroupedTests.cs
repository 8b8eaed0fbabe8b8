using AtRisk.Aggregate;
using AtRisk.Ingest;
using AtRisk.StudyFile;
using AtRisk.Tests;

namespace AtRisk.Cohort.Tests;

public sealed class GroupedTests : IDisposable
{
    private const string Keys = "strata = ['age']\nperson_years = 'years'\nevents = { death = 'deaths' }\n";
    private const string Reference = "[reference]\nfile = 'rates.csv'\nper = 1000\nmatch = { age = 'age' }\nrates = { death = 'rate' }\n";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Rows_stay_in_file_order_and_other_numeric_columns_are_kept()
    {
        var data = Tabulate("age,score,remark,deaths,years\n10,1.5,a,3,100.5\n2,,7,0,0\n,3,b,4,50\n", Keys);
        var age = Assert.Single(data.Table.Variables);
        Assert.Equal(["2", "10", Variable.MissingLabel], age.Labels);
        Assert.Equal([1, 0, 2], age.Codes);
        Assert.Equal([3, 0, 4], data.Table.Outcomes[0].Events);
        Assert.Equal([1.5, double.NaN, 3], Assert.Single(data.Table.Numbers).Values);
        Assert.Equal(
            (3, new Flow<double>(150.5, 150.5, 0), new Flow<long>(7, 7, 0)),
            (data.Ledger.Used, data.Ledger.PersonYears, data.Ledger.Events[0].Count)
        );
    }

    [Fact]
    public void Labels_that_are_all_bands_go_in_band_order() =>
        Assert.Equal(
            ["<1", "1-4", "10-14", "85+"],
            Tabulate("age,deaths,years\n85+,1,1\n10-14,1,1\n<1,1,1\n1-4,1,1\n", Keys).Table.Variables[0].Labels
        );

    [Fact]
    public void Observed_and_expected_counts_need_no_person_time()
    {
        var table = Tabulate("o,e\n5,2.5\n", "events = { death = 'o' }\nexpected = { death = 'e' }").Table;
        Assert.False(table.HasPersonTime);
        Assert.Equal([2.5], table.Outcomes[0].Expected!);
    }

    [Theory]
    [InlineData("1,-1,10", "\"deaths\": the count -1 is negative")]
    [InlineData("1,1.5,10", "\"deaths\": 1.5 is not a count")]
    [InlineData("1,,10", "\"deaths\": the count is missing")]
    [InlineData("1,2,0", "\"deaths\": 2 events in no person-time")]
    [InlineData("1,2,-3", "\"years\": the person-time -3 is negative")]
    public void A_bad_figure_is_located(string row, string message) =>
        Assert.Contains(
            "line 3, column " + message,
            Assert.Throws<BadDataException>(() => Tabulate($"age,deaths,years\n0,1,1\n{row}\n", Keys)).Message
        );

    [Theory]
    [InlineData("40-49", "50+", "40,1\n50,2")]
    [InlineData("40", "50", "40-49,1\n50+,2")]
    [InlineData("40-44", "60-64", "40-49,1\n50+,2")]
    [InlineData("young", "old", "OLD,2\nYoung,1")]
    [InlineData("1", "2", "01,1\n02,2")]
    public void Each_row_takes_the_rate_of_the_band_or_level_that_holds_it(string first, string second, string rates)
    {
        scratch.Write("rates.csv", $"age,rate\n{rates}\n");
        Assert.Equal([1, 6], Tabulate($"age,deaths,years\n{first},1,1000\n{second},1,3000\n", Keys + Reference).Table.Outcomes[0].Expected!);
    }

    [Theory]
    [InlineData("40-59", "spans several")]
    [InlineData("3", "no age \"3\"")]
    public void A_row_without_one_rate_of_its_own_is_an_error(string age, string reason)
    {
        scratch.Write("rates.csv", "age,rate\n1,1\n2,1\n40,1\n50,2\n");
        var message = Assert.Throws<BadDataException>(() => Tabulate($"age,deaths,years\n{age},1,1000\n", Keys + Reference)).Message;
        Assert.Contains(reason, message);
        Assert.Contains("table.csv, line 2", message);
    }

    // Hanley's exercise on Danish twins, part 1 (iii): two thirds of the time in 2000-2004, then a third one age band up in 2005-2007.
    [Fact]
    public void Cohort_shares_give_the_expected_deaths_of_the_Danish_twins()
    {
        scratch.Write(
            "rates.csv",
            """
            years,age,female,male
            2000-2004,70-74,0.02666,0.03972
            2000-2004,75-79,0.04179,0.06586
            2000-2004,80-84,0.06923,0.10584
            2000-2004,85-89,0.1197,0.16773
            2005-2007,70-74,0.02359,0.03468
            2005-2007,75-79,0.03934,0.05815
            2005-2007,80-84,0.06559,0.09622
            2005-2007,85-89,0.11462,0.15808
            """
        );
        var data = Tabulate(
            "sex,age,deaths,years\nF,70-74,66,2244.2\nF,75-79,76,1706.9\nF,80+,185,1763.2\nM,70-74,95,2264.6\nM,75-79,111,1362.6\nM,80+,142,920.1\n",
            """
            strata = ['sex', 'age']
            person_years = 'years'
            events = { death = 'deaths' }
            cohort_shares = { shares = [2, 1], age = 'age', period = 'years', periods = ['2000-2004', '2005-2007'] }
            [reference]
            file = 'rates.csv'
            match = { age = 'age' }
            rates.death = { sex = { F = 'female', M = 'male' } }
            """
        );
        double[] published = [69.3158573333333, 84.8727576666667, 148.743552, 103.862104666667, 103.530348, 113.405392];
        Assert.Equal(published, data.Table.Outcomes[0].Expected!, (a, b) => Math.Abs(a - b) < 1e-9);
        Assert.Contains("80+ is taken to start in [80,85)", Assert.Single(data.Warnings));

        // Observed, expected, SMR, its limits, the score statistic, its square and p: for all ages, and for those under 80.
        AssertSmr(
            [0, 1, 2, 3, 4, 5],
            675,
            623.730011666667,
            1.08219900818358,
            1.00208792125419,
            1.16701054971535,
            2.05288630727174,
            4.21434219058378,
            0.040083605317536
        );
        AssertSmr(
            [0, 1, 3, 4],
            348,
            361.581067666667,
            0.962439771102212,
            0.863965355954995,
            1.06906290581286,
            -0.714218461142211,
            0.510108010236348,
            0.475092103018764
        );

        void AssertSmr(int[] rows, params double[] figures)
        {
            var deaths = data.Table.Outcomes[0];
            var found = Analyze.Calc.Smr(rows.Sum(row => deaths.Events[row]), rows.Sum(row => deaths.Expected![row]), new() { Tests = ["score"] });
            var (smr, test) = (found[0], found.First(figure => figure.Statistic is not null));
            double?[] ours =
            [
                smr.Events,
                smr.Expected,
                smr.Estimate,
                smr.Lower,
                smr.Upper,
                test.Statistic,
                test.Statistic * test.Statistic,
                test.PValue,
            ];
            Assert.Equal(figures, ours.Select(figure => figure!.Value), (a, b) => Math.Abs((a / b) - 1) < 1e-9);
        }
    }

    [Theory]
    [InlineData("events = 'deaths'", "events = { death =")]
    [InlineData(Keys + "expected = { deth = 'e' }", "Did you mean \"death\"")]
    [InlineData(Keys + "expected = { death = 'e' }\n" + Reference, "both in the table and from [reference]")]
    [InlineData("strata = ['age']\nevents = { death = 'deaths' }\n" + Reference, "no person_years")]
    [InlineData(Keys + "cohort_shares = { shares = [2, 1], age = 'age' }", "Add a [reference]")]
    [InlineData(Keys + "cohort_shares = { shares = [0.6, 0.3], age = 'age' }\n" + Reference, "do not divide a whole")]
    public void A_fault_in_the_section_is_found_before_the_file_is_read(string keys, string message) =>
        Assert.Contains(message, Assert.Throws<BadStudyException>(() => Plan(keys)).Message);

    private StudyPlan Plan(string keys) =>
        new(StudyText.Parse($"[table]\nfile = 'table.csv'\n{keys}", "study.toml", scratch.Root), new Dictionary<string, MemoryTable>());

    private Tabulation Tabulate(string file, string keys)
    {
        scratch.Write("table.csv", file);
        var study = Plan(keys);
        return GroupedTable.Read(study.Grouped!, study.Reference).Data;
    }
}
