using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;

namespace AtRisk.Cli;

/// <summary>
/// The values of a command's options, by name. Numbers are read here rather than by the parser, which would take
/// <c>8,33</c> for 833. An option that was given but never asked for is an error, not something to pass over.
/// </summary>
internal sealed class Flags(ParseResult parsed)
{
    private readonly HashSet<string> asked = [];

    /// <summary>An option that takes one value.</summary>
    public static Option One(string name, string value, string description, params string[] aliases) =>
        new Option<string>("--" + name, aliases) { HelpName = value, Description = description };

    /// <summary>An option that takes values with commas or spaces between them.</summary>
    public static Option Many(string name, string value, string description, params string[] aliases) =>
        new Option<string[]>("--" + name, aliases)
        {
            HelpName = value + ",...",
            Description = description,
            Arity = ArgumentArity.OneOrMore,
            AllowMultipleArgumentsPerToken = true,
        };

    public static double ToNumber(string name, string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) && double.IsFinite(number)
            ? number
            : throw new BadStudyException(
                $"--{name} is {Wording.Quote(text)}.\nGive a number, with a point for decimals and nothing between the thousands."
            );

    public bool Has(string name) => Values(name).Length > 0;

    public string? Text(string name) => Take(name).FirstOrDefault();

    public string[] Texts(string name) => [.. Take(name).SelectMany(value => value.Split(',', StringSplitOptions.TrimEntries))];

    /// <summary>Something that the study names, with its accents composed as they are there.</summary>
    public string? Name(string name) => Text(name) is { } text ? Lexis.Accents.Compose(text) : null;

    public string[] Names(string name) => Array.ConvertAll(Texts(name), Lexis.Accents.Compose);

    public double? OptionalNumber(string name) => Text(name) is { } text ? ToNumber(name, text) : null;

    public double Number(string name) => OptionalNumber(name) ?? throw Missing(name);

    public long Count(string name) => ToCount(name, Number(name));

    public int? OptionalInteger(string name) => Has(name) ? (int)ToCount(name, Number(name), int.MaxValue) : null;

    public double[]? OptionalNumbers(string name) => Has(name) ? [.. Texts(name).Select(text => ToNumber(name, text))] : null;

    public double[] Numbers(string name) => OptionalNumbers(name) ?? throw Missing(name);

    public long[] Counts(string name) => [.. Numbers(name).Select(number => ToCount(name, number))];

    public string Choice(string name, params string[] choices) =>
        Text(name) is not { } given
            ? choices[0]
            : choices.FirstOrDefault(choice => choice.Equals(given, StringComparison.OrdinalIgnoreCase))
                ?? throw new BadStudyException($"--{name} is {Wording.Quote(given)}.\nGive one of {Wording.List(choices)}.");

    public BadStudyException Missing(string name) => new($"--{name} is missing.\nGive it: {Find(name)!.Description}");

    public void CheckAllUsed()
    {
        if (Given(parsed.CommandResult).FirstOrDefault(option => !asked.Contains(option.Name[2..])) is { } unused)
        {
            throw new BadStudyException($"{unused.Name} has no effect beside the other options given.\nLeave it out, or see --help.");
        }

        if (parsed.CommandResult.Parent is CommandResult parent && Given(parent).FirstOrDefault() is { } early)
        {
            throw new BadStudyException($"{early.Name} comes before \"{parsed.CommandResult.Command.Name}\".\nPut it after.");
        }

        static IEnumerable<Option> Given(CommandResult command) =>
            command
                .Children.OfType<OptionResult>()
                .Where(result => result.Tokens.Count > 0)
                .Select(result => result.Option)
                .Except([CommonOptions.Set, CommonOptions.SetFrom, CommonOptions.Threads, CommonOptions.Quiet, CommonOptions.LogFormat]);
    }

    private static long ToCount(string name, double number, double most = 1e15) =>
        double.IsInteger(number) && Math.Abs(number) <= most
            ? (long)number
            : throw new BadStudyException(
                $"--{name} is {Wording.Number(number)}.\nGive a whole number{(double.IsInteger(number) ? " that is smaller" : "")}."
            );

    private string[] Take(string name)
    {
        asked.Add(name);
        return Values(name);
    }

    private Option? Find(string name) => parsed.CommandResult.Command.Options.FirstOrDefault(option => option.Name == "--" + name);

    private string[] Values(string name) =>
        Find(name) is { } option && parsed.GetResult(option) is { } result ? [.. result.Tokens.Select(token => token.Value)] : [];
}
