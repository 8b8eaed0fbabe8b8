namespace AtRisk.Aggregate;

/// <summary>A stratum table with all that must travel with it to be analysed, merged or reported later.</summary>
internal sealed record Tabulation
{
    public required StratumTable Table { get; init; }

    public required Ledger Ledger { get; init; }

    /// <summary>
    /// What the figures mean, as study keys and values (<c>exposures.dose.lag</c>, <c>10</c>), free of file and column
    /// names. Tables can be added only when these are equal.
    /// </summary>
    public required IReadOnlyList<(string Key, string Value)> Definition { get; init; }

    /// <summary>Further entries, which older tables lack whatever their study said. Each must be equal among the tables that have it.</summary>
    public IReadOnlyList<(string Key, string Value)> Addenda { get; init; } = [];

    /// <summary>What was taken from the data, and so may differ between tables of one study.</summary>
    public TableReadings Readings { get; init; } = new([], [], []);

    /// <summary>Empty until the run has recorded what the table was made from.</summary>
    public Provenance Provenance { get; init; } = new([], []);

    public Shard? Shard { get; init; }

    /// <summary>The tables at each lag, when an exposure lists several.</summary>
    public LagScan? LagScan { get; init; }

    public IReadOnlyList<string> Warnings { get; init; } = [];
}

/// <summary>Part <paramref name="Index"/> (from 1) of <paramref name="Count"/>.</summary>
/// <param name="Index">Which part.</param>
/// <param name="Count">How many parts there are.</param>
/// <param name="ByFile">Whole files were dealt out, so an id repeated in another shard's files was not seen.</param>
internal sealed record Shard(int Index, int Count, bool ByFile = false);

/// <summary>One cohort split at each of an exposure's lags, in the study's order. The first is the tabulation's own table.</summary>
internal sealed record LagScan(string Exposure, IReadOnlyList<LaggedTable> Tables);

internal sealed record LaggedTable(double Lag, StratumTable Table, Ledger Ledger);
