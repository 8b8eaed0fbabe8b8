namespace AtRisk.Analyze;

/// <summary>What a figure is. All that tables and plots need to know of it is declared here, and nothing is read from its spelling.</summary>
/// <param name="Id">Its value in the <c>measure</c> column.</param>
/// <param name="Title">Its name for readers.</param>
/// <param name="Scale">What its numbers are.</param>
internal sealed record Measure(string Id, string Title, MeasureScale Scale)
{
    private const int LongestHeading = 12;

    /// <summary>For the head of a column.</summary>
    public string Brief
    {
        get =>
            field
            ?? Scale switch
            {
                _ when Title.Length <= LongestHeading => Title,
                MeasureScale.Ratio => "Ratio",
                MeasureScale.Rate => "Rate",
                _ => "Estimate",
            };
        init;
    }

    /// <summary>One of the comparisons that a study is run for.</summary>
    public bool IsChief { get; init; }

    /// <summary>Its rows are tests, also where none could be made.</summary>
    public bool IsTest { get; init; }

    public MeasurePlace Place { get; init; } = MeasurePlace.Usual;

    public bool IsRatio => Scale == MeasureScale.Ratio;

    public bool IsRate => Scale == MeasureScale.Rate;

    /// <summary>Its unit is so many person-years.</summary>
    public bool IsPerTime => Scale is MeasureScale.Rate or MeasureScale.RateDifference;

    /// <summary>The value that means no effect; null for a measure that compares nothing.</summary>
    public double? NoEffect =>
        Scale switch
        {
            MeasureScale.Ratio => 1,
            MeasureScale.Difference or MeasureScale.RateDifference => 0,
            MeasureScale.Rate or MeasureScale.Probability or MeasureScale.Plain => null,
        };
}

internal enum MeasureScale
{
    /// <summary>A test, a count, or any other figure that is neither a rate nor a comparison.</summary>
    Plain,

    Rate,
    Probability,
    Ratio,

    /// <summary>A difference that has no unit of time.</summary>
    Difference,

    RateDifference,
}

/// <summary>Where a measure's table stands among those of one analysis.</summary>
internal enum MeasurePlace
{
    First,
    Usual,
    Last,
}
