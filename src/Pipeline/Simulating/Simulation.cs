using System.Globalization;
using AtRisk.Aggregate;
using AtRisk.Lexis;

namespace AtRisk.Pipeline;

/// <summary>
/// A synthetic cohort of smelter workers with a known dose effect: the rate of lung cancer is the reference rate times
/// 1 + <see cref="Effect"/> x the cumulative dose <see cref="Lag"/> years earlier. It shares no code with the splitter,
/// so recovering the effect tests the whole pipeline.
/// </summary>
internal sealed record Simulation
{
    public static IReadOnlyList<string> Files { get; } = ["study.toml", "workers.csv", "jobs.csv", "rates.csv"];

    public int Persons { get; init; } = 5000;

    public int Seed { get; init; } = 1;

    /// <summary>The excess relative rate for each unit of level x years.</summary>
    public double Effect { get; init; } = 0.1;

    public double Lag { get; init; } = 5;

    /// <summary>Writes <see cref="Files"/> into a folder.</summary>
    public void Write(string folder, CancellationToken cancellation = default)
    {
        using var study = new WholeFile(Path.Combine(folder, Files[0]));
        using var workers = new WholeFile(Path.Combine(folder, Files[1]));
        using var jobs = new WholeFile(Path.Combine(folder, Files[2]));
        using var rates = new WholeFile(Path.Combine(folder, Files[3]));
        study.Stream.Write(System.Text.Encoding.UTF8.GetBytes(Study()));
        WritePersons(workers.Stream, jobs.Stream, cancellation);
        WriteRates(rates.Stream);
        WholeFile.Commit(workers, jobs, rates, study);
    }

    private static void WriteRates(Stream stream)
    {
        using var csv = new CsvWriter(stream);
        csv.Row(["sex", "age", "year", "lung", "all_causes"]);
        foreach (var male in (bool[])[false, true])
        {
            for (var age = Mortality.FirstAge; age <= Mortality.TopAge; age += Mortality.Width)
            {
                for (var year = Mortality.FirstYear; year < Worker.ClosingYear; year += Mortality.Width)
                {
                    var (lung, other) = Mortality.Per100000(male, age, year);
                    csv.Row([male ? "M" : "F", .. ((double[])[age, year, lung, Math.Round(lung + other, 2)]).Select(Wording.Number)]);
                }
            }
        }
    }

    private void WritePersons(Stream workerStream, Stream jobStream, CancellationToken cancellation)
    {
        using var workers = new CsvWriter(workerStream);
        using var jobs = new CsvWriter(jobStream);
        workers.Row(["id", "sex", "born", "hired", "entered", "left", "status", "cause"]);
        jobs.Row(["id", "from", "to", "job", "mg_m3"]);
        var random = new Random(Seed);
        for (var id = 1; id <= Persons; id++)
        {
            cancellation.ThrowIfCancellationRequested();
            var worker = new Worker(random, Effect, Lag);
            var name = Wording.Number(id);
            workers.Row([
                name,
                worker.Male ? "M" : "F",
                .. ((int[])[worker.Born, worker.Hired, worker.Entered, worker.Left]).Select(Days.Format),
                worker.Cause is null ? "A" : "D",
                worker.Cause,
            ]);
            foreach (var job in worker.Jobs)
            {
                jobs.Row([name, Days.Format(job.From), Days.Format(job.To), job.Name, Wording.Number(job.Level)]);
            }
        }
    }

    private string Study() =>
        string.Create(
                CultureInfo.InvariantCulture,
                $$"""
                # Synthetic data: no real person is in these files. They were made by
                #   atrisk simulate --persons {{Persons}} --seed {{Seed}} --effect {{Effect}} --lag {{Lag}}
                # The true rate of lung cancer is the reference rate x (1 + {{Effect}} x dose), where dose is
                # cumulative arsenic in mg/m3-years, lagged {{Lag}} years.
                title = "Smelter workers (synthetic)"

                [cohort]
                file = "workers.csv"
                id = "id"
                birth = "born"
                entry = "entered"
                exit = "left"
                strata = ["sex"]

                [outcomes.lung]
                label = "lung cancer"
                column = "cause"
                icd = ["162"]

                [outcomes.death]
                label = "all causes"
                column = "status"
                values = ["D"]

                [scales.age]
                label = "age"
                origin = "birth"
                breaks = [15, 50, 60, 70, 80, inf]

                [scales.period]
                label = "calendar period"
                origin = "calendar"
                breaks = [1925, 1960, 1970, 1980, 1990, 2000]

                [exposures.arsenic]
                label = "cumulative arsenic"
                unit = "mg/m³-year"
                file = "jobs.csv"
                id = "id"
                start = "from"
                end = "to"
                level = "mg_m3"
                lag = {{Lag}}
                breaks = [0, 2, 10, 25, 50, inf]
                mean = true

                [reference]
                file = "rates.csv"
                per = 100000
                match = { age = "age", period = "year", sex = "sex" }
                rates = { lung = "lung", death = "all_causes" }

                [labels.sex]
                label = "sex"
                levels = { F = "Women", M = "Men" }

                [analyses.cohort]
                method = "describe"
                by = ["sex"]

                [analyses.smr]
                method = "smr"
                excess_rate = true

                [analyses.smr_by_dose]
                method = "smr"
                outcome = "lung"
                by = ["arsenic"]
                excess_rate = true

                [analyses.adjusted]
                method = "direct"
                title = "Age-standardised rates by cumulative arsenic"
                outcome = "lung"
                by = ["arsenic"]
                over = "age"
                standard = "internal"
                per = 100000

                [analyses.model]
                method = "poisson"
                formula = "lung ~ arsenic + age + period + sex"

                [analyses.excess]
                method = "poisson"
                title = "Excess relative rate against the population"
                formula = "lung ~ 1"
                offset = "expected"
                form = "err"
                excess = "arsenic_mean"
                findings = ["arsenic_mean"]

                [analyses.cox]
                method = "cox"
                title = "Excess relative rate within the cohort (Cox)"
                formula = "lung ~ sex"
                scale = "age"
                strata = ["period"]
                form = "err"
                excess = "arsenic_value"
                findings = ["arsenic_value"]
                """
            )
            .ReplaceLineEndings("\n");
}
