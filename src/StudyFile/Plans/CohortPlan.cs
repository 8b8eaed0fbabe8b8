using AtRisk.Aggregate;
using AtRisk.Ingest;
using AtRisk.Lexis;

namespace AtRisk.StudyFile;

/// <summary>The checked settings that take individual records to a stratum table.</summary>
internal sealed record CohortPlan
{
    public required TableSource Source { get; init; }

    public string? Id { get; init; }

    public string? Birth { get; init; }

    /// <summary>The latest of these.</summary>
    public required Moment Entry { get; init; }

    /// <summary>The earliest of these.</summary>
    public required Moment Exit { get; init; }

    /// <summary>Years from the first entry to the start of follow-up.</summary>
    public double EntryDelay { get; init; }

    public bool Episodes { get; init; }

    public RejectLimit MaxRejects { get; init; }

    /// <summary>Whether shards take whole files; null leaves it to the shape of the extract.</summary>
    public bool? ShardByFile { get; init; }

    public required TimeRules Time { get; init; }

    public required IReadOnlyList<Filter> Keep { get; init; }

    public required IReadOnlyList<StratumPlan> Strata { get; init; }

    public required IReadOnlyList<ScalePlan> Scales { get; init; }

    public required IReadOnlyList<ExposurePlan> Exposures { get; init; }

    public required IReadOnlyList<CategoryPlan> Categories { get; init; }

    public required IReadOnlyList<OutcomePlan> Outcomes { get; init; }

    /// <summary>Birth is a column, or follows from the date and age of entry.</summary>
    public bool HasBirth => Birth is not null || Entry is { AgeColumn: not null, Columns.Count: > 0 };

    /// <summary>The files whose rows belong to persons of the cohort.</summary>
    public IEnumerable<LinkedFile> LinkedFiles =>
        [
            .. Exposures
                .Select(exposure => exposure.Spells)
                .Concat(Categories.Select(category => category.Spells))
                .Select(file => new LinkedFile(file.Source, file.Id, [file.Start, file.End])),
            .. Outcomes.Select(outcome => outcome.File).OfType<LinkedFile>(),
        ];

    public IEnumerable<TableSource> Sources =>
        (
            (IEnumerable<TableSource?>)
                [
                    Source,
                    .. LinkedFiles.Select(file => file.Source),
                    .. Exposures.Select(exposure => exposure.Matrix?.Source),
                    .. Outcomes.SelectMany(outcome => new[] { outcome.Map?.Source, outcome.Map?.Causes?.Source }),
                ]
        ).OfType<TableSource>();

    public TableShape Shape =>
        new(
            [
                .. Strata.Select(stratum => new VariableShape(stratum.Name, VariableKind.Stratum, stratum.Banding?.Bands)),
                .. Scales.Select(scale => new VariableShape(scale.Name, scale.Kind, scale.Banding.Bands)),
                .. Exposures.Select(exposure => new VariableShape(exposure.Name, VariableKind.Exposure, exposure.Banding.Bands)),
                .. Categories.Select(category => new VariableShape(category.Name, VariableKind.Category, null)),
            ],
            Outcomes.Any(outcome => outcome.Map is not null) ? null : [.. Outcomes.Select(outcome => outcome.Name)],
            [],
            [
                .. Scales.Where(scale => scale.Mean).Select(scale => scale.Name + "_mean"),
                .. Exposures.Where(exposure => exposure.Mean).Select(exposure => exposure.Name + "_mean"),
            ]
        )
        {
            LagScan = Exposures.FirstOrDefault(exposure => exposure.Lags.Count > 1)?.Name,
        };
}

/// <summary>An entry or exit: date columns and fixed dates (as calendar years), or a column of ages, or a date column with the age on that date.</summary>
internal sealed record Moment(IReadOnlyList<string> Columns, IReadOnlyList<double> Dates, string? AgeColumn)
{
    public bool IsAgeAlone => AgeColumn is not null && Columns.Count == 0;
}

/// <summary>A file whose rows belong to persons of the cohort, with its id column and its columns of times.</summary>
internal sealed record LinkedFile(TableSource Source, string Id, string?[] TimeColumns);

/// <summary>A number of bad records, or a percentage of the records read.</summary>
internal readonly record struct RejectLimit(double Value, bool Percent)
{
    // 7% of 100 must not fall short of 7.
    private const double Rounding = 1e-9;

    public long Of(long read) => (long)Math.Floor(Percent ? (read * Value / 100) + Rounding : Value);
}

/// <summary>Keeps the records whose column has one of the values or, when there are none, lies in the range.</summary>
internal sealed record Filter(string Column, IReadOnlyList<string> Values, Band Range, bool IsTime);

/// <summary>The rows whose column has one of the values.</summary>
internal sealed record ColumnValues(string Column, IReadOnlyList<string> Values);

/// <summary>Bands and their labels.</summary>
/// <param name="Breaks">Ascending. A repeated 0 is the band of exactly 0.</param>
/// <param name="Labels">One for each band.</param>
internal sealed record Banding(IReadOnlyList<double> Breaks, IReadOnlyList<string> Labels)
{
    public Band[] Bands => Band.Between(Breaks);
}

/// <summary>A fixed characteristic: a column's levels, or its numbers or dates in bands.</summary>
internal sealed record StratumPlan(string Name, string Column, Banding? Banding = null, bool IsTime = false);

/// <summary>A time scale. The origin is one of the three names here, or a date column.</summary>
internal sealed record ScalePlan(string Name, string Origin, Banding Banding, bool Mean)
{
    public const string Birth = "birth";
    public const string Entry = "entry";
    public const string Calendar = Variable.Calendar;

    public string? OriginColumn => Origin is Birth or Entry or Calendar ? null : Origin;

    public VariableKind Kind =>
        Origin switch
        {
            Birth => VariableKind.Age,
            Calendar => VariableKind.Calendar,
            _ => VariableKind.Scale,
        };
}
