using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;

namespace AtRisk.Cli;

/// <summary>The examples that <c>--help</c> prints after a command's options.</summary>
internal static class Examples
{
    private static readonly Dictionary<Command, string[]> ByCommand = [];

    public static Command WithExamples(this Command command, params string[] lines)
    {
        lock (ByCommand)
        {
            ByCommand[command] = lines;
        }

        return command;
    }

    public static void AddToHelp(RootCommand root)
    {
        var help = root.Options.OfType<HelpOption>().Single();
        help.Action = new HelpWithExamples((HelpAction)help.Action!);
    }

    private sealed class HelpWithExamples(HelpAction usual) : SynchronousCommandLineAction
    {
        public override bool ClearsParseErrors => true;

        public override int Invoke(ParseResult parseResult)
        {
            var code = usual.Invoke(parseResult);
            if (ByCommand.TryGetValue(parseResult.CommandResult.Command, out var lines))
            {
                parseResult.InvocationConfiguration.Output.WriteLine(string.Join(Environment.NewLine + "  ", ["Examples:", .. lines]));
            }

            return code;
        }
    }
}
