using AtRisk.Ingest;

namespace AtRisk.StudyFile;

/// <summary>An outcome, or all the outcomes of a code map.</summary>
internal sealed record OutcomePlan(string Name)
{
    /// <summary>The columns of codes, any of which may match; a name with * stands for several. Empty when every date is an event.</summary>
    public IReadOnlyList<string> Columns { get; init; } = [];

    public IReadOnlyList<string> Values { get; init; } = [];

    public IReadOnlyList<string> Icd { get; init; } = [];

    public CodeMapPlan? Map { get; init; }

    /// <summary>Codes that differ in case are different codes. Null when the study does not say: case is then ignored.</summary>
    public bool? MatchCase { get; init; }

    /// <summary>The time of the event; null for an event at exit.</summary>
    public TimeSpec? Date { get; init; }

    /// <summary>A file of events; null when the columns are the cohort's.</summary>
    public LinkedFile? File { get; init; }

    /// <summary>Follow-up ends at this event of a person's, the only one counted; 0 when it goes on.</summary>
    public int EndsFollowUp { get; init; }

    /// <summary>The days after an event for which the person is not at risk of another; infinite for a first-ever outcome. Null when it has no time of its own.</summary>
    public double? WashoutDays { get; init; }
}

/// <summary>A file that gives the cause of each code.</summary>
internal sealed record CodeMapPlan(TableSource Source, string Code, string Cause)
{
    /// <summary>Null when the map is of one ICD revision.</summary>
    public RevisionColumns? Revision { get; init; }

    /// <summary>The cause given to codes that the map lacks; null leaves them out of every cause.</summary>
    public string? Unmapped { get; init; }

    /// <summary>Only records with one of these values are events, and they are so even without a code.</summary>
    public ColumnValues? Status { get; init; }

    public CauseFile? Causes { get; init; }

    public IReadOnlyList<CauseGroup> Groups { get; init; } = [];
}

/// <summary>The ICD revision's column among the records, and in the map.</summary>
internal sealed record RevisionColumns(string Records, string Map);

internal sealed record CauseGroup(string Name, IReadOnlyList<string> Causes);

/// <summary>A file with a row for each cause: its name, and the groups that it belongs to.</summary>
internal sealed record CauseFile(TableSource Source, string Cause, string? Name, IReadOnlyList<string> Groups);
