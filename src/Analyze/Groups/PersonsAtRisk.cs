using AtRisk.Aggregate;

namespace AtRisk.Analyze;

/// <summary>Tells rows how many persons they rest on, from the table's count in all and at each level.</summary>
internal sealed class PersonsAtRisk(StratumTable table)
{
    private readonly Dictionary<(string Variable, double[] Column), double[]> sums = [];

    public AnalysisResult AddTo(AnalysisResult result) =>
        table.Persons is null ? result : result with { Rows = [.. result.Rows.Select(row => row with { Persons = row.Persons ?? Of(row) })] };

    // A row that has less than all of its level's time, such as a model's without some records, rests on persons who were not counted.
    private long? Of(ResultRow row)
    {
        var (size, column) = row.PersonYears is null
            ? (row.Expected, table.FindOutcome(row.Outcome)?.Expected)
            : (row.PersonYears, table.PersonYears);
        var variable = row.Levels is [var only] ? table.FindVariable(only.Variable) : null;
        var level = variable is null ? 0 : row.Levels[0].Index;
        var isKnown = row.Levels.Count == 0 || variable?.Labels.ElementAtOrDefault(level) == row.Levels[0].Label;
        if (size is null || column is null || !isKnown || (row.PersonYears is null && table.FindOutcome(row.Outcome)!.Own is not null))
        {
            return null;
        }

        var whole = SumsOf(variable, column)[level];
        return Math.Abs(size.Value - whole) > 1e-11 * whole ? null
            : variable is null ? table.Persons
            : variable.Persons?[level];
    }

    private double[] SumsOf(Variable? variable, double[] column)
    {
        if (!sums.TryGetValue((variable?.Name ?? "", column), out var byLevel))
        {
            sums[(variable?.Name ?? "", column)] = byLevel = new double[variable?.Labels.Count ?? 1];
            for (var row = 0; row < column.Length; row++)
            {
                byLevel[variable?.Codes[row] ?? 0] += column[row];
            }
        }

        return byLevel;
    }
}
