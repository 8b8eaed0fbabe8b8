using AtRisk.Aggregate;
using AtRisk.Analyze;

namespace AtRisk.Report;

/// <summary>
/// The counts of one outcome that are hidden: those below the minimum, and as many others as keep each of those from being had
/// by subtraction among the total, the results and the cells of the table. The largest counts are shown first.
/// </summary>
internal sealed class HiddenCounts
{
    private readonly HashSet<ResultRow> groups = new(ResultRow.ByGroup);
    private readonly HashSet<long> values = [];

    /// <param name="table">The table.</param>
    /// <param name="outcome">One of its outcomes.</param>
    /// <param name="rows">Every result for the outcome.</param>
    /// <param name="minimum">The least count that is shown.</param>
    public HiddenCounts(StratumTable table, OutcomeCounts outcome, IEnumerable<ResultRow> rows, int minimum)
    {
        Cells = Array.ConvertAll(outcome.Events, count => count < minimum);
        var counted = rows.Where(row => row is { Events: not null, Time: null }).Distinct(ResultRow.ByGroup).ToList();
        var names = counted
            .SelectMany(row => row.Levels)
            .Select(level => level.Variable)
            .Distinct()
            .Where(name => table.FindVariable(name) is not null);

        // Cells that no result tells apart are only ever summed together.
        var blocks = new LevelCombinations(table, [.. names], evenIfEmpty: false);
        var cellsOf = Enumerable.Range(0, table.Rows).ToLookup(cell => blocks.OfRow[cell]);
        int[] all = [.. Enumerable.Range(0, table.Rows == 0 ? 0 : blocks.Count)];
        var counts = Array.ConvertAll(all, block => cellsOf[block].Sum(cell => outcome.Events[cell]));
        var blocksOf = BlocksByLevel(blocks, all);
        var sums = counted.ConvertAll(row => (Row: row, Blocks: Within(row.Levels, all, blocksOf)));
        int HiddenIn(int block) => cellsOf[block].Count(cell => Cells[cell]);

        int[][] secrets =
        [
            .. sums.Where(sum => sum.Row.Events < minimum && IsSum(sum.Row, sum.Blocks)).Select(sum => sum.Blocks),
            .. all.Where(block => cellsOf[block].Count() == 1 && HiddenIn(block) == 1).Select(block => new[] { block }),
        ];
        var known = new KnownSums(counts, secrets);
        known.TryPublish(all);

        // A count that is not the sum of its levels' cells, such as one at another lag, could give away anything.
        var anySmall = counted.Exists(row => row.Events < minimum);
        foreach (var (row, within) in sums.Where(sum => sum.Row.Events >= minimum).OrderByDescending(sum => sum.Row.Events))
        {
            if (IsSum(row, within) ? !known.TryPublish(within) : anySmall && row.Levels.Count > 0)
            {
                groups.Add(row);
                values.Add(row.Events!.Value);
            }
        }

        var exposed = all.Where(block => HiddenIn(block) == 0)
            .OrderByDescending(block => counts[block])
            .Where(block => !known.TryPublish([block]))
            .ToList();
        exposed.AddRange(all.Where(block => HiddenIn(block) == 1 && known.Knows([block])));
        foreach (var block in exposed)
        {
            foreach (var cell in cellsOf[block].Where(cell => !Cells[cell]).OrderBy(cell => outcome.Events[cell]).Take(1))
            {
                Cells[cell] = true;
            }
        }

        bool IsSum(ResultRow row, int[] within) => within.Sum(block => counts[block]) == row.Events;
    }

    /// <summary>For each row of the table, whether its count is hidden.</summary>
    public bool[] Cells { get; }

    /// <summary>Whether a row's own count is hidden, although it is not small.</summary>
    public bool Hides(ResultRow row) => groups.Contains(row with { Time = null });

    /// <summary>Whether a group with this count is hidden, although it is not small.</summary>
    public bool Hides(long? count) => count is { } known && values.Contains(known);

    private static ILookup<(string, string), int> BlocksByLevel(LevelCombinations blocks, int[] all) =>
        all.SelectMany(block => blocks.Levels(block).Select(level => (Level: level, Block: block)))
            .ToLookup(pair => (pair.Level.Variable, pair.Level.Label), pair => pair.Block);

    private static int[] Within(IReadOnlyList<GroupLevel> levels, int[] all, ILookup<(string, string), int> blocksOf) =>
        levels.Count == 0
            ? all
            : [.. levels.Select(level => blocksOf[(level.Variable, level.Label)]).Aggregate((some, others) => some.Intersect(others))];
}
