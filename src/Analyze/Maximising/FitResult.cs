namespace AtRisk.Analyze;

/// <summary>Where a search for the greatest likelihood ended.</summary>
/// <param name="Coefficients">The last point.</param>
/// <param name="Value">The log-likelihood, less a constant.</param>
/// <param name="Converged">The likelihood can rise no further by any amount that matters.</param>
internal sealed record FitResult(double[] Coefficients, double Value, bool Converged)
{
    /// <summary>Some cell's rate is held at 0.</summary>
    public bool OnBoundary { get; init; }

    /// <summary>A point just before the last, when the coefficients were still moving although the likelihood was not.</summary>
    public double[]? Earlier { get; init; }

    /// <summary>Some step had to be shortened because it left the region where the likelihood is defined.</summary>
    public bool WasBlocked { get; init; }
}
