using AtRisk.Aggregate;
using AtRisk.Analyze;

namespace AtRisk.Report;

/// <summary>The counts of persons that are hidden: those below the minimum and, among fixed groups, any that would give one away.</summary>
internal sealed class HiddenPersons(StratumTable table, int minimum)
{
    private readonly HashSet<(string Variable, string Label)> complements =
    [
        .. from variable in table.Variables
        where variable is { Kind: VariableKind.Stratum, Persons: not null }
        let levels = variable.Labels.Zip(variable.Persons!).Where(level => level.Second > 0).OrderBy(level => level.Second).ToList()
        where levels.Where(level => level.Second < minimum).Sum(level => level.Second) is > 0 and var few && few < minimum
        from level in levels.Where(level => level.Second >= minimum).Take(1)
        select (variable.Name, level.First),
    ];

    public bool Hides(ResultRow row) =>
        row.Persons < minimum || (row is { Persons: not null, Levels: [var level] } && complements.Contains((level.Variable, level.Label)));
}
