using AtRisk.Aggregate;
using AtRisk.Analyze;
using AtRisk.Cohort;
using AtRisk.StudyFile;
using AtRisk.Tests;

namespace AtRisk.Pipeline.Tests;

/// <summary>From simulated records, through the splitter, to the model.</summary>
public sealed class DoseEffectTests
{
    [Fact]
    public void A_lag_scan_recovers_the_true_lag_and_its_excess_relative_rate()
    {
        using var scratch = new Scratch();
        new Simulation
        {
            Persons = 30_000,
            Seed = 7,
            Effect = 0.5,
            Lag = 10,
        }.Write(scratch.Root);
        var plan = StudyPlan.Load(
            scratch.PathOf("study.toml"),
            ["exposures.arsenic.lag=[0, 5, 10, 15, 20]", "exposures.arsenic.breaks=[0, 0.5, 2, 5, 10, 17, 25, 50, 100, inf]"]
        );
        var data = Tabulator.Run(plan, new()).Data;
        var result = plan.AnalysesFor(TableShape.Of(data))
            .Single(analysis => analysis.Name == "excess")
            .Analysis.Run(new(data));

        var best = result.Rows.Single(row => row.Measure.Id == "best_lag");
        Assert.Equal(10, best.Estimate);
        Assert.Contains("no other lag", best.Note);
        var slope = result.Rows.Single(row => row.Group == "lag=10, arsenic_mean");
        Assert.Equal(Measures.ExcessRelativeRate, slope.Measure);
        Assert.InRange(0.5, slope.Lower!.Value, slope.Upper!.Value);
        Assert.InRange(slope.Upper.Value / slope.Lower.Value, 1, 1.5);
        Assert.Equal([0, 5, 10, 15, 20], Assert.Single(result.LagProfiles).Points.Select(point => point.Lag));
        Assert.Empty(result.Warnings);
    }

    [Fact]
    public void A_Cox_model_recovers_the_dose_effect_and_its_lag()
    {
        using var scratch = new Scratch();
        new Simulation { Persons = 6000, Seed = 7, Effect = 0.5, Lag = 10 }.Write(scratch.Root);
        var rows = Cox(scratch, threads: 2, "exposures.arsenic.lag=[10, 30]", "analyses.cox.interval=wald");
        var slope = rows.First(row => row.Group == "arsenic_value");
        Assert.InRange(0.5, slope.Lower!.Value, slope.Upper!.Value);
        Assert.InRange(slope.Upper.Value / slope.Lower.Value, 1, 3);
        Assert.Equal(10, rows.Single(row => row.Measure.Id == "best_lag").Estimate);
    }

    [Fact]
    public void A_Cox_model_is_the_same_to_the_bit_on_any_number_of_threads()
    {
        using var scratch = new Scratch();
        new Simulation { Persons = 40_000 }.Write(scratch.Root);
        var fits = ((int[])[1, 3]).Select(threads =>
            Cox(scratch, threads, "analyses.cox={ method = 'cox', formula = 'death ~ arsenic + sex', scale = 'age', cluster = 'id' }")
                .ConvertAll(row => (row.Estimate, row.Se))
        );
        Assert.Equal(fits.First(), fits.Last());
    }

    private static List<ResultRow> Cox(Scratch scratch, int threads, params string[] settings)
    {
        var plan = StudyPlan.Load(scratch.PathOf("study.toml"), [.. settings, "analyses.cox.tests=false"]);
        using var cohort = OpenCohort.Of(plan, new() { Threads = threads }, analyses: true)!;
        var data = cohort.Tabulate().Data;
        var cox = plan.AnalysesFor(TableShape.Of(data), withRecords: true).Single(analysis => analysis.Name == "cox").Analysis;
        return [.. cox.Run(new(data) { Persons = cohort, Threads = threads }).Rows];
    }
}
