using AtRisk.Ingest;
using AtRisk.Lexis;

namespace AtRisk.StudyFile;

/// <summary>A file with one row a spell.</summary>
/// <param name="Source">The file.</param>
/// <param name="Id">Its id column.</param>
/// <param name="Start">Its start.</param>
/// <param name="End">Its end; null when every row is a dose at an instant, or holds until the next.</param>
/// <param name="CountEndDay">The end date is a day of the spell.</param>
/// <param name="Ongoing">An empty end means that the spell goes on.</param>
internal sealed record SpellFile(TableSource Source, string Id, TimeSpec Start, TimeSpec? End, bool CountEndDay, bool Ongoing)
{
    /// <summary>Each row holds until the person's next, and the last for good.</summary>
    public bool UntilNext { get; init; }

    /// <summary>Only the part of a spell at these ages counts.</summary>
    public Band? AtAges { get; init; }
}

/// <summary>A time-dependent exposure.</summary>
/// <param name="Name">The study's name for it.</param>
/// <param name="Spells">The history.</param>
/// <param name="Column">The level or amount, or the job code when there is a matrix; null for level 1.</param>
/// <param name="Matrix">Levels by job and period.</param>
/// <param name="Rule">The metric, at the first of the lags.</param>
/// <param name="Lags">More than one for a lag scan.</param>
/// <param name="Banding">Its bands.</param>
/// <param name="Mean">Whether the table has its mean.</param>
internal sealed record ExposurePlan(
    string Name,
    SpellFile Spells,
    string? Column,
    MatrixPlan? Matrix,
    ExposureRule Rule,
    IReadOnlyList<double> Lags,
    Banding Banding,
    bool Mean
)
{
    /// <summary>The study does not say what holds before a person's first row.</summary>
    public bool AssumesZeroAtFirst { get; init; }
}

/// <summary>The columns of a job-exposure matrix. Periods are labels or lower bounds in one column, or bounds in two, or absent.</summary>
internal sealed record MatrixPlan(TableSource Source, string Job, string? Period, string? From, string? To, string Level);

/// <summary>A category that changes over time. <paramref name="Gap"/> is its level outside every spell.</summary>
/// <param name="Name">The study's name for it.</param>
/// <param name="Spells">The history.</param>
/// <param name="Column">The category of each spell.</param>
/// <param name="Lag">In years.</param>
/// <param name="Gap">The level before, between and after spells.</param>
internal sealed record CategoryPlan(string Name, SpellFile Spells, string Column, double Lag, string Gap)
{
    public bool IsGapStated { get; init; }
}
