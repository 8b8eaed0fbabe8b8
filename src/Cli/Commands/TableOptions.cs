using System.CommandLine;
using AtRisk.Pipeline;
using AtRisk.StudyFile;

namespace AtRisk.Cli;

/// <summary>The options of the commands that take tables without a study.</summary>
internal static class TableOptions
{
    public static Option<string> Database { get; } =
        new("--database") { HelpName = "ADDRESS|NAME", Description = "A database, or the environment variable that holds its address." };

    public static Option<string[]> Query { get; } = new("--query") { HelpName = "SQL", Description = "A query to read in place of a file." };

    public static Option<string[]> Set { get; } =
        new("--set") { HelpName = "KEY=VALUE", Description = "A format key, such as value_labels=true or widths.id=[1,8]. May be repeated." };

    public static List<LoneTable> Tables(ParseResult parsed, string[] paths)
    {
        // The parser takes whatever it does not know for a file.
        if (Array.Find(paths, path => path.Length == 0 || (path.StartsWith("--", StringComparison.Ordinal) && !Path.Exists(path))) is { } unknown)
        {
            var command = parsed.CommandResult.Command.Name;
            throw new BadStudyException($"{Wording.Quote(unknown)} is neither a file nor an option of {command}.\nSee atrisk {command} --help.");
        }

        return NamedTables.Of(paths, parsed.GetValue(Database), parsed.GetValue(Query) ?? [], parsed.GetValue(Set) ?? []);
    }
}
