using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using AtRisk.Aggregate;
using AtRisk.Cohort;
using AtRisk.StudyFile;

namespace AtRisk.Cli;

/// <summary>The arguments that the commands on a study share.</summary>
internal static class CommonOptions
{
    private const int MostThreads = 1024;

    public static Argument<string> Study { get; } = new("STUDY") { Description = "The study file." };

    public static Option<string[]> Set { get; } =
        new("--set") { HelpName = "KEY=VALUE", Description = "Override a study key, such as cohort.file=tonight.csv. May be repeated." };

    public static Option<string> SetFrom { get; } =
        new("--set-from") { HelpName = "FILE", Description = "Overrides too long for a command line: a KEY=VALUE on each line." };

    public static Option<string> Threads { get; } = new("--threads") { HelpName = "N", Description = "Threads to use. The default is every core." };

    public static Option<bool> Quiet { get; } = new("--quiet") { Description = "Print only warnings and errors." };

    public static Option<string> Out { get; } = new("--out") { HelpName = "DIR", Description = "The output folder. The default is out." };

    public static Option<string> Shard { get; } = new("--shard") { HelpName = "I/N", Description = "Take only part I (from 1) of N of the persons." };

    public static Option<string[]> Show { get; } =
        new("--show") { HelpName = "NAME", Description = "Print this analysis alone, with all its tables. May be repeated." };

    public static Option<bool> Force { get; } = new("--force") { Description = "Make the table again even if the output folder has it already." };

    public static Option<string> LogFormat { get; } =
        new("--log-format")
        {
            HelpName = "text|json",
            Description = "With json, standard error has one event a line.",
            Recursive = true,
        };

    /// <summary>A command that takes a study, <c>--set</c>, <c>--threads</c> and <c>--quiet</c>.</summary>
    public static Command OnStudy(string name, string description) => new(name, description) { Study, Set, SetFrom, Threads, Quiet };

    public static StudyPlan LoadStudy(ParseResult parsed) =>
        StudyPlan.Load(parsed.GetRequiredValue(Study), [.. Overrides(parsed.GetValue(SetFrom)), .. parsed.GetValue(Set) ?? []]);

    /// <summary>The threads and shard asked for, and a token that a signal to stop cancels.</summary>
    public static WorkOptions Work(ParseResult parsed) =>
        new()
        {
            Threads = parsed.GetValue(Threads) is { } threads ? ParseThreads(threads) : Environment.ProcessorCount,
            Shard = parsed.GetValue(Shard) is { } shard ? ParseShard(shard) : null,
            Cancellation = Interruption.Listen(LogOf(parsed)),
        };

    /// <summary>Standard error, as <c>--log-format</c> and <c>--quiet</c> would have it.</summary>
    public static Log LogOf(ParseResult parsed) =>
        new(
            json: parsed.GetResult(LogFormat) is OptionResult { Tokens: [.., var format] } && IsJson(format.Value),
            quiet: parsed.Errors.Count == 0 && parsed.GetValue(Quiet)
        );

    private static IEnumerable<string> Overrides(string? path) =>
        path is null ? []
        : File.Exists(path) ? File.ReadLines(path).Where(line => !string.IsNullOrWhiteSpace(line))
        : throw new BadStudyException($"--set-from {Wording.Printable(path)}: there is no such file.\nCheck the path.");

    private static bool IsJson(string format) =>
        format is "json" or "text" ? format == "json" : throw new BadStudyException($"--log-format is {Wording.Quote(format)}.\nGive text or json.");

    private static int ParseThreads(string text) =>
        Whole(text) is >= 1 and <= MostThreads and var threads
            ? threads
            : throw new BadStudyException($"--threads is {Wording.Quote(text)}.\nGive a whole number from 1 to {Wording.Number(MostThreads)}.");

    private static Shard ParseShard(string text) =>
        Array.ConvertAll(text.Split('/'), Whole) is [>= 1 and var index, var count] && index <= count
            ? new(index, count)
            : throw new BadStudyException($"--shard is {Wording.Quote(text)}.\nGive I/N with I from 1 to N, such as 2/8.");

    private static int Whole(string text) => int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var number) ? number : 0;
}
