namespace AtRisk.Analyze;

/// <summary>
/// A spline of the background along its own argument, with every other term held fixed. This is the picture of one that has no column
/// to itself, such as the cohort effect <c>ns(period - age, 3)</c> and the effect of age beside it.
/// </summary>
internal static class SplineCurves
{
    private const int Steps = 80;

    public static DoseResponse? Of(ModelEstimates estimates, ModelTerm term)
    {
        var (model, cells) = (estimates.Model, estimates.Model.Cells);

        // Where a background is added to an excess, the difference that one of its terms makes depends on all the others.
        var isAdded = model.Spec.Form == ModelForm.ExcessAbsolute;
        if (isAdded || term is not { Part: ModelPart.Background, Pieces: [NumberPiece { Spline: { } request } piece] })
        {
            return null;
        }

        var all = piece.Values(cells.Covariates);
        var (least, most) = (cells.Rows.Min(row => all[row]), cells.Rows.Max(row => all[row]));
        var reference = (model.Spec.Baselines.GetValueOrDefault(request.Argument) is { } text ? Covariates.NumberIn(text) : null) ?? least;
        double[] grid = [.. Enumerable.Range(0, Steps + 1).Select(k => least + ((most - least) * k / Steps)), reference];
        var patterns = Patterns(model, term, cells.Coding.Splines[piece.Text].Basis(grid));
        List<DosePoint> curve = [.. Enumerable.Range(0, Steps + 1).Select(Point).OfType<DosePoint>()];
        return curve.Count < 2
            ? null
            : new(estimates.Outcome, request.Argument, DoseCurves.MeasureOf(estimates.Request), curve, [])
            {
                Reference = reference,
                IsDose = false,
                IsExpression = !cells.Covariates.Numbers.ContainsKey(request.Argument),
                IsOfOneTerm = true,
            };

        // The reference is known exactly, and its band has no width.
        DosePoint? Point(int k) =>
            ModelPredictions.Compare(estimates, patterns, k, grid.Length - 1) is { Estimate: { } estimate } found
                ? grid[k] == reference && model.Covariance is not null
                    ? new(grid[k], estimate, estimate, estimate)
                    : new(grid[k], estimate, found.Limits?.Lower, found.Limits?.Upper)
                : null;
    }

    // A row for each point, with the term's basis and nothing else.
    private static SparseDesign Patterns(FittedModel model, ModelTerm term, double[][] basis)
    {
        var design = model.Cells.Design;
        var columns = Enumerable.Range(0, design.Width).Where(j => ReferenceEquals(model.Columns[j].Term, term)).Select(j => (ushort)j).ToList();
        var points = Enumerable.Range(0, basis[0].Length).ToList();
        return new(
            [.. points.Append(points.Count).Select(k => k * columns.Count)],
            [.. points.SelectMany(_ => columns)],
            [.. points.SelectMany(k => basis.Select(values => values[k]))],
            design.Width,
            design.FirstExcess,
            design.FirstModifier
        );
    }
}
