namespace AtRisk.Aggregate;

/// <summary>Where every record, every tick and every event went.</summary>
internal sealed record Ledger
{
    /// <summary>What the name of the count of a linked file's rows starts with.</summary>
    public const string RowsOf = "rows of ";

    /// <summary>The name, among <see cref="Counts"/>, of the rows that <c>max_rejects</c> limits.</summary>
    public const string BadRows = "bad rows in all files";

    /// <summary>Rows of the cohort file, or of the grouped table: used + rejected + excluded.</summary>
    public required long Read { get; init; }

    public required long Used { get; init; }

    /// <summary>Bad records, and the other rows of persons who have one in any file.</summary>
    public long Rejected { get; init; }

    /// <summary>Sound records that the study's own rules leave out, by reason.</summary>
    public IReadOnlyList<(string Reason, long Records)> Excluded { get; init; } = [];

    /// <summary>Used records with entry equal to exit.</summary>
    public long WithoutTime { get; init; }

    public required Flow<double> PersonYears { get; init; }

    /// <summary>The same exactly; null for grouped data.</summary>
    public Flow<long>? Ticks { get; init; }

    public required IReadOnlyList<(string Outcome, Flow<long> Count)> Events { get; init; }

    /// <summary>Other counts by name, such as the rows of each history, unmapped codes, and dated events outside follow-up. They add up across shards, which keep those that are 0 so that the sum has them in order.</summary>
    public IReadOnlyList<(string Name, long Count)> Counts { get; init; } = [];

    /// <summary>For each outcome with its own time, the tabulated person-years that are at risk of it and those that are not.</summary>
    public IReadOnlyList<(string Outcome, double AtRisk, double NotAtRisk)> OwnTimes { get; private init; } = [];

    public Ledger WithOwnTimes(StratumTable table) =>
        this with
        {
            OwnTimes =
            [
                .. from outcome in table.Outcomes
                where outcome.Own is not null
                let atRisk = outcome.Own!.Ticks.Sum()
                select (outcome.Name, (double)atRisk / table.TicksPerYear, (double)(Ticks!.Value.Tabulated - atRisk) / table.TicksPerYear),
            ],
        };
}

/// <summary>Total = tabulated + outside. The total is counted from the records, apart from the table, so the sum is a real check.</summary>
internal readonly record struct Flow<T>(T Total, T Tabulated, T Outside);
