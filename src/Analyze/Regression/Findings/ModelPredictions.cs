namespace AtRisk.Analyze;

/// <summary>A function of the coefficients, on the scale that it is reported on.</summary>
internal readonly record struct Prediction(double? Estimate, double? Se, Interval? Limits, double? Statistic, string? Note);

/// <summary>What a model says of covariate patterns: contrasts between them, and rates averaged over them.</summary>
internal static class ModelPredictions
{
    public static ResultRow Contrast(ModelEstimates estimates, ModelContrast contrast)
    {
        var cells = estimates.Model.Cells;
        var row = new ResultRow(estimates.Outcome, estimates.Request.Comparison, Methods.Contrast)
        {
            Term = new(contrast.Name) { IsUsersOwn = true },
        };
        var patterns = new Covariates(2, [], []);
        foreach (var name in contrast.Of.Keys)
        {
            string[] texts = [contrast.Of[name], contrast.Against[name]];
            if (cells.Covariates.Numbers.ContainsKey(name))
            {
                patterns.Numbers[name] = Array.ConvertAll(texts, text => Covariates.NumberIn(text)!.Value);
            }

            if (cells.Covariates.Factors.TryGetValue(name, out var variable))
            {
                var codes = Array.ConvertAll(texts, text =>
                    Covariates.LevelOf(variable, text, $"[analyses.{estimates.Request.Name}] contrast {contrast.Name}")
                );
                if (cells.Coding.LevelsOf(name) is { } levels && codes.Except(levels).FirstOrDefault(-1) is >= 0 and var empty)
                {
                    return row with { Notes = [$"no estimate: {name}={variable.Labels[empty]} has no cells"] };
                }

                patterns.Factors[name] = variable with { Codes = codes };
            }
        }

        var found = Compare(estimates, cells.Coding.Encode(patterns), 0, 1);
        long? EventsOf(int side) =>
            patterns.Factors.Count == 0
                ? null
                : cells
                    .Rows.Where(at => patterns.Factors.All(pair => cells.Covariates.Factors[pair.Key].Codes[at] == pair.Value.Codes[side]))
                    .Sum(at => cells.Outcome.Events[at]);
        var cut = cells.Coding.Terms.Where(term => term.Conditions.Any() && term.Sources.Any(contrast.Of.ContainsKey));
        return Filled(row, found) with { Events = EventsOf(0), ReferenceEvents = cut.Select(estimates.LeastCellBehind).Append(EventsOf(1)).Min() };
    }

    /// <summary>One pattern against another: a ratio, or in the absolute forms a difference. Limits are by the delta method.</summary>
    public static Prediction Compare(ModelEstimates estimates, SparseDesign patterns, int of, int against)
    {
        var model = estimates.Model;
        var value = 0.0;
        var gradient = new double[patterns.Width];
        var second = new double[patterns.Width];
        foreach (var (pattern, sign, sum) in new[] { (of, 1, gradient), (against, -1, second) })
        {
            var effect = model.Spec.Form.Effect(patterns.Predictors(pattern, model.Coefficients));
            value += sign * effect.Value;
            patterns.AddGradient(pattern, effect.Slopes, 1, sum);
        }

        gradient = Vectors.Along(gradient, second, -1);
        return model.Spec.Form.IsAbsolute()
            ? Judge(
                estimates,
                value,
                gradient,
                model.Cells.Events / model.Cells.Size,
                x => x * estimates.Request.RateScale,
                estimates.Request.RateScale
            )
            : Judge(estimates, value, gradient, 1, Math.Exp, Math.Exp(value));
    }

