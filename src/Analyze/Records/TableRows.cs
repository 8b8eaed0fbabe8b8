using AtRisk.Aggregate;

namespace AtRisk.Analyze;

/// <summary>Finds a row of a table by its levels of some variables. Threads may share it.</summary>
internal sealed class TableRows
{
    private readonly Patterns known;
    private readonly List<int> firstRows = [];

    public TableRows(StratumTable table, IReadOnlyList<string> names)
    {
        known = new(names.Count);
        int[][] codes = [.. names.Select(name => table.FindVariable(name)!.Codes)];
        for (var row = 0; row < table.Rows; row++)
        {
            if (known.Add(Array.ConvertAll(codes, own => (double)own[row])) == firstRows.Count)
            {
                firstRows.Add(row);
            }
        }
    }

    /// <summary>The first row with these levels; -1 if there is none.</summary>
    public int Find(IEnumerable<int> levels) => known.Find([.. levels.Select(level => (double)level)]) is >= 0 and var found ? firstRows[found] : -1;
}
