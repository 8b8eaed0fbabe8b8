using AtRisk.Aggregate;

namespace AtRisk.Analyze;

/// <summary>Sets apart the rows of grouped data whose level is declared unknown, on a variable that is standardised over.</summary>
internal sealed class UnknownLevels
{
    private readonly StratumTable table;
    private readonly bool[] isUnknown;

    public UnknownLevels(Tabulation data, IReadOnlyList<string> over)
    {
        table = data.Table;
        var declared = over.Where(name => data.Definition.Any(entry => entry.Key == $"table.unknown.{name}"))
            .Select(name => table.FindVariable(name)!)
            .ToList();
        isUnknown =
        [
            .. Enumerable
                .Range(0, declared.Count == 0 ? 0 : table.Rows)
                .Select(row => declared.Exists(variable => variable.Labels[variable.Codes[row]] == Variable.MissingLabel)),
        ];
        Any = isUnknown.Contains(true);
        Known = !Any
            ? table
            : table with
            {
                PersonYears = Where(table.PersonYears, unknown: false),
                Outcomes = [.. table.Outcomes.Select(outcome => outcome with { Events = Where(outcome.Events, unknown: false) })],
            };
    }

    public bool Any { get; }

    /// <summary>The table, with no time or events in those rows.</summary>
    public StratumTable Known { get; }

    /// <summary>An outcome's events in those rows, and 0 in the others.</summary>
    public long[] EventsOf(string outcome) => Where(table.FindOutcome(outcome)!.Events, unknown: true);

    private T[] Where<T>(T[] column, bool unknown)
        where T : struct => [.. column.Select((value, row) => isUnknown[row] == unknown ? value : default)];
}
