using AtRisk.Aggregate;
using AtRisk.Ingest;
using AtRisk.Lexis;

namespace AtRisk.StudyFile;

/// <summary>The checked <c>[reference]</c> section.</summary>
internal sealed record ReferencePlan(RateSource Rates)
{
    public TableSource Source => Rates.Table;

    /// <summary>The outcomes that will have rates; null when a code map will name them.</summary>
    public IReadOnlyList<string>? Outcomes { get; init; }

    /// <summary>Every file that the rates come from.</summary>
    public IReadOnlyList<TableSource> Sources => PopulationFile is null ? [Source] : [Source, PopulationFile.Table];

    public required IReadOnlyList<RateMatch> Matches { get; init; }

    /// <summary>The outcomes that the study itself ties to a column or to causes.</summary>
    public required IReadOnlyList<RatedOutcome> Named { get; init; }

    /// <summary>Null when each outcome has a column of its own.</summary>
    public LongForm? LongForm { get; init; }

    /// <summary>When set, the figures are deaths, to be divided by this.</summary>
    public FigureColumn? Population { get; init; }

    /// <summary>Where the population is, when not beside the deaths.</summary>
    public RateSource? PopulationFile { get; init; }

    /// <summary>The variable that has a column for each of its levels, if any.</summary>
    public string? ColumnVariable { get; init; }

    /// <summary>For each variable, the file's label for each of the cohort's that differs.</summary>
    public required ILookup<string, (string Cohort, string File)> Codes { get; init; }

    public double Per { get; init; } = 1;

    public bool ReuseEdges { get; init; }

    public static ReferencePlan Read(Section section, TableShape shape, IReadOnlyDictionary<string, MemoryTable> supplied) =>
        new ReferenceSettings(section, shape, supplied).Read();
}

/// <summary>A file of rates or populations, and the values that its rows must have in some columns to be used.</summary>
internal sealed record RateSource(TableSource Table, IReadOnlyList<ColumnValues> Keep);

/// <summary>The column of causes, and that of their rates or deaths.</summary>
internal sealed record LongForm(string Cause, FigureColumn Figure);

/// <summary>A study variable and the file's column for it. It has no scale when the labels are levels and not bands.</summary>
internal sealed record RateMatch(string Variable, string Column, LabelScale? Scale)
{
    /// <summary>The scale runs from birth.</summary>
    public bool IsAge { get; init; }
}

/// <summary>An outcome's figures: a column, and in long form the causes whose rows add up.</summary>
internal sealed record RatedOutcome(string Name, FigureColumn Figure, IReadOnlyList<string> Causes);
