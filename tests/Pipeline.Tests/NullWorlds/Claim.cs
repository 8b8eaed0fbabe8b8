using AtRisk.Analyze;
using MathNet.Numerics.Distributions;

namespace AtRisk.Pipeline.Tests.NullWorlds;

/// <summary>What is true of the rows with a measure and a group, by every method that gives them.</summary>
/// <param name="Measure">Its id.</param>
/// <param name="Group">As in the results.</param>
/// <param name="Truth">The true value; null for a test whose hypothesis is true.</param>
internal sealed record Claim(string Measure, string Group, double? Truth = null)
{
    private const double Z = 1.959963984540054;

    public bool IsOf(ResultRow row) => row.Measure.Id == Measure && row.Group == Group;

    /// <summary>
    /// How far a row is from the truth, as what should be a standard normal deviate: 1.96 at either limit, or the deviate
    /// of the p-value. NaN if the row lacks its figures.
    /// </summary>
    public double Deviate(ResultRow row)
    {
        if (Truth is not { } truth)
        {
            return row.PValue is { } p ? -Normal.InvCDF(0, 1, Math.Clamp(p, 1e-300, 1 - 1e-4)) : double.NaN;
        }

        Func<double?, double> scale = row.Measure.IsRatio ? value => Math.Log(value ?? double.NaN) : value => value ?? double.NaN;
        var reach = Math.Abs(scale(row.Estimate) - scale(row.Estimate > truth ? row.Lower : row.Upper));
        if (double.IsFinite(reach))
        {
            return Z * (scale(row.Estimate) - scale(truth)) / reach;
        }

        // An excess has no lower limit if some rate reaches 0 first. Its test of no excess still tells.
        return truth == 0 && row is { Estimate: { } excess, Statistic: { } statistic } ? Math.Sign(excess) * Math.Sqrt(statistic) : double.NaN;
    }
}

/// <summary>An analysis, and what is true of its results.</summary>
/// <param name="Method">The value of its key <c>method</c>.</param>
/// <param name="Keys">Its other keys.</param>
/// <param name="Claims">At least one.</param>
internal sealed record Probe(string Method, string Keys, params Claim[] Claims)
{
    public bool IsGrouped => Method == "logistic";

    public string Toml(string name) => $"{name} = {{ method = '{Method}', {Keys} }}";

    public override string ToString() => $"{Method} ({Keys})";
}
