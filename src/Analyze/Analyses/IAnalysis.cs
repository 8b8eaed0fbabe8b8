using AtRisk.Aggregate;

namespace AtRisk.Analyze;

/// <summary>
/// An analysis whose settings are already checked. What the data cannot support becomes a row with a note, so that the
/// other groups and analyses still run; only a setting that the table contradicts throws.
/// </summary>
internal interface IAnalysis
{
    AnalysisResult Run(AnalysisInput input);
}

/// <summary>All that an analysis can ask for.</summary>
/// <param name="Data">The table.</param>
internal sealed record AnalysisInput(Tabulation Data)
{
    /// <summary>The table's individual records; null for grouped data and for a table that the user named.</summary>
    public PersonSource? Persons { get; init; }

    /// <summary>The most that it may use. The result must be the same for any number.</summary>
    public int Threads { get; init; } = 1;

    public CancellationToken Cancellation { get; init; }
}
