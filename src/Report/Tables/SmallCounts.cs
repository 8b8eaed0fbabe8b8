namespace AtRisk.Report;

/// <summary>The rule of disclosure control, for what the report takes from the table and the ledger themselves.</summary>
/// <param name="Below">The least count that may be shown; 0 when all may.</param>
internal sealed record SmallCounts(int Below)
{
    /// <summary>For a count that is not small, but would give one away.</summary>
    public static Cell Withheld => new("withheld");

    public bool IsOn => Below > 0;

    /// <summary>0 is a small count too, as it is in the results.</summary>
    public bool Hides(long count) => count < Below;

    public Cell Count(long count) => Hides(count) ? new($"<{Wording.Fixed(Below)}") : Cell.Of(count, 0);

    /// <summary>A count of what was left out of the analysis. That nothing was tells of nobody.</summary>
    public Cell Loss(long count) => count == 0 ? Cell.Of(0, 0) : Count(count);

    /// <summary>A total is withheld too when a hidden part could be worked out from it.</summary>
    public Cell Total(long total, long[] parts) =>
        !Hides(total) && Array.Exists(parts, part => part > 0 && Hides(part)) ? Withheld : Count(total);
}
