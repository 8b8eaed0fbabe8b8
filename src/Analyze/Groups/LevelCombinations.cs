using AtRisk.Aggregate;

namespace AtRisk.Analyze;

/// <summary>Combinations of the levels of some variables, numbered in the order of those levels, and the one that each row of the table has.</summary>
internal sealed class LevelCombinations
{
    private readonly List<int[]> codes =
    [
        [],
    ];

    /// <param name="table">The table.</param>
    /// <param name="names">Its variables to combine. None gives one combination.</param>
    /// <param name="evenIfEmpty">Includes the combinations that no row has.</param>
    public LevelCombinations(StratumTable table, IReadOnlyList<string> names, bool evenIfEmpty)
        : this([.. names.Select(name => table.FindVariable(name)!)], table.Rows, evenIfEmpty) { }

    public LevelCombinations(IReadOnlyList<Variable> variables, int rows, bool evenIfEmpty)
    {
        Variables = variables;
        OfRow = new int[rows];
        foreach (var variable in Variables)
        {
            var levels = variable.Labels.Count;
            long[] keys = [.. OfRow.Select((combination, row) => ((long)combination * levels) + variable.Codes[row])];
            long[] kept = evenIfEmpty ? [.. Enumerable.Range(0, codes.Count * levels).Select(key => (long)key)] : [.. keys.Distinct().Order()];
            var earlier = codes;
            codes = [.. kept.Select(key => (int[])[.. earlier[(int)(key / levels)], (int)(key % levels)])];
            OfRow = [.. keys.Select(key => Array.BinarySearch(kept, key))];
        }
    }

    public IReadOnlyList<Variable> Variables { get; }

    public int[] OfRow { get; }

    public int Count => codes.Count;

    public int Code(int combination, int variable) => codes[combination][variable];

    public GroupLevel[] Levels(int combination) => [.. Variables.Select((variable, v) => Level(variable, codes[combination][v]))];

    /// <summary><c>age=[40,50), sex=F</c>.</summary>
    public string Name(int combination) => string.Join(", ", Levels(combination).Select(level => level.Text));

    public static GroupLevel Level(Variable variable, int code) => new(variable.Name, variable.Labels[code], code, variable.Bands?[code]);
}
