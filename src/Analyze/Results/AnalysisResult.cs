namespace AtRisk.Analyze;

/// <summary>All that one analysis of a study found.</summary>
/// <param name="Name">The study's name for it: the <c>analysis</c> column.</param>
/// <param name="Title">A heading for readers: "Standardised mortality ratios by arsenic".</param>
/// <param name="Methods">Whole sentences, fit for a paper, on how the figures were made.</param>
/// <param name="Rows">In reading order. Where several methods give the same figure, the recommended one comes first.</param>
internal sealed record AnalysisResult(string Name, string Title, string Methods, IReadOnlyList<ResultRow> Rows)
{
    public Vocabulary Words { get; init; } = Vocabulary.None;

    /// <summary>The groups whose figures head the report, as the <c>group</c> column has them. Null for the overall figures.</summary>
    public IReadOnlyList<string>? Findings { get; init; }

    public double Confidence { get; init; } = 0.95;

    /// <summary>Rates are per this many person-years.</summary>
    public double Per { get; init; } = 1;

    public IReadOnlyList<Remark> Warnings { get; init; } = [];

    /// <summary>Further tables, each written as <c>ANALYSIS-NAME.csv</c>.</summary>
    public IReadOnlyList<DetailTable> Details { get; init; } = [];

    public IReadOnlyList<DoseResponse> Curves { get; init; } = [];

    public IReadOnlyList<PredictedCurves> Predictions { get; init; } = [];

    public IReadOnlyList<StepCurves> Steps { get; init; } = [];

    public IReadOnlyList<LagProfile> LagProfiles { get; init; } = [];

    public IReadOnlyList<Residuals> Residuals { get; init; } = [];

    /// <summary>Its rows count only the events at these levels. Suppression goes by it.</summary>
    public SomeLevels? Within { get; init; }

    /// <summary>For a group, the outcome and levels of another count of the table that its figures are made with. Suppression goes by it.</summary>
    public Func<ResultRow, ResultRow>? Denominator { get; init; }
}

internal sealed record SomeLevels(string Variable, IReadOnlySet<string> Labels);

/// <summary>A table of its own shape, such as a covariance matrix.</summary>
/// <param name="Name">The end of its file name.</param>
/// <param name="Columns">Of equal length.</param>
/// <param name="HoldsCellCounts">It shows the count of each cell, so it is not written when small counts are suppressed.</param>
internal sealed record DetailTable(string Name, IReadOnlyList<DetailColumn> Columns, bool HoldsCellCounts = false);

/// <summary>Text or numbers, never both. NaN is written as an empty field.</summary>
internal sealed record DetailColumn(string Name, IReadOnlyList<string>? Text = null, IReadOnlyList<double>? Numbers = null)
{
    /// <summary>A variable's labels, under a heading that none of the table's figures has.</summary>
    public static DetailColumn OfLevels(string variable, IReadOnlyList<string> labels, IEnumerable<DetailColumn> figures) =>
        new(figures.Any(figure => figure.Name == variable) ? $"{variable}_level" : variable, labels);
}

/// <summary>A fitted curve with its confidence band, and estimates by category at their mean doses.</summary>
/// <param name="Outcome">The outcome modelled.</param>
/// <param name="Dose">The numeric column along the axis.</param>
/// <param name="Measure">What the estimates are.</param>
/// <param name="Curve">In order of dose.</param>
/// <param name="Categories">Empty when the dose has no bands.</param>
internal sealed record DoseResponse(string Outcome, string Dose, Measure Measure, IReadOnlyList<DosePoint> Curve, IReadOnlyList<DosePoint> Categories)
{
    /// <summary>The value that every other is compared with.</summary>
    public double Reference { get; init; }

    /// <summary>The number is an exposure, and not an age or any other covariate.</summary>
    public bool IsDose { get; init; } = true;

    /// <summary>What lies along the axis is worked out from columns, as <c>period - age</c> is.</summary>
    public bool IsExpression { get; init; }

    /// <summary>In words, the values of whatever else the curve's height depends on.</summary>
    public IReadOnlyList<string> Conditions { get; init; } = [];

    /// <summary>Other terms read the same columns, and the curve leaves them out.</summary>
    public bool IsOfOneTerm { get; init; }
}

/// <summary>A model's rate, SMR or risk itself along a number, at each of some settings of the other covariates.</summary>
internal sealed record PredictedCurves(string Outcome, string Number, Measure Measure, IReadOnlyList<PredictedSeries> Series);

internal sealed record PredictedSeries(IReadOnlyList<GroupLevel> Levels, IReadOnlyList<DosePoint> Points);

internal sealed record DosePoint(double Dose, double Estimate, double? Lower, double? Upper, long? Events = null)
{
    /// <summary>The band, for a category's own estimate.</summary>
    public IReadOnlyList<GroupLevel> Levels { get; init; } = [];
}

/// <summary>A model's dose term at each lag of an exposure.</summary>
internal sealed record LagProfile(string Outcome, string Exposure, string Term, Measure Measure, IReadOnlyList<LagPoint> Points)
{
    /// <summary>Those that the term spells out.</summary>
    public IReadOnlyList<GroupLevel> Levels { get; init; } = [];
}

/// <summary><paramref name="LogLikelihood"/> is comparable between lags.</summary>
/// <param name="Lag">In years.</param>
/// <param name="Estimate">Null when the fit failed.</param>
/// <param name="Lower">The lower limit.</param>
/// <param name="Upper">The upper limit.</param>
/// <param name="LogLikelihood">Higher is better.</param>
internal sealed record LagPoint(double Lag, double? Estimate, double? Lower, double? Upper, double? LogLikelihood);

/// <summary>Each cell's fitted count and deviance residual.</summary>
internal sealed record Residuals(string Outcome, IReadOnlyList<double> Fitted, IReadOnlyList<double> Deviance);
