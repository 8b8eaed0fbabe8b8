namespace AtRisk.Cohort;

/// <summary>What reading a study's data showed, whether or not it can run.</summary>
/// <param name="Readings">How each table and column was read.</param>
/// <param name="Warnings">Those of the table of the sound records, then the bad records that the study tolerates.</param>
internal sealed record DataCheck(IReadOnlyList<string> Readings, IReadOnlyList<string> Warnings);
