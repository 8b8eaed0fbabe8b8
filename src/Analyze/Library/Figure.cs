namespace AtRisk.Analyze;

/// <summary>One figure from <see cref="Calc"/> or <see cref="Power"/>, with the columns of <c>results.csv</c>. What is undefined is null, never NaN, and an open limit is infinite.</summary>
public sealed class Figure
{
    private Figure(ResultRow row) => Row = row;

    /// <summary>Whose figure it is; empty when there is one group.</summary>
    public string Group => Row.Group;

    /// <summary>What it is: <c>smr</c>, <c>rate_ratio</c>, <c>power</c>.</summary>
    public string Measure => Row.Measure.Id;

    /// <summary>The id of its method, such as <c>smr.ci.exact</c>.</summary>
    public string Method => Row.Method.Id;

    /// <summary>The group's observed count.</summary>
    public long? Events => Row.Events;

    /// <summary>The group's person-time.</summary>
    public double? PersonYears => Row.PersonYears;

    /// <summary>The group's expected count.</summary>
    public double? Expected => Row.Expected;

    /// <summary>Null also on a row that is only a test.</summary>
    public double? Estimate => Row.Estimate;

    /// <summary>The standard error, on the scale of the estimate even for a ratio.</summary>
    public double? Se => Row.Se;

    /// <summary>The lower confidence limit.</summary>
    public double? Lower => Row.Lower;

    /// <summary>The upper confidence limit.</summary>
    public double? Upper => Row.Upper;

    /// <summary>A chi-square when there is a <see cref="Df"/>, and otherwise a normal deviate. For exact power and size, the critical count.</summary>
    public double? Statistic => Row.Statistic;

    /// <summary>The degrees of freedom of a chi-square.</summary>
    public double? Df => Row.Df;

    /// <summary>Two-sided, except on <c>upper_tail</c> and <c>lower_tail</c> rows.</summary>
    public double? PValue => Row.PValue;

    /// <summary>Why something is undefined, or what the figure is against.</summary>
    public string? Note => Row.Note;

    internal ResultRow Row { get; }

    /// <summary>The figure on one line, in full precision.</summary>
    public override string ToString() =>
        $"{Group} {Measure} ({Method})".Trim()
        + (Estimate is { } estimate ? $" {Wording.Number(estimate)}" : "")
        + (Lower is { } lower && Upper is { } upper ? $" [{Wording.Number(lower)}, {Wording.Number(upper)}]" : "")
        + (PValue is { } p ? $" p = {Wording.Number(p)}" : "")
        + (Note is null ? "" : $"; {Note}");

    internal static IReadOnlyList<Figure> Of(IEnumerable<ResultRow> rows) => [.. rows.Select(row => new Figure(row))];
}
