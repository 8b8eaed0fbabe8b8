using AtRisk.Aggregate;
using AtRisk.Ingest;

namespace AtRisk.Cohort;

/// <summary>A table as a run came by it, with what the run knows of it and does not store.</summary>
/// <param name="Data">The table.</param>
/// <param name="Inputs">The files that it was made or read from, each once.</param>
internal sealed record MadeTable(Tabulation Data, IReadOnlyList<InputFile> Inputs)
{
    /// <summary>The bad records left out, in file order. Empty when the table was not made in this run.</summary>
    public IReadOnlyList<Reject> Rejects { get; init; } = [];

    /// <summary>The digest by which a later run can tell that the table is still good; null when it cannot.</summary>
    public string? Key { get; init; }

    /// <summary>The files of the earlier run in the output folder that stay as they are.</summary>
    public IReadOnlyList<InputFile> Kept { get; init; } = [];

    public bool Reused { get; init; }

    /// <summary>The user named the table, which another study may have made.</summary>
    public bool IsGiven { get; init; }
}
