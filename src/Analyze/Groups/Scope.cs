namespace AtRisk.Analyze;

/// <summary>What an analysis looks at. Every name is one that the table has.</summary>
/// <param name="Name">The study's name for the analysis.</param>
internal sealed record Scope(string Name)
{
    /// <summary>Empty for all.</summary>
    public IReadOnlyList<string> Outcomes { get; init; } = [];

    /// <summary>The analysis is repeated for each combination of these. The exposure is not among them.</summary>
    public IReadOnlyList<string> By { get; init; } = [];

    /// <summary>The variable whose levels are compared.</summary>
    public string? Exposure { get; init; }

    /// <summary>A label or lower bound of the exposure; null for its first level that is not empty.</summary>
    public string? Baseline { get; init; }

    public Scoring Scoring { get; init; } = new();

    /// <summary>The variables adjusted for, or standardised over.</summary>
    public IReadOnlyList<string> Strata { get; init; } = [];

    /// <summary>Adjustments for multiple comparisons.</summary>
    public IReadOnlyList<Variant> Multiple { get; init; } = [];

    /// <summary>How many comparisons were examined, if more than are reported.</summary>
    public int? Comparisons { get; init; }

    public Vocabulary Words { get; init; } = Vocabulary.None;

    /// <summary>" by sex and dose", or nothing.</summary>
    public string ByWords => (Exposure is null ? By : [.. By, Exposure]) is { Count: > 0 } names ? " by " + Words.Series(names) : "";

    public string StrataWords => Words.Series(Strata);

    public string ExposureWords => Words.Variable(Exposure!);

    /// <summary>The error for a setting that the table contradicts.</summary>
    public BadStudyException Fault(string reason, string remedy) => new($"[analyses.{Name}]: {Wording.Printable(reason)}.\n{remedy}");
}
