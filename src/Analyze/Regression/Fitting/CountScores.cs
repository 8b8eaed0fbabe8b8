using System.Numerics.Tensors;

namespace AtRisk.Analyze;

/// <summary>The scores of a model of counts, for the sandwich (Huber 1967; White 1980).</summary>
internal sealed class CountScores
{
    private readonly ModelLikelihood likelihood;
    private readonly double[] coefficients;
    private readonly double[] fitted;

    // Less the mean gradient of each cell's stratum, which the stratum's own rate absorbs; null in a stratum without events.
    private readonly double[]?[] centres;

    public CountScores(ModelLikelihood likelihood, double[] coefficients, double[] fitted)
    {
        this.likelihood = likelihood;
        this.coefficients = coefficients;
        this.fitted = fitted;
        centres = new double[]?[fitted.Length];
        foreach (var (from, to) in likelihood.Groups)
        {
            var centre = new double[coefficients.Length];
            var total = fitted[from..to].Sum();
            for (var i = from; i < to && likelihood.Cells.StratumCount > 0; i++)
            {
                likelihood.Design.AddGradient(i, likelihood.RateOf(i, coefficients).Slopes, -fitted[i] / total, centre);
            }

            Array.Fill(centres, centre, from, to - from);
        }
    }

    public Curvature OfCells()
    {
        var products = new ScoreProducts(coefficients.Length);
        var score = new double[coefficients.Length];
        for (var cell = 0; cell < fitted.Length; cell++)
        {
            Array.Clear(score);
            Add(cell, 1, score);
            products.Add(score, Math.Pow(likelihood.Cells.Counts[cell] - fitted[cell], 2));
        }

        return products.Sum;
    }

    public Curvature OfClusters(IEnumerable<OwnSegment> segments, int clusters)
    {
        var scores = new ClusterScores(clusters, coefficients.Length);
        var cells = likelihood.Cells.CellOfRow();
        foreach (var (cluster, row, events, size) in segments)
        {
            if (cells[row] is >= 0 and var cell)
            {
                Add(cell, events - (fitted[cell] * size / likelihood.Cells.Sizes[cell]), scores[cluster]);
            }
        }

        return scores.Products();
    }

    private void Add(int cell, double residual, Span<double> score)
    {
        if (centres[cell] is { } centre)
        {
            TensorPrimitives.MultiplyAdd(centre, residual, score, score);
            likelihood.Design.AddGradient(cell, likelihood.RateOf(cell, coefficients).Slopes, residual, score);
        }
    }
}
