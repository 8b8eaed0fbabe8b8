namespace AtRisk.Analyze;

/// <summary>The robust covariance V (sum of u u') V, with u each cell's score (Huber 1967; White 1980), and no small-sample factor.</summary>
internal static class SandwichVariance
{
    public static double[][] Of(ModelLikelihood likelihood, double[] coefficients, double[] fitted, double[][] bread)
    {
        var design = likelihood.Design;
        var width = likelihood.Design.Width;
        var meat = new Curvature(width);
        var centre = new double[width];
        var score = new double[width];
        var columns = new ushort[width];
        var values = new double[width];
        foreach (var (from, to) in likelihood.Groups)
        {
            // A stratum's own rate absorbs the mean gradient of its cells.
            Array.Clear(centre);
            if (likelihood.Cells.StratumCount > 0)
            {
                var total = fitted[from..to].Sum();
                for (var i = from; i < to; i++)
                {
                    design.AddGradient(i, likelihood.RateOf(i, coefficients).Slopes, -fitted[i] / total, centre);
                }
            }

            for (var i = from; i < to; i++)
            {
                centre.CopyTo(score, 0);
                design.AddGradient(i, likelihood.RateOf(i, coefficients).Slopes, 1, score);
                var used = 0;
                for (var j = 0; j < width; j++)
                {
                    columns[used] = (ushort)j;
                    values[used] = score[j];
                    used += score[j] == 0 ? 0 : 1;
                }

                meat.Add(columns.AsSpan(0, used), values, 0, Math.Pow(likelihood.Cells.Counts[i] - fitted[i], 2));
            }
        }

        return Vectors.Sandwich(bread, meat);
    }
}
