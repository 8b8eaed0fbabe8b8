namespace AtRisk.Analyze;

/// <summary>A log-likelihood as <see cref="Newton"/> sees it.</summary>
internal abstract class Surface
{
    /// <summary>The rounding error of the log-likelihood grows with this.</summary>
    public abstract double Events { get; }

    /// <summary>It is NaN where some rate would not be above 0.</summary>
    public virtual bool HasBoundary => false;

    /// <summary>The share of a column's information that must be its own for its coefficient to move.</summary>
    public virtual double PivotTolerance => Newton.PivotTolerance;

    /// <summary>With the observed information.</summary>
    public abstract Curvature At(double[] point);

    /// <summary>With the expected information, for where the observed is not positive definite; null if the two are the same.</summary>
    public virtual Curvature? Expected(double[] point) => null;

    /// <summary>A point that is at least as good, where one can be had without a search.</summary>
    public virtual double[] Improved(double[] point) => point;

    /// <summary>The longest step in each coefficient over which the quadratic approximation is to be trusted; null if there is no limit.</summary>
    public virtual double[]? Leash => null;

    /// <summary>How the coefficients trade against each other near a point, if along a curve.</summary>
    public virtual Valley? ValleyAt(double[] point, Curvature here) => null;

    /// <summary>Whether a step is so short that the coefficients are settled once it is taken.</summary>
    public virtual bool Settles(double[] point, double[] step) => false;
}
