namespace AtRisk.Analyze;

/// <summary>
/// Where some coefficients b are multiplied by exp(z'g), the data fix b exp(c'g) at some central value c of z far better than they fix b.
/// Straight steps leave that curve at once, and would take thousands to follow it. These steps are straight in b exp(c'g) and g instead.
/// </summary>
internal sealed class Valley
{
    private readonly double[] point;
    private readonly int[] linear;
    private readonly double[] centre;
    private readonly double pull;

    /// <param name="point">Where the step starts.</param>
    /// <param name="here">The observed information there.</param>
    /// <param name="linear">The places of b.</param>
    /// <param name="largest">The largest size of z for each of g, and 0 for every other coefficient.</param>
    public Valley(double[] point, Curvature here, int[] linear, double[] largest)
    {
        (this.point, this.linear) = (point, linear);
        pull = linear.Sum(a => here.Score[a] * point[a]);

        // The mean of z, with each cell weighted by what it says of b.
        double Shared(int j) => linear.Sum(a => point[a] * here[a, j]);
        var weight = linear.Sum(a => point[a] * Shared(a));
        centre = [.. largest.Select((most, j) => most > 0 && weight > 0 ? Math.Clamp((Shared(j) + here.Score[j]) / weight, -most, most) : 0)];
    }

    /// <summary>The score for one of g, with b exp(c'g) held.</summary>
    public double Slope(Curvature here, int j) => here.Score[j] - (pull * centre[j]);

    /// <summary>The information along these curves.</summary>
    public Curvature Straightened(Curvature here)
    {
        var along = here.Copy();
        for (var j = 0; j < centre.Length; j++)
        {
            for (var k = 0; k <= j && centre[j] != 0; k++)
            {
                along.AddBetween(j, k, centre[j] * (linear.Contains(k) ? here.Score[k] : pull * centre[k]));
            }
        }

        return along;
    }

    /// <summary>The end of a share of the curve that sets out along a step.</summary>
    public double[] Along(double[] step, double share)
    {
        var next = Vectors.Along(point, step, share);
        var growth = share * Vectors.Dot(centre, step, step.Length);
        Array.ForEach(linear, a => next[a] = (next[a] + (point[a] * growth)) * Math.Exp(-growth));
        return next;
    }
}
