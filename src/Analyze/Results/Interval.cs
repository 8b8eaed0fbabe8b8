namespace AtRisk.Analyze;

/// <summary>Confidence limits. An open limit is infinite; an interval that does not exist is a null <see cref="Interval"/>.</summary>
internal readonly record struct Interval(double Lower, double Upper)
{
    /// <summary>estimate -+ z se.</summary>
    public static Interval Wald(double estimate, double se, Confidence level) => new(estimate - (level.Z * se), estimate + (level.Z * se));

    /// <summary>estimate exp(-+ z se), where se is that of the logarithm.</summary>
    public static Interval Log(double estimate, double seOfLog, Confidence level) => Wald(0, seOfLog, level).Map(x => estimate * Math.Exp(x));

    public bool Contains(double value) => Lower <= value && value <= Upper;

    /// <summary>Both limits through an increasing function.</summary>
    public Interval Map(Func<double, double> increasing) => new(increasing(Lower), increasing(Upper));

    public Interval Times(double factor) => new(Lower * factor, Upper * factor);

    public Interval Within(double least, double most) => Map(limit => Math.Clamp(limit, least, most));
}
