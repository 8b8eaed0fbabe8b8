using AtRisk.Lexis;

namespace AtRisk.StudyFile;

/// <summary>Where a row's time comes from. Messages name <paramref name="Column"/>.</summary>
internal abstract record TimeSpec(string Column)
{
    /// <summary>A column of dates or decimal years.</summary>
    public sealed record InColumn(string Column) : TimeSpec(Column);

    /// <summary>A length of time after the record's entry or, for the end of a spell, after its start.</summary>
    public sealed record After(string Column, string Unit, double DaysInUnit) : TimeSpec(Column);

    /// <summary>A date from columns of years, months and days.</summary>
    public sealed record FromParts(string Column, string? Month, string? Day) : TimeSpec(Column);

    /// <summary>A date of the study's own, as a calendar year, for each level of a column.</summary>
    public sealed record ByLevel(string Column, IReadOnlyList<(string Level, double Year)> Dates) : TimeSpec(Column);

    /// <summary>The start or the end of the period that a column labels.</summary>
    public sealed record OfPeriod(string Column, PeriodUnit Unit, bool IsEnd) : TimeSpec(Column);
}
