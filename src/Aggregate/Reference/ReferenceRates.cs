namespace AtRisk.Aggregate;

/// <summary>Reference rates per person-year, at the bands of their own file. Any number of threads may read them.</summary>
internal sealed class ReferenceRates
{
    private const double SuspectRatio = 100;

    private readonly RateAxis[] axes;
    private readonly Dictionary<long, (double[] Rates, bool Complete)> cells;
    private readonly string source;
    private readonly Func<long, int, Fault> explain;

    /// <summary>Takes over a grid of rates.</summary>
    /// <param name="source">The file, as messages name it.</param>
    /// <param name="axes">The dimensions of the grid.</param>
    /// <param name="outcomes">The outcomes that have rates.</param>
    /// <param name="cells">Each outcome's rate, NaN when there is none, by cell: the positions on the axes as the digits of one number, the first the most significant.</param>
    /// <param name="explain">Why a cell has no rate for an outcome.</param>
    public ReferenceRates(
        string source,
        IReadOnlyList<RateAxis> axes,
        IReadOnlyList<string> outcomes,
        IReadOnlyDictionary<long, double[]> cells,
        Func<long, int, Fault> explain
    )
    {
        this.source = source;
        this.axes = [.. axes];
        Outcomes = outcomes;
        this.explain = explain;
        this.cells = cells.ToDictionary(cell => cell.Key, cell => (cell.Value, !Array.Exists(cell.Value, double.IsNaN)));
        Keys = [.. axes.Select(axis => axis.Key)];
    }

    /// <summary>The study variables that the rates vary by.</summary>
    public IReadOnlyList<ReferenceKey> Keys { get; }

    /// <summary>The outcomes that have rates.</summary>
    public IReadOnlyList<string> Outcomes { get; }

    /// <summary>A digest of the rates themselves, whatever file they came in, for telling whether two tables used the same.</summary>
    public required string Digest { get; init; }

    /// <summary>A warning if a finished table's expected counts are so far from its events that the rates' unit is likely wrong.</summary>
    public static string? DoubtAbout(IReadOnlyList<OutcomeCounts> outcomes)
    {
        var compared = outcomes.Where(outcome => outcome.Expected is not null).ToList();
        double observed = compared.Sum(outcome => outcome.Events.Sum());
        var expected = compared.Sum(outcome => outcome.Expected!.Sum());

        // The added counts keep chance in a small cohort from raising the alarm.
        var suspect = expected > SuspectRatio * (observed + 1) || observed > (SuspectRatio * expected) + 3;
        return suspect
            ? $"The reference rates give {expected.ToString("G4", System.Globalization.CultureInfo.InvariantCulture)} expected events against {Wording.Fixed(observed)} observed. "
                + "Check that reference.per is the unit of the rates."
            : null;
    }

    /// <summary>
    /// The rate of each of <see cref="Outcomes"/> in a cell. Throws <see cref="BadDataException"/>, naming the cell, when
    /// one is missing or suppressed, or when the cell is beyond the file's bands and the study does not reuse the edge.
    /// </summary>
    /// <param name="cell">A coordinate for each of <see cref="Keys"/>.</param>
    /// <param name="reusedEdge">Whether the cell lay beyond the bands and took the nearest rates.</param>
    public ReadOnlySpan<double> At(ReadOnlySpan<ReferenceCoordinate> cell, out bool reusedEdge)
    {
        reusedEdge = false;
        var number = 0L;
        for (var k = 0; k < axes.Length; k++)
        {
            var position = axes[k].Find(cell[k], ref reusedEdge);
            if (position == RateAxis.Nowhere)
            {
                throw NoRate(cell, "rate", axes[k].Explain(cell[k]));
            }

            number = (number * axes[k].Size) + position;
        }

        if (cells.TryGetValue(number, out var found) && found.Complete)
        {
            return found.Rates;
        }

        var outcome = found.Rates is null ? 0 : Array.FindIndex(found.Rates, double.IsNaN);
        throw NoRate(cell, $"rate of {Outcomes[outcome]}", explain(number, outcome));
    }

    private BadDataException NoRate(ReadOnlySpan<ReferenceCoordinate> cell, string rate, Fault why)
    {
        var place = string.Join(", ", cell.ToArray().Select((coordinate, k) => $"{Keys[k].Variable} {axes[k].Describe(coordinate)}"));
        return new($"{source}: no reference {rate}{(place.Length > 0 ? " for " : "")}{Wording.Printable(place)}: {why.Reason}.\n{why.Remedy}");
    }
}