    /// <summary>
    /// For each level, the mean of what the model predicts were every cell at that level, weighted by the cells' sizes: direct
    /// standardisation to the whole table with fitted rates in place of observed ones.
    /// </summary>
    public static IEnumerable<ResultRow> AdjustedRates(ModelEstimates estimates, string variable)
    {
        var model = estimates.Model;
        var cells = estimates.Model.Cells;
        var totals = cells.TotalsBy(variable);
        foreach (var level in cells.Coding.LevelsOf(variable)!)
        {
            var design = cells.Coding.Encode(cells.Covariates.AllAt(variable, level), cells.Rows);
            var found = Level(estimates, design, Enumerable.Range(0, cells.Count).Select(i => (i, cells.Sizes[i] / cells.Size)));
            if (cells.Coding.OnlyLevels.FirstOrDefault(only => (only.Factor, only.Level) == (variable, level)) is { } lacking)
            {
                found = new(null, null, null, null, $"no estimate: {lacking.Number} has no value at the other levels; use predict");
            }

            var row = new ResultRow(estimates.Outcome, estimates.Request.Adjusted, Methods.ModelAdjusted)
            {
                Levels = [cells.Coding.Level(variable, level)],
            };
            yield return CoefficientRows.Sized(Filled(row, found), model.Spec, totals[level].Events, totals[level].Size);
        }
    }

    /// <summary>The weighted sum of some patterns' rates, SMRs or risks.</summary>
    public static Prediction Level(ModelEstimates estimates, SparseDesign patterns, IEnumerable<(int Pattern, double Weight)> weights)
    {
        var model = estimates.Model;
        var logistic = model.Spec.Form == ModelForm.Logistic;
        var scale = estimates.Request.RateScale;
        var mean = 0.0;
        var gradient = new double[patterns.Width];
        foreach (var (pattern, weight) in weights)
        {
            var (rate, slopes) = model.Spec.Form.Rate(patterns.Predictors(pattern, model.Coefficients));
            var fitted = logistic ? BinomialDistribution.Share(rate) : rate;
            mean += weight * fitted;
            patterns.AddGradient(pattern, slopes, weight * fitted * (logistic ? 1 - fitted : 1), gradient);
        }

        // Limits on the log or logit scale stay within what a rate or a risk can be.
        var slope = logistic ? mean * (1 - mean) : mean;
        var found = Judge(
            estimates,
            Math.Log(logistic ? mean / (1 - mean) : mean),
            Array.ConvertAll(gradient, g => g / slope),
            1,
            x => scale * (logistic ? BinomialDistribution.Share(Math.Exp(x)) : Math.Exp(x)),
            slope * scale
        );
        return found with { Statistic = null };
    }

    private static Prediction Judge(
        ModelEstimates estimates,
        double value,
        double[] gradient,
        double unit,
        Func<double, double> report,
        double seScale
    )
    {
        var model = estimates.Model;
        if (!double.IsFinite(value) || !gradient.All(double.IsFinite))
        {
            return new(null, null, null, null, "no estimate: the model gives no rate above 0 at these values");
        }

        var standing = model.StandingOf(gradient, unit);
        var se = model.StandardError(gradient);
        return standing switch
        {
            Standing.Aliased => new(null, null, null, null, "no estimate: it depends on an aliased term"),
            Standing.Undetermined => new(null, null, null, null, "no estimate: it rests on cells without events"),
            not Standing.Finite => new(null, null, null, null, "no estimate: it depends on a coefficient that has no finite value"),
            _ when se is not > 0 => new(report(value), null, null, null, se is null ? model.WhyNoErrors : "the model does not tell the two apart"),
            _ => new(
                report(value),
                se * seScale,
                Interval.Wald(value, se!.Value, estimates.Request.Confidence).Map(report),
                value * value / (se * se),
                null
            ),
        };
    }

    public static ResultRow Filled(ResultRow row, Prediction found)
    {
        row = row with
        {
            Estimate = found.Estimate,
            Se = found.Se,
            Lower = found.Limits?.Lower,
            Upper = found.Limits?.Upper,
            Notes = Remark.Of(found.Note),
        };
        return found.Statistic is { } statistic ? LikelihoodRatios.Tested(row, statistic, 1) : row;
    }
}
