using System.Globalization;
using AtRisk.Analyze;
using AtRisk.Tests;
using MathNet.Numerics.Distributions;

namespace AtRisk.StudyFile.Tests;

/// <summary>
/// Seeded simulations through whole analyses: how often each 95% interval holds the truth, and how often each test at 5% rejects
/// a true null. Every replicate is one outcome of a table. With 400 of them a share has a standard error of 0.011.
/// </summary>
public sealed class SimulationTests
{
    private const int Replicates = 400;
    private const string Poisson = "method = 'poisson'; fitted = false; ";
    private const string Stratified = "method = 'mantel-haenszel'; exposure = 'dose'; adjust = ['year']; ";
    private const string EveryInterval = "interval = ['breslow', 'ml', 'gr', 'exact', 'onestep', 'iv', 'testbased']; ";
    private const string EveryTest = "test = ['score', 'cc', 'wald', 'exact', 'pearson', 'lr']; ";
    private const string Years = "stratum_scores = [1955, 1965, 1975, 1985]; trend_model = ['log-linear', 'linear']";

    // The events that an unexposed cell expects, and the number of strata.
    private static readonly Design Dense = new(30, 4);
    private static readonly Design Thin = new(3, 4);
    private static readonly Design Sparse = new(0.12, 100);

    public static TheoryData<string, string> Models =>
        new()
        {
            { "dense", "formula = '~ year + dose'; contrasts.c = { of = { dose = '2' }, against = { dose = '1' } }" },
            { "thin", "formula = '~ year + dose'" },
            { "thin", "formula = '~ year + dose'; interval = 'profile'" },
            { "dense", "formula = '~ dose'; adjusted_rates = ['dose']" },
            { "dense", "formula = '~ dose'; form = 'additive'" },
            { "thin", "formula = '~ dose'; form = 'additive'; interval = 'profile'" },
            { "dense", "formula = '~ year'; form = 'err'; excess = 'x'; interval = 'wald'" },
            { "thin", "formula = '~ year'; form = 'err'; excess = 'dose'" },
            { "thin", "formula = '~ 1'; form = 'ear'; excess = 'x'" },
            { "sparse", "formula = '~ dose'; strata = ['year']" },
            { "sparse", "formula = '~ dose'; strata = ['year']; errors = 'scaled'" },
            { "sparse", "formula = '~ dose'; strata = ['year']; errors = 'scaled'; interval = 'profile'" },
            { "sparse", "formula = '~ dose'; errors = 'sandwich'" },
            { "sparse", "formula = '~ 1'; strata = ['year']; form = 'err'; excess = 'x'" },
        };

    [Theory]
    [MemberData(nameof(Models))]
    public void A_models_limits_cover_the_truth(string design, string keys) => CheckCoverage(Named(design), Poisson + keys, excess: 0.5);

    [Theory]
    [MemberData(nameof(Models))]
    public void A_models_tests_hold_their_size(string design, string keys) => CheckSize(Named(design), Poisson + keys);

    [Fact]
    public void Logistic_regression_holds_its_level()
    {
        const string Keys = "method = 'logistic'; formula = '~ year + dose'; trials = 'n'; fitted = false";
        CheckCoverage(Dense with { IsBinomial = true }, Keys, excess: 0.5);
        CheckSize(Dense with { IsBinomial = true }, Keys);
    }

    [Fact]
    public void A_modifier_of_a_clear_excess_holds_its_level() =>
        CheckCoverage(new(200, 2), Poisson + "formula = '~ year'; form = 'err'; excess = 'x'; modifiers = 'year'", excess: 0.5);

    [Theory]
    [InlineData("dense", EveryInterval + EveryTest + "stratum_ratios = true; " + Years)]
    [InlineData("dense", "fitted = 'mh'; " + Years)]
    [InlineData("thin", EveryInterval + EveryTest + Years)]
    [InlineData("sparse", "interval = ['breslow', 'ml', 'gr', 'exact', 'onestep', 'testbased']; " + EveryTest + "stratum_scores = 'rank'")]
    public void A_stratified_analysis_holds_its_level(string design, string keys)
    {
        CheckCoverage(Named(design), Stratified + keys, excess: 0.5);
        CheckSize(Named(design), Stratified + keys);
    }

