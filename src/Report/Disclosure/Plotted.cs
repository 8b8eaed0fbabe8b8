using AtRisk.Aggregate;

namespace AtRisk.Report;

/// <summary>The counts that the report's plots would show, apart from the results.</summary>
/// <param name="Bands">The variable along which rates are drawn, if any.</param>
/// <param name="Outcomes">Those whose rates are.</param>
/// <param name="Ticks">The times at which numbers at risk stand under curves that reach these.</param>
internal sealed record Plotted(Variable? Bands, IReadOnlyList<string> Outcomes, Func<IEnumerable<double>, IReadOnlyList<double>> Ticks)
{
    public static Plotted Nothing { get; } = new(null, [], _ => []);
}

/// <summary>A count of an outcome that the report takes from the ledger or the table itself.</summary>
/// <param name="Outcome">Its name.</param>
/// <param name="Kind">Which count.</param>
/// <param name="Code">For a band, its level.</param>
internal readonly record struct MarginCount(string Outcome, MarginKind Kind, int Code = 0);

internal enum MarginKind
{
    Total,
    Outside,
    Tabulated,
    Band,
}
