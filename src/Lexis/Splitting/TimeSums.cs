
namespace AtRisk.Lexis;

/// <summary>Person-time by cell, with the sums behind each mean.</summary>
internal sealed class TimeSums(Grid grid, int denseCells)
{
    public Tally Ticks { get; } = new(denseCells);

    public MeanSums[] Means { get; } = [.. grid.MeanAxes.Select(axis => new MeanSums(grid, axis, denseCells))];

    /// <summary>Adds the time of some segments of one line, but not their means.</summary>
    public void AddTicks(ReadOnlySpan<Segment> segments, int stratum)
    {
        foreach (ref readonly var segment in segments)
        {
            if (segment.Cell != Segment.OutsideWindow)
            {
                Ticks.Add(((long)stratum * grid.Cells) + segment.Cell, segment.Ticks);
            }
        }
    }

    public void AddMeans(ReadOnlySpan<Segment> segments, LifeLines lines, int line, IPieces histories)
    {
        foreach (var mean in Means)
        {
            mean.Add(segments, lines, line, histories);
        }
    }
}
