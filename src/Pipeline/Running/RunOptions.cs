using AtRisk.Cohort;

namespace AtRisk.Pipeline;

/// <summary>Where a run writes, and who hears of it.</summary>
internal sealed record RunOptions
{
    /// <summary>Null writes nothing: the results are only returned.</summary>
    public string? Folder { get; init; }

    /// <summary>Makes the table again even if the folder has one from the same data and definition.</summary>
    public bool Force { get; init; }

    public WorkOptions Work { get; init; } = new();

    public Action<RunEvent>? Log { get; init; }
}
