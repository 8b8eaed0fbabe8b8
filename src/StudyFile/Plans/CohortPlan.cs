using AtRisk.Aggregate;
using AtRisk.Ingest;
using AtRisk.Lexis;

namespace AtRisk.StudyFile;

/// <summary>The checked settings that take individual records to a stratum table.</summary>
internal sealed record CohortPlan
{
    public required TableSource Source { get; init; }

    public string? Id { get; init; }

    public TimeSpec? Birth { get; init; }

    /// <summary>The latest of these.</summary>
    public required Moment Entry { get; init; }

    /// <summary>The earliest of these.</summary>
    public required Moment Exit { get; init; }

    /// <summary>Years from the first entry to the start of follow-up.</summary>
    public double EntryDelay { get; init; }

    public bool Episodes { get; init; }

    /// <summary>Episodes that overlap are joined rather than refused.</summary>
    public bool MergesOverlaps { get; init; }

    public RejectLimit MaxRejects { get; init; }

    /// <summary>Whether shards take whole files; null leaves it to the shape of the extract.</summary>
    public bool? ShardByFile { get; init; }

    public required TimeRules Time { get; init; }

    public required IReadOnlyList<StratumPlan> Strata { get; init; }

    /// <summary>Numeric columns that stay with each record, for the analyses on individual records.</summary>
    public IReadOnlyList<string> Numbers { get; init; } = [];

    public required IReadOnlyList<ScalePlan> Scales { get; init; }

    public required IReadOnlyList<ExposurePlan> Exposures { get; init; }

    public required IReadOnlyList<CategoryPlan> Categories { get; init; }

    public required IReadOnlyList<OutcomePlan> Outcomes { get; init; }

    /// <summary>Birth is given, or follows from the age at entry.</summary>
    public bool HasBirth => Birth is not null || Entry.AgeColumn is not null;

    /// <summary>Without one, time counts from birth if there is an age at entry, and otherwise from entry.</summary>
    public bool HasCalendar => Birth is not (null or TimeSpec.After) || Entry.Dates.Count > 0 || Entry.Times.Any(time => time is not TimeSpec.After);

    /// <summary>Every time that the cohort's own rows give, with its key.</summary>
    public IEnumerable<(string Key, TimeSpec Time)> RecordTimes =>
        [
            .. Birth is null ? [] : new[] { ("cohort.birth", Birth) },
            .. Entry.Times.Select(time => ("cohort.entry", time)),
            .. Exit.Times.Select(time => ("cohort.exit", time)),
            .. Scales.Where(scale => scale.OriginTime is not null).Select(scale => ($"scales.{scale.Name}.origin", scale.OriginTime!)),
            .. Outcomes
                .Where(outcome => outcome is { File: null, Date: not null })
                .Select(outcome => ($"outcomes.{outcome.Name}.date", outcome.Date!)),
        ];

    /// <summary>The files whose rows belong to persons of the cohort.</summary>
    public IEnumerable<LinkedFile> LinkedFiles =>
        [
            .. Exposures
                .Select(exposure => exposure.Spells)
                .Concat(Categories.Select(category => category.Spells))
                .Select(file => new LinkedFile(file.Source, file.Id, file.End is null ? [file.Start] : [file.Start, file.End])),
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
            Records = new(Id, Numbers, Time.Allocation == Allocation.Exact, Outcomes.Any(outcome => outcome.WashoutDays is not null)),
        };
}

/// <summary>An entry or exit: times and fixed dates (as calendar years), or a column of ages, or a time with the age at that time.</summary>
internal sealed record Moment(IReadOnlyList<TimeSpec> Times, IReadOnlyList<double> Dates, string? AgeColumn)
{
    public bool IsAgeAlone => AgeColumn is not null && Times.Count == 0;

    /// <summary>The times that are the record's own, and not dates of the study's for its level.</summary>
    public IEnumerable<TimeSpec> Own => Times.Where(time => time is not TimeSpec.ByLevel || AgeColumn is not null);
}

/// <summary>A file whose rows belong to persons of the cohort, with its id column and its times.</summary>
internal sealed record LinkedFile(TableSource Source, string Id, IReadOnlyList<TimeSpec> Times);

/// <summary>A number of bad records, or a percentage of the records read.</summary>
internal readonly record struct RejectLimit(double Value, bool Percent)
{
    // 7% of 100 must not fall short of 7.
    private const double Rounding = 1e-9;

    public long Of(long read) => (long)Math.Floor(Percent ? (read * Value / 100) + Rounding : Value);
}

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

/// <summary>A time scale. The origin is one of the three names here, or what names <see cref="OriginTime"/>.</summary>
internal sealed record ScalePlan(string Name, string Origin, Banding Banding, bool Mean)
{
    public const string Birth = "birth";
    public const string Entry = "entry";
    public const string Calendar = Variable.Calendar;

    public TimeSpec? OriginTime { get; init; }

    public VariableKind Kind =>
        Origin switch
        {
            Birth => VariableKind.Age,
            Calendar => VariableKind.Calendar,
            _ => VariableKind.Scale,
        };
}
