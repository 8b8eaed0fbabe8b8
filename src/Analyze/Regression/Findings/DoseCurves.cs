using AtRisk.Aggregate;

namespace AtRisk.Analyze;

/// <summary>The fitted curve of each numeric dose, beside what the same model finds with the dose in categories.</summary>
internal static class DoseCurves
{
    private const int Steps = 80;

    public static IEnumerable<DoseResponse> Of(ModelEstimates estimates)
    {
        var spec = estimates.Model.Spec;
        var table = estimates.Model.Cells.Covariates;
        var doses =
            from term in spec.Terms
            where term.Part != ModelPart.Modifier
            from piece in term.Pieces.OfType<NumberPiece>()
            from name in piece.Sources
            where table.Numbers.ContainsKey(name)
            where
                spec.Baselines.ContainsKey(name)
                || (spec.Form.HasExcess() ? term.Part == ModelPart.Excess : piece.Spline is not null || !IsTimeScale(name, table))
            select name;
        var curves = doses.Distinct().Select(dose => Curve(estimates, dose)).OfType<DoseResponse>().ToList();
        var undrawn = estimates.Model.Cells.Coding.Terms.Where(term => !curves.Exists(curve => term.Sources.SequenceEqual([curve.Dose])));
        return [.. curves, .. undrawn.Select(term => SplineCurves.Of(estimates, term)).OfType<DoseResponse>()];
    }

    /// <summary>What a curve compares its points by.</summary>
    public static Measure MeasureOf(RegressionRequest request) =>
        request.Spec.OnExpected && !request.Spec.Form.IsAbsolute() ? Measures.SmrRatio : request.Comparison;

    /// <summary>The factor that a source is, or is the mean of.</summary>
    public static string? BandsOf(string source, Covariates table) =>
        new[] { source, FormulaNames.Measured(source) }.FirstOrDefault(table.Factors.ContainsKey);

    private static bool IsTimeScale(string name, Covariates table) =>
        BandsOf(name, table) is { } bands
            ? table.Factors[bands].Kind is VariableKind.Age or VariableKind.Calendar or VariableKind.Scale
            : name.EndsWith(Variable.ValueSuffix, StringComparison.Ordinal);

    private static DoseResponse? Curve(ModelEstimates estimates, string dose)
    {
        var model = estimates.Model;
        var cells = estimates.Model.Cells;
        var values = Array.ConvertAll(cells.Rows, row => cells.Covariates.Numbers[dose][row]);
        var bands = BandsOf(dose, cells.Covariates);
        var pieces = model.Spec.Terms.SelectMany(term => term.Pieces).Where(piece => piece.Sources.Contains(dose));

        // No single curve shows a dose that is mixed with another column or is also in the model by band, and a 0/1 column has none.
        // The step at a condition would show a group's rate, however few its events.
        if (
            pieces.Any(piece => piece.Sources.Count > 1 || piece is FactorPiece || (piece is NumberPiece number && number.Conditions.Any()))
            || model.Spec.Sources.Contains(bands)
            || !values.All(double.IsFinite)
            || values.Distinct().Take(3).Count() < 3
        )
        {
            return null;
        }

        var means = bands is null
            ? []
            : cells
                .SumBy(bands, [.. values.Zip(cells.Sizes, (value, size) => value * size)])
                .Zip(cells.SumBy(bands, cells.Sizes), (sum, size) => sum / size)
                .ToArray();
        var isExcess = model.Spec.Terms.Any(term => term.Part == ModelPart.Excess && term.Sources.Contains(dose));
        var least = isExcess ? Math.Min(0, values.Min()) : values.Min();
        var most = values.Max();
        var lowest = means.FirstOrDefault(double.IsFinite, least);
        var chosen = model.Spec.Baselines.GetValueOrDefault(dose) is { } text ? Covariates.NumberIn(text) : null;
        var reference = chosen ?? (isExcess ? 0 : lowest);
        double[] grid = [.. Enumerable.Range(0, Steps + 1).Select(k => least + ((most - least) * k / Steps)), lowest, reference];
        var patterns = cells.Coding.Encode(new(grid.Length, [], new() { [dose] = grid }));
        var curve = Enumerable.Range(0, Steps + 2).Select(k => Point(estimates, patterns, k, grid[k])).ToList();
        var anchor = curve[^1];
        if (anchor is null || curve.All(point => point is null || point.Estimate == anchor.Estimate))
        {
            return null;
        }

        var categories =
            bands is null || (model.Spec.Form.HasExcess() && !isExcess) ? [] : Categories(estimates, dose, bands, means, anchor.Estimate);
        var measure = MeasureOf(estimates.Request);
        return new(estimates.Outcome, dose, measure, [.. curve.SkipLast(1).OfType<DosePoint>()], categories.Count > 1 ? categories : [])
        {
            Reference = reference,
            Conditions = Conditions(estimates, dose, isExcess),
            IsDose = isExcess || (bands is not null && cells.Covariates.Factors[bands].Kind == VariableKind.Exposure),
        };
    }

