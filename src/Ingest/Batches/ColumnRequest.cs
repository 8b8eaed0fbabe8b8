namespace AtRisk.Ingest;

internal enum ColumnKind
{
    /// <summary>Into <see cref="Batch.Ids"/>. At most one to a scan.</summary>
    Id,

    /// <summary>Codes of the request's <see cref="Levels"/>, into <see cref="Batch.Ints"/>.</summary>
    Level,

    /// <summary>Finite numbers, into <see cref="Batch.Numbers"/>; NaN when missing.</summary>
    Number,

    /// <summary>Days since 1970-01-01, years 1 to 9999, into <see cref="Batch.Ints"/>; <see cref="Batch.NoDate"/> when missing.</summary>
    Date,
}

/// <summary>A column to read. One column may be asked for as several kinds. A missing value is never a problem here: the caller decides.</summary>
/// <param name="Name">Matched without regard to case or stray spaces.</param>
/// <param name="Kind">What to turn it into.</param>
/// <param name="Setting">The study key that names it, such as <c>cohort.exit</c>.</param>
internal sealed record ColumnRequest(string Name, ColumnKind Kind, string Setting)
{
    /// <summary>The levels met so far; only for <see cref="ColumnKind.Level"/>.</summary>
    public Levels? Levels { get; init; } = Kind == ColumnKind.Level ? new Levels(Name, Setting) : null;
}
