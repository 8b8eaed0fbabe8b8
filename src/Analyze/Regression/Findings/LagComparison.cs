using AtRisk.Aggregate;

namespace AtRisk.Analyze;

/// <summary>
/// One model at each lag of an exposure. The tables have different cells, so their Poisson likelihoods and deviances cannot be
/// compared. The likelihood of the individual histories can, provided that every fit holds the same time and the same events.
/// </summary>
internal static class LagComparison
{
    public static bool Reads(string source, string exposure) => source == exposure || FormulaNames.Measured(source) == exposure;

    /// <param name="request">The model.</param>
    /// <param name="scan">The lags.</param>
    /// <param name="outcome">What is modelled.</param>
    /// <param name="sourceAt">The data at each of the lags.</param>
    /// <param name="first">The fit at the first lag, if there is one.</param>
    /// <param name="found">Where the rows go.</param>
    public static void Add(
        RegressionRequest request,
        LagScan scan,
        string outcome,
        Func<int, ModelSource> sourceAt,
        ModelEstimates? first,
        ModelFindings found
    )
    {
        var fits = scan
            .Tables.Select((lagged, k) => k == 0 && first is not null ? new(lagged.Lag, first, null) : Fit(request, lagged.Lag, sourceAt(k)))
            .ToList();
        var fitted = fits.Where(fit => fit.Estimates is not null).ToList();
        var comparable = fitted.All(fit => fit.Estimates!.Model.Cells.HoldsSameAs(fitted[0].Estimates!.Model.Cells));
        bool UsesExposure(ModelTerm term) => term.Sources.Any(source => Reads(source, scan.Exposure));
        foreach (var (lag, estimates, failure) in fits)
        {
            var row = new ResultRow(outcome, Measures.LagLogLikelihood, Methods.LagScan) { Lag = lag };
            if (estimates is null)
            {
                found.Rows.Add(row with { Notes = [$"not fitted: {failure}"] });
                found.Warn(outcome, Remark.OfFewEvents($"The model was not fitted at lag {Wording.Number(lag)}: {failure}."));
                continue;
            }

            var cells = estimates.Model.Cells;
            var terms = cells.Coding.Terms.Where(UsesExposure).SelectMany(term => CoefficientRows.OfTerm(estimates, term));
            found.Rows.AddRange(terms.Select(term => term with { Method = Methods.LagScan, Lag = lag }));
            found.Rows.Add(
                LikelihoodRatios.Of(estimates.Model, scan.Exposure, UsesExposure, _ => false) with
                {
                    Method = Methods.LagScan,
                    Lag = lag,
                }
            );
            found.Rows.Add(
                CoefficientRows.Sized(row, request.Spec, cells.Events, cells.Size) with
                {
                    Estimate = comparable ? estimates.Model.HistoryLogLikelihood : null,
                    Df = estimates.Model.Parameters,
                    Notes = Remark.Of(comparable ? null : "not comparable, as the fits at different lags hold different time or events"),
                }
            );
        }

        if (!comparable)
        {
            found.Warn(
                outcome,
                $"The lags are not compared, because the model holds different time or events at each. Let the breaks of {scan.Exposure} run from 0 (or -inf) to inf, so that no follow-up falls outside them, and see that no cell is left out."
            );
        }
        else if (fitted.Count > 1)
        {
            found.Rows.Add(Best(request, outcome, fitted));
        }

        if (fitted.Count > 0 && Headline(fitted[0].Estimates!, UsesExposure) is { } headline)
        {
            var measure = fitted[0].Estimates!.Measure(headline);
            var column = fitted[0].Estimates!.Model.Columns[headline];
            List<LagPoint> points = [.. fits.OrderBy(fit => fit.Lag).Select(fit => Point(fit, column, comparable))];
            found.LagProfiles.Add(new(outcome, scan.Exposure, column.Name, measure, points) { Levels = column.Levels });
        }
    }

    private static LaggedFit Fit(RegressionRequest request, double lag, ModelSource source)
    {
        try
        {
            return new(lag, ModelEstimates.Of(request, source), null);
        }
        catch (ModelFailedException failure)
        {
            return new(lag, null, failure.Message);
        }
    }

    private static ResultRow Best(RegressionRequest request, string outcome, List<LaggedFit> fitted)
    {
        var best = fitted.MaxBy(fit => fit.LogLikelihood)!;
        var allowed = Math.Pow(request.Confidence.Z, 2) * (best.Estimates!.Model.Dispersion ?? 1) / 2;
        var near = fitted
            .Where(fit => fit != best && best.LogLikelihood - fit.LogLikelihood < allowed)
            .Select(fit => fit.Lag)
            .Order()
            .Select(Wording.Number)
            .ToList();
        var atEnd = best.Lag == fitted.Max(fit => fit.Lag) || (best.Lag > 0 && best.Lag == fitted.Min(fit => fit.Lag));
        return new(outcome, Measures.BestLag, Methods.LagScan)
        {
            Estimate = best.Lag,
            Notes = Remark.Of(
                $"within {Wording.Fixed(allowed, 2)} of its log-likelihood: {(near.Count == 0 ? "no other lag" : Wording.List(near))}",
                atEnd ? "it is at the end of the lags fitted" : null,
                fitted.Any(fit => fit.Estimates!.Model.Parameters != best.Estimates.Model.Parameters)
                    ? "the number of coefficients differs between lags"
                    : null
            ),
        };
    }

    // The dose's slope if the model has one, and otherwise its top band.
    private static int? Headline(ModelEstimates estimates, Func<ModelTerm, bool> usesExposure)
    {
        var columns = estimates.Model.Columns;
        return Enumerable
            .Range(0, columns.Count)
            .Where(j => usesExposure(columns[j].Term))
            .OrderBy(j => columns[j].Term.Part == ModelPart.Modifier)
            .ThenBy(j => columns[j].Levels.Count)
            .ThenByDescending(j => columns[j].Levels.Sum(level => level.Index))
            .Cast<int?>()
            .FirstOrDefault();
    }

    private static LagPoint Point(LaggedFit fit, ModelColumn headline, bool comparable)
    {
        var column = fit.Estimates?.Model.Columns.ToList().FindIndex(other => other.Name == headline.Name && other.Term.Part == headline.Term.Part)
            ?? -1;
        var row = column < 0 ? null : CoefficientRows.Row(fit.Estimates!, column);
        return new(fit.Lag, row?.Estimate, row?.Lower, row?.Upper, comparable ? fit.LogLikelihood : null);
    }

    private sealed record LaggedFit(double Lag, ModelEstimates? Estimates, string? Failure)
    {
        public double? LogLikelihood => Estimates?.Model.HistoryLogLikelihood;
    }
}