    [Fact]
    public void An_excess_by_category_is_the_log_linear_ratio_less_one_even_without_events()
    {
        var design = new Design(4, 2) { Count = 60 };
        var ratios = design.Run(Poisson + "formula = '~ year + dose'; interval = 'profile'; tests = false", -0.45).Where(IsOfDose).ToList();
        var excesses = design
            .Run(Poisson + "formula = '~ year'; form = 'err'; excess = 'dose'; tests = false", -0.45)
            .Where(IsOfDose)
            .ToDictionary(row => (row.Outcome, row.Group));
        var sound = ratios
            .GroupBy(row => row.Outcome)
            .Where(rows => rows.All(row => row.Upper < double.PositiveInfinity))
            .SelectMany(rows => rows)
            .ToList();

        Assert.InRange(sound.Count(row => row.Estimate == 0), 15, 60);
        Assert.All(sound, row =>
        {
            var excess = excesses[(row.Outcome, row.Group)];
            Assert.Equal(row.Estimate!.Value - 1, excess.Estimate!.Value, 1e-4);
            Assert.Equal(row.Upper!.Value - 1, excess.Upper!.Value, 1e-4 * row.Upper.Value);
        });

        static bool IsOfDose(ResultRow row) => row is { Group: "dose=1" or "dose=2", Measure.Id: "rate_ratio" or "excess_relative_rate" };
    }

    private static Design Named(string name) => name == "dense" ? Dense : name == "thin" ? Thin : Sparse;

    private static void CheckCoverage(Design design, string analysis, double excess)
    {
        var rows = design.Run(analysis, excess).Where(row => row.Lower is not null || row.Upper is not null);
        Check(rows, row => (row.Lower is { } lower && lower > design.Truth(row, excess)) || row.Upper < design.Truth(row, excess));
    }

    // Baselines are not 0, and a test that calls itself unreliable is not held to its size.
    private static void CheckSize(Design design, string analysis) =>
        Check(
            design
                .Run(analysis, 0)
                .Where(row => row.PValue is not null && !row.Measure.Id.StartsWith("baseline", StringComparison.Ordinal))
                .Where(row => row.Note?.Contains("unreliable", StringComparison.Ordinal) != true),
            row => row.PValue < 0.05
        );

    private static void Check(IEnumerable<ResultRow> rows, Func<ResultRow, bool> errs)
    {
        var shares = rows.GroupBy(row =>
                $"{row.Measure.Id} {row.Method.Id} {row.Group} {row.Notes.FirstOrDefault(note => note.Text.Contains("linear;", StringComparison.Ordinal))}"
            )
            .Select(alike => (alike.Key, Errors: alike.Count(errs), Count: alike.Count()))
            .Where(figure => figure.Count >= Replicates / 4)
            .ToList();
        Assert.NotEmpty(shares);
        Assert.All(shares, figure =>
            Assert.True(figure.Errors <= (0.05 * figure.Count) + (4 * Math.Sqrt(0.05 * 0.95 * figure.Count)), figure.ToString())
        );

        // Limits that always cover, and tests that never reject, would be no use either.
        Assert.InRange(shares.Max(figure => (double)figure.Errors / figure.Count), 0.02, 1);
    }

    /// <summary>Three doses in each stratum, 1,000 person-years a cell, and a rate (or odds) that rises in a straight line with the dose.</summary>
    private sealed record Design(double Expected, int Strata)
    {
        public bool IsBinomial { get; init; }

        public int Count { get; init; } = Replicates;

        public IReadOnlyList<ResultRow> Run(string analysis, double excess)
        {
            var random = new Random(13);
            var names = Enumerable.Range(0, Count).Select(k => $"d{k}").ToList();
            int Draw(double mean) =>
                IsBinomial ? Binomial.Sample(random, mean / (1000 + mean), 1000) : MathNet.Numerics.Distributions.Poisson.Sample(random, mean);
            var lines =
                from stratum in Enumerable.Range(0, Strata)
                from dose in Enumerable.Range(0, 3)
                select $"{1955 + (10 * stratum)},{dose},{dose},1000,1000,{string.Join(',', names.Select(_ => Draw(Expected * (1 + (excess * dose)))))}";
            return Analysed.Table(
                    string.Join('\n', [$"year,dose,x,py,n,{string.Join(',', names)}", .. lines]),
                    $"strata = ['year', 'dose']\nperson_years = 'py'\nevents = {{ {string.Join(", ", names.Select(name => $"{name} = '{name}'"))} }}",
                    analysis
                )
                .Rows;
        }

        public double Truth(ResultRow row, double excess)
        {
            var dose = row
                .Levels.Where(level => level.Variable == "dose")
                .Select(level => double.Parse(level.Label, CultureInfo.InvariantCulture))
                .ToList();
            var added =
                excess
                * (
                    dose is [var level] ? level
                    : row.Group == "x" ? 1
                    : 0
                );
            return row.Measure.Id switch
            {
                "rate_ratio" when row.Group == "c" => (1 + (2 * excess)) / (1 + excess),
                "rate_ratio" or "odds_ratio" or "crude_ratio" or "stratum_ratio" or "excess_ratio" or "intercept" => 1 + added,
                "excess_relative_rate" => added,
                "rate_difference" or "excess_absolute_rate" => Expected * added,
                "baseline_rate" or "adjusted_rate" => Expected * (1 + added),
                "baseline_odds" => Expected / 1000,
                "slope" => 0,
                var other => throw new InvalidOperationException($"No truth is known for {other}."),
            };
        }
    }
}
