using AtRisk.Ingest;

namespace AtRisk.Cohort;

/// <summary>A bad record: a row of <c>rejects.csv</c>.</summary>
/// <param name="File">Its file.</param>
/// <param name="Where">Its file and line, in words.</param>
/// <param name="Problem">Its line, id, column and reason.</param>
internal sealed record Reject(string File, string Where, RowProblem Problem);
