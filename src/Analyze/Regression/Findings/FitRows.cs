namespace AtRisk.Analyze;

/// <summary>The rows that describe a fit as a whole.</summary>
internal static class FitRows
{
    public static IEnumerable<ResultRow> Of(FittedModel model)
    {
        var fit = model.Goodness;
        var cells = model.Cells;
        ResultRow Figure(Measure measure, Method method, double? value, string? whyNot = null) =>
            new(cells.Outcome.Name, measure, method) { Estimate = value, Notes = Remark.Of(value is null ? whyNot : null) };

        // Patterns of covariates are no cells of a table, and their scatter tests nothing.
        if (model.Spec.OnRecords)
        {
            var likelihood = Figure(Measures.LogLikelihood, Methods.LogLikelihood, model.HistoryLogLikelihood) with { Notes = cells.LeftOut };
            yield return CoefficientRows.Sized(likelihood, model.Spec, cells.Events, cells.Size);
            yield return Figure(Measures.Aic, Methods.LogLikelihood, model.Aic) with { Df = model.Parameters };
            yield break;
        }

        const string Saturated = "no degrees of freedom are left";
        foreach (var (measure, statistic) in new[] { (Measures.Deviance, fit.Deviance), (Measures.PearsonChiSquare, fit.Pearson) })
        {
            var sparse =
                ExpectedCounts.Doubt(model.Fitted, ExpectedCounts.ForPearson)
                ?? (measure == Measures.Deviance ? ExpectedCounts.Doubt(model.Fitted, ExpectedCounts.ForDeviance) : null);
            var row = Figure(measure, Methods.GoodnessOfFit, null) with { Notes = [.. Remark.Of(fit.Df > 0 ? sparse : Saturated), .. cells.LeftOut] };
            yield return LikelihoodRatios.Tested(row, statistic, fit.Df);
        }

        yield return Figure(Measures.DeviancePerDf, Methods.GoodnessOfFit, fit.Df > 0 ? fit.Deviance / fit.Df : null, Saturated);
        yield return Figure(Measures.PearsonPerDf, Methods.GoodnessOfFit, fit.Df > 0 ? fit.Pearson / fit.Df : null, Saturated);
        if (model.Spec.Errors == ModelErrors.Scaled)
        {
            yield return Figure(Measures.Scale, Methods.Scale, model.Dispersion is { } dispersion ? Math.Sqrt(dispersion) : null, Saturated)
                .Noting(
                    model.ScaleDf > 0 && model.ScaleDf < fit.Df ? $"on {model.ScaleDf} df, without the strata and levels that have no events" : null
                );
        }

        yield return Figure(Measures.LogLikelihood, Methods.LogLikelihood, fit.LogLikelihood);
        yield return Figure(Measures.LogLikelihoodKernel, Methods.LogLikelihood, fit.Kernel);
        yield return Figure(Measures.Aic, Methods.LogLikelihood, fit.Aic) with
        {
            Df = model.Parameters,
        };
        yield return Figure(
            Measures.RSquared,
            Methods.RSquared,
            double.IsFinite(fit.R2) ? fit.R2 : null,
            "the model fits far worse than a single rate"
        );
        yield return Figure(
            Measures.RSquaredRescaled,
            Methods.RSquared,
            double.IsFinite(fit.RescaledR2) ? fit.RescaledR2 : null,
            "there is no variation that the model could explain"
        );
    }

    /// <summary>Each cell's fitted count with the excess set to 0.</summary>
    public static double[] Background(FittedModel model) =>
        model.Likelihood.Fitted(model.Coefficients, [.. model.Coefficients.Select((value, j) => j < model.Cells.Design.FirstExcess ? value : 0)]);

    /// <summary>Fitted less background counts: in all, and in each band of the exposure.</summary>
    public static IEnumerable<ResultRow> ExcessCases(ModelEstimates estimates)
    {
        var model = estimates.Model;
        var cells = estimates.Model.Cells;
        if (!model.Spec.Form.HasExcess())
        {
            yield break;
        }

        var excess = Vectors.Along(model.Fitted, Background(model), -1);
        var row = new ResultRow(estimates.Outcome, Measures.ExcessCases, estimates.Request.Method);
        yield return CoefficientRows.Sized(row, model.Spec, cells.Events, cells.Size) with
        {
            Estimate = excess.Sum(),
        };
        var sources = model.Spec.Terms.Where(term => term.Part == ModelPart.Excess).SelectMany(term => term.Sources);
        foreach (var name in sources.Select(source => DoseCurves.BandsOf(source, cells.Covariates)).OfType<string>().Distinct())
        {
            var totals = cells.TotalsBy(name);
            var sums = cells.SumBy(name, excess);
            foreach (var level in Enumerable.Range(0, sums.Length).Where(level => totals[level].Size > 0))
            {
                yield return CoefficientRows.Sized(row, model.Spec, totals[level].Events, totals[level].Size) with
                {
                    Levels = [cells.Coding.Level(name, level)],
                    Estimate = sums[level],
                };
            }
        }
    }
}
