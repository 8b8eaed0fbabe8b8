using System.Text.RegularExpressions;
using AtRisk.Aggregate;
using AtRisk.Lexis;

namespace AtRisk.Analyze;

/// <summary>What a study calls one variable or outcome.</summary>
/// <param name="Label">As it would stand inside a sentence.</param>
/// <param name="Unit">That of its values.</param>
internal sealed record Naming(string? Label = null, string? Unit = null)
{
    /// <summary>Names for its levels, by <see cref="Codes.Key"/>.</summary>
    public IReadOnlyDictionary<string, string> Levels { get; init; } = new Dictionary<string, string>();

    /// <summary>The levels that analyses take first, in this order.</summary>
    public IReadOnlyList<string> Order { get; init; } = [];

    public bool IsDeath { get; init; } = true;
}

/// <summary>The user's own words for what readers are shown. The data files keep the study's names and labels.</summary>
internal sealed partial record Vocabulary(IReadOnlyDictionary<string, Naming> Variables, IReadOnlyDictionary<string, Naming> Outcomes)
{
    private static readonly string[] Suffixes = ["_mean", Aggregate.Variable.ValueSuffix, "_from", "_to"];

    public static Vocabulary None { get; } = new(new Dictionary<string, Naming>(), new Dictionary<string, Naming>());

    /// <summary>The kind of each of the table's variables.</summary>
    public IReadOnlyDictionary<string, VariableKind> Kinds { get; init; } = new Dictionary<string, VariableKind>();

    /// <summary>For an outcome that is not listed, such as a cause of a map.</summary>
    public Naming OtherOutcomes { get; init; } = new();

    /// <summary>The variable that a column such as <c>dose_mean</c> is made from; any other name itself.</summary>
    public string Stem(string name) =>
        Kinds.ContainsKey(name) || Variables.ContainsKey(name)
            ? name
            : Suffixes
                .Where(suffix => name.EndsWith(suffix, StringComparison.Ordinal))
                .Select(suffix => name[..^suffix.Length])
                .FirstOrDefault(Kinds.ContainsKey)
                ?? name;

    /// <summary>A tabulation with the same rows, and its levels in the order that the study asks for.</summary>
    public Tabulation Arrange(Tabulation data)
    {
        StratumTable Arranged(StratumTable table) =>
            table with
            {
                Variables = [.. table.Variables.Select(known => LevelOrder.Arrange(known, Variables.GetValueOrDefault(known.Name)?.Order ?? []))],
            };
        var scan = data.LagScan;
        return data with
        {
            Table = Arranged(data.Table),
            LagScan = scan is null ? null : scan with { Tables = [.. scan.Tables.Select(one => one with { Table = Arranged(one.Table) })] },
        };
    }

    public string Variable(string name) => Variables.GetValueOrDefault(Stem(name))?.Label ?? Stem(name);

    public string? Unit(string name) => Variables.GetValueOrDefault(Stem(name))?.Unit;

    /// <summary>For the head of a column or an axis: "Cumulative dose (mSv)".</summary>
    public string Heading(string name, string? unit = null) =>
        (Variables.GetValueOrDefault(Stem(name))?.Label is { } label ? Wording.Capital(label) : name)
        + ((Unit(name) ?? unit) is { } known ? $" ({known})" : "");

    /// <summary>"age, period and sex".</summary>
    public string Series(IEnumerable<string> variables) => Wording.Series([.. variables.Select(Variable).Distinct()]);

    public string Outcome(string name) => Outcomes.GetValueOrDefault(name)?.Label ?? name;

    /// <summary>For the start of a line.</summary>
    public string OutcomeHeading(string name) => Outcomes.GetValueOrDefault(name)?.Label is { } label ? Wording.Capital(label) : name;

