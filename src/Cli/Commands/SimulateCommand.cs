using System.CommandLine;
using AtRisk.Pipeline;

namespace AtRisk.Cli;

internal static class SimulateCommand
{
    public static Command Create()
    {
        var usual = new Simulation();
        var persons = new Option<int>("--persons")
        {
            HelpName = "N",
            Description = "How many workers.",
            DefaultValueFactory = _ => usual.Persons,
        };
        var seed = new Option<int>("--seed")
        {
            HelpName = "N",
            Description = "The same seed gives the same cohort.",
            DefaultValueFactory = _ => usual.Seed,
        };
        var effect = new Option<double>("--effect")
        {
            HelpName = "B",
            Description = "The true excess relative rate of lung cancer for each unit of dose.",
            DefaultValueFactory = _ => usual.Effect,
        };
        var lag = new Option<double>("--lag")
        {
            HelpName = "YEARS",
            Description = "The true lag.",
            DefaultValueFactory = _ => usual.Lag,
        };
        var force = new Option<bool>("--force") { Description = "Replace files of the same names." };
        var command = new Command("simulate", "Write a synthetic cohort with a known dose effect, and its study file.")
        {
            persons,
            seed,
            effect,
            lag,
            CommonOptions.Out,
            force,
            CommonOptions.Quiet,
        };
        command.SetAction(parsed =>
        {
            var log = CommonOptions.LogOf(parsed);
            var folder = parsed.GetValue(CommonOptions.Out) ?? "out";
            var simulation = new Simulation
            {
                Persons = Within(parsed, persons, 1, 1_000_000_000),
                Seed = Within(parsed, seed, 0, int.MaxValue),
                Effect = Within(parsed, effect, 0, 1000),
                Lag = Within(parsed, lag, 0, 200),
            };
            if (!parsed.GetValue(force) && Simulation.Files.Select(name => Path.Combine(folder, name)).FirstOrDefault(Path.Exists) is { } existing)
            {
                throw new BadStudyException($"{existing} is there already.\nChoose another folder with --out, or replace it with --force.");
            }

            simulation.Write(folder, Interruption.Listen(log));
            log.Info(
                "done",
                $"Wrote {Wording.Count(simulation.Persons, "synthetic worker")} to {folder}. Run them with: atrisk run {Path.Combine(folder, Simulation.Files[0])}"
            );
            return ExitCode.Done;
        });
        return command.WithExamples("atrisk simulate --out demo", "atrisk simulate --persons 1000000 --effect 0.05 --lag 10 --seed 7 --out large");
    }

    private static T Within<T>(ParseResult parsed, Option<T> option, T least, T most)
        where T : System.Numerics.INumber<T> =>
        parsed.GetRequiredValue(option) is var value && value >= least && value <= most
            ? value
            : throw new BadStudyException($"{option.Name} is {value}.\nGive a number from {least} to {most}.");
}
