namespace AtRisk.Aggregate;

/// <summary>Looks up the reference rates of a cell from its slots.</summary>
internal sealed class RateLookup(ReferenceRates reference, IReadOnlyList<TableAxis> axes, IReadOnlyList<string> outcomes)
{
    private readonly int[] axisOfKey = [.. reference.Keys.Select(key => axes.Select(axis => axis.Name).ToList().IndexOf(key.Variable))];
    private readonly ReferenceCoordinate[] cell = new ReferenceCoordinate[reference.Keys.Count];

    /// <summary>The study's outcome for each of the rates.</summary>
    public int[] Outcomes { get; } = [.. reference.Outcomes.Select(name => outcomes.ToList().IndexOf(name))];

    /// <param name="slots">A slot of the table on every axis, strata first.</param>
    /// <param name="reusedEdge">Whether the cell lay beyond the rates' own bands.</param>
    public ReadOnlySpan<double> RatesAt(ReadOnlySpan<int> slots, out bool reusedEdge)
    {
        for (var k = 0; k < cell.Length; k++)
        {
            cell[k] = axes[axisOfKey[k]].Coordinate(slots[axisOfKey[k]]);
        }

        return reference.At(cell, out reusedEdge);
    }
}
