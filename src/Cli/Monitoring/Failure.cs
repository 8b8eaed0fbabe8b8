using System.CommandLine;
using AtRisk.Aggregate;
using AtRisk.Lexis;

namespace AtRisk.Cli;

internal static class ExitCode
{
    public const int Done = 0;
    public const int Fault = 1;
    public const int BadUsage = 2;
    public const int BadData = 3;
    public const int PastThreshold = 4;
}

/// <summary>Says why a command stopped, with no stack trace, and gives its exit code.</summary>
internal static class Failure
{
    public static int Of(Exception fault, Log log)
    {
        while (fault is AggregateException { InnerException: { } inner })
        {
            fault = inner;
        }

        var (code, message) = fault switch
        {
            _ when Interruption.Happened is { } stopped => stopped,
            BadStudyException => (ExitCode.BadUsage, fault.Message),
            BadDataException => (ExitCode.BadData, fault.Message),
            IOException or UnauthorizedAccessException => (ExitCode.Fault, fault.Message),
            _ when SystemFaults.Reason(fault) is { } reason => (ExitCode.Fault, $"The output could not be written: {reason}."),
            OutOfMemoryException => (ExitCode.Fault, "There is not enough memory. Use fewer bands or threads, or split the work with --shard."),
            _ => (ExitCode.Fault, Bug(fault)),
        };
        log.Error(message, code);
        return code;
    }

    public static int OfUsage(ParseResult parsed, Log log)
    {
        var command = parsed.CommandResult.Command;
        var lines = parsed.UnmatchedTokens is [var word, ..] ? [Unknown(word, command)] : parsed.Errors.Select(error => error.Message).Distinct();
        var path = new Stack<string>();
        for (var part = command; part is not (null or RootCommand); part = part.Parents.OfType<Command>().FirstOrDefault())
        {
            path.Push(part.Name);
        }

        log.Error(string.Join('\n', [.. lines, $"See: {string.Join(' ', ["atrisk", .. path])} --help"]), ExitCode.BadUsage);
        return ExitCode.BadUsage;
    }

    private static string Unknown(string word, Command command)
    {
        var (noun, names) = word.StartsWith('-')
            ? ("option", command.Options.Select(option => option.Name))
            : ("command", command.Subcommands.Select(sub => sub.Name));
        return Wording.Nearest(word, names) is { } nearest
            ? $"There is no {noun} {Wording.Quote(word)}. Did you mean \"{nearest}\"?"
            : $"Unexpected argument {Wording.Quote(word)}.";
    }

    private static string Bug(Exception fault) =>
        Environment.GetEnvironmentVariable("ATRISK_TRACE") is { Length: > 0 }
            ? fault.ToString()
            : $"This is a bug in atrisk {Provenance.Version}: {fault.GetType().Name}: {fault.Message.ReplaceLineEndings(" ")} Set ATRISK_TRACE=1 for the details to report.";
}
