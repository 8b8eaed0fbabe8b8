using AtRisk.Ingest;
using AtRisk.Lexis;

namespace AtRisk.Cohort;

/// <summary>One thread's cells, at each lag.</summary>
internal sealed class CellCounter(CohortInputs inputs) : ILineSink
{
    public Splitter[] Splitters { get; } = [.. inputs.Grids.Select(grid => new Splitter(grid, inputs.Outcomes.Count))];

    public void Add(LifeLineBuilder builder, Batch records)
    {
        foreach (var splitter in Splitters)
        {
            splitter.Add(builder.Lines);
        }
    }
}