    // What the dose interacts with, or is modified by, is at its baseline or at 0.
    private static List<string> Conditions(ModelEstimates estimates, string dose, bool isExcess)
    {
        var (coding, words) = (estimates.Model.Cells.Coding, estimates.Request.Words);
        var others = coding
            .Terms.Where(term => term.Sources.Contains(dose) || (isExcess && term.Part == ModelPart.Modifier))
            .SelectMany(term => term.Pieces)
            .Where(piece => !piece.Sources.Contains(dose));
        return [.. others.Select(Said).Distinct()];

        string Said(TermPiece piece) =>
            piece is FactorPiece { Variable: var name } ? words.Phrase(coding.Level(name, coding.BaselineOf(name))) : $"{words.Term(piece.Text)} = 0";
    }

    private static DosePoint? Point(ModelEstimates estimates, SparseDesign patterns, int at, double dose)
    {
        var model = estimates.Model;
        var reference = patterns.Rows - 1;
        var found = ModelPredictions.Compare(estimates, patterns, at, reference);
        if (found.Estimate is not { } estimate)
        {
            return null;
        }

        var moving = patterns.Columns(at).ToArray().Where(column => model.Columns[column].Term.Part != ModelPart.Background).ToList();
        var alone =
            moving.Count == 1
            && patterns.Columns(reference).Length == patterns.Columns(at).Length - 1
            && !model.Spec.Terms.Any(term =>
                term.Part == ModelPart.Background && term.Sources.Intersect(model.Columns[moving[0]].Term.Sources).Any()
            );
        if (!alone)
        {
            return found.Note is not null && model.Covariance is not null
                ? new(dose, estimate, estimate, estimate)
                : new(dose, estimate, found.Limits?.Lower, found.Limits?.Upper);
        }

        // A straight line's band is that of its slope, so the picture agrees with the table.
        var slope = estimates[moving[0]];
        var x = patterns.Values(at)[^1];
        double? Height(double? limit) =>
            limit is { } b && double.IsFinite(b)
                ? model.Spec.Form.IsAbsolute()
                    ? b * x * estimates.Request.RateScale
                    : Math.Max(0, 1 + (b * x))
                : null;
        return new(dose, estimate, Height(x > 0 ? slope.Lower : slope.Upper), Height(x > 0 ? slope.Upper : slope.Lower));
    }

    // The lowest band is set on the curve, since the curve's own reference may be a dose of 0 that no band has.
    private static List<DosePoint> Categories(ModelEstimates estimates, string dose, string bands, double[] means, double anchor)
    {
        var spec = estimates.Model.Spec;
        var term = new ModelTerm(spec.Form == ModelForm.ExcessAbsolute ? ModelPart.Excess : ModelPart.Background, [new FactorPiece(bands, bands)]);
        var kept = spec.Terms.Where(other => !other.Sources.Contains(dose) && (other.Part == ModelPart.Background || spec.Form.HasExcess())).ToList();
        var otherExcess = kept.Any(other => other.Part == ModelPart.Excess);
        term = otherExcess ? term with { Part = ModelPart.Excess } : term;
        var categorical = spec with
        {
            Form = spec.Form == ModelForm.ExcessRelative && !otherExcess ? ModelForm.LogLinear : spec.Form,
            Terms =
            [
                .. kept.Where(other => other.Part != ModelPart.Modifier)
                    .DefaultIfEmpty(ModelTerm.Intercept)
                    .Append(term)
                    .OrderBy(other => other.Part),
            ],
        };
        try
        {
            var byBand = new ModelEstimates(estimates.Request with { Spec = categorical, Profile = false }, new(categorical, estimates.Model.Source));
            double? Placed(double? value) => spec.Form.IsAbsolute() ? anchor + value : anchor * (otherExcess ? 1 + value : value);
            return
            [
                .. CoefficientRows
                    .OfTerm(byBand, term)
                    .Where(row => row.Estimate is { } estimate && double.IsFinite(estimate) && double.IsFinite(means[row.Levels[0].Index]))
                    .Select(row => new DosePoint(
                        means[row.Levels[0].Index],
                        Placed(row.Estimate)!.Value,
                        Placed(row.Lower),
                        Placed(row.Upper),
                        row.Events
                    )
                    {
                        Levels = row.Levels,
                    }),
            ];
        }
        catch (ModelFailedException)
        {
            return [];
        }
    }
}
