using System.Runtime.CompilerServices;

namespace AtRisk.Lexis;

/// <summary>Person-time by cell, with the sums behind each mean.</summary>
internal sealed class TimeSums(Grid grid, int denseCells)
{
    public Tally Ticks { get; } = new(denseCells);

    public MeanSums[] Means { get; } = [.. grid.MeanAxes.Select(axis => new MeanSums(grid, axis))];

    /// <summary>Adds a segment of the line that <paramref name="walk"/> last walked.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(in Segment segment, LifeLines lines, int line, ScalarWalk walk)
    {
        var cell = ((long)lines.Stratum.Items[line] * grid.Cells) + segment.Cell;
        Ticks.Add(cell, segment.Ticks);
        foreach (var mean in Means)
        {
            mean.Add(cell, segment, lines, line, walk);
        }
    }
}
