using AtRisk.Aggregate;
using AtRisk.Analyze;
using AtRisk.Cohort;
using AtRisk.Ingest;
using AtRisk.Report;

namespace AtRisk.Pipeline;

/// <summary>All that a run found.</summary>
/// <param name="Table">The stratum table, with nothing suppressed.</param>
/// <param name="Content">What readers are shown.</param>
/// <param name="Provenance">The whole study and every input, those of the analyses too.</param>
/// <param name="AnalysisInputs">The files that only the analyses read.</param>
/// <param name="Warnings">Those of the table, the run and each analysis.</param>
internal sealed record RunOutcome(
    MadeTable Table,
    ReportContent Content,
    Provenance Provenance,
    IReadOnlyList<InputFile> AnalysisInputs,
    IReadOnlyList<string> Warnings
)
{
    public Tabulation Data => Table.Data;

    /// <summary>The cells at each lag, with the counts that <see cref="Results"/> and the total would give away left out too.</summary>
    public required IReadOnlyList<StratumTable> PublishedTables { get; init; }

    /// <summary>With small counts suppressed, if the study asks for that.</summary>
    public IReadOnlyList<AnalysisResult> Results => Content.Results;

    /// <summary>The names of the files written in the output folder.</summary>
    public IReadOnlyList<string> Files { get; init; } = [];
}