    /// <summary>Its own name if it has one, and a band as a journal prints it: 50-59, 80+, 2-&lt;10.</summary>
    public string Level(GroupLevel level)
    {
        if (NameOf(level) is { } name)
        {
            return name;
        }

        if (level.Band is not { } band || (level.Label != band.Label() && level.Label != band.Label(followsPoint: true)) || band.From == band.To)
        {
            return level.Label;
        }

        // Years of age and of the calendar are counted whole, so that 50-59 holds 59.9.
        var kind = Kinds.GetValueOrDefault(level.Variable);
        var isTime = kind == VariableKind.Calendar || Aggregate.Variable.IsAgeNamed(level.Variable, kind);
        var (from, to) = (Wording.Number(Math.Round(band.From, 6)), Wording.Number(Math.Round(band.To, 6)));
        var above = level.Label[0] == '(' ? ">" : "";
        return band switch
        {
            (double.NegativeInfinity, double.PositiveInfinity) => "any",
            (double.NegativeInfinity, _) => $"<{to}",
            (_, double.PositiveInfinity) => above.Length > 0 ? $">{from}" : $"{from}+",
            ( < 0, _) => $"{from} to <{to}",
            _ when isTime && double.IsInteger(band.From) && double.IsInteger(band.To) => band.To - band.From == 1
                ? from
                : $"{from}-{Wording.Number(band.To - 1)}",
            _ => $"{above}{from}-<{to}",
        };
    }

    /// <summary>"dose 2-&lt;10 mSv"; a level that has a name of its own is that alone.</summary>
    public string Phrase(GroupLevel level) =>
        NameOf(level) ?? $"{Variable(level.Variable)} {Level(level)}{(Unit(level.Variable) is { } unit ? $" {unit}" : "")}";

    /// <summary>"age 70", "5 years of follow-up".</summary>
    public string Phrase(ResultTime time) =>
        Kinds.GetValueOrDefault(time.Scale) == VariableKind.Scale
            ? $"{Wording.Number(time.Years)} year{(time.Years == 1 ? "" : "s")} {Span(Variable(time.Scale))}"
            : $"{Variable(time.Scale)} {Wording.Number(time.Years)}";

    /// <summary>A term of a formula, with its names in the user's words.</summary>
    public string Term(string text) =>
        Name()
            .Replace(text, name => Variables.GetValueOrDefault(Stem(name.Value))?.Label ?? name.Value)
            .Replace(":", " × ", StringComparison.Ordinal);

    /// <summary>What a row is for: its term, or its levels.</summary>
    public string Subject(ResultRow row) =>
        row.Term switch
        {
            null => string.Join(", ", row.Levels.Select(Phrase).Concat(row.Time is { } time ? [Phrase(time)] : [])),
            { Numbers: null } term => Term(term.Name),
            var term => string.Join(" × ", row.Levels.Select(Phrase).Concat(term.Numbers.Select(Term)))
                + (term is { PerUnit: true, Numbers: [var number] } && Unit(number) is { } unit ? $", per {unit}" : ""),
        };

    /// <summary>A text on ratios to expected counts, in the words that suit some outcomes: SIR where they are not deaths.</summary>
    public string Suiting(IEnumerable<string> outcomes, string text)
    {
        var deaths = outcomes
            .Where(name => name.Length > 0)
            .Select(name => Outcomes.GetValueOrDefault(name, OtherOutcomes).IsDeath)
            .Distinct()
            .ToList();
        var (kind, ratio) = deaths switch
        {
            [] or [true] => ("mortality", "SMR"),
            [false] => ("incidence", "SIR"),
            _ => ("mortality and incidence", "SMR/SIR"),
        };
        return Mortality().Replace(text, kind).Replace("SMR", ratio, StringComparison.Ordinal);
    }

    public Measure Suiting(string outcome, Measure measure) =>
        Suiting([outcome], measure.Title) is var title && title != measure.Title
            ? measure with
            {
                Title = title,
                Brief = Suiting([outcome], measure.Brief),
            }
            : measure;

    // "5 years since diagnosis", not "5 years of time since diagnosis".
    private static string Span(string scale) => scale.Split(' ', 2) is ["time" or "years", var rest] ? rest : $"of {scale}";

    private string? NameOf(GroupLevel level) => Variables.GetValueOrDefault(level.Variable)?.Levels.GetValueOrDefault(Codes.Key(level.Label));

    [GeneratedRegex(@"[\p{L}_][\p{L}\d_.]*")]
    private static partial Regex Name();

    [GeneratedRegex("(?<=Standardised |Comparative )mortality")]
    private static partial Regex Mortality();
}
