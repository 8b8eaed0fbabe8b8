using AtRisk.Aggregate;

namespace AtRisk.Analyze;

/// <summary>Fits one model to each outcome, and gathers all that is reported of it.</summary>
internal sealed class RegressionAnalysis(RegressionRequest request) : IAnalysis
{
    public AnalysisResult Run(AnalysisInput input)
    {
        var data = input.Data;
        var work = new ParallelOptions { MaxDegreeOfParallelism = input.Threads, CancellationToken = input.Cancellation };
        var outcomes = request.Outcomes.Count > 0 ? request.Outcomes : [.. data.Table.Outcomes.Select(outcome => outcome.Name)];
        var scan = data.LagScan is { } lags && request.Spec.Sources.Any(source => LagComparison.Reads(source, lags.Exposure)) ? lags : null;
        var found = new ModelFindings();
        var details = new ModelDetails(request, data.Table);
        foreach (var outcome in outcomes)
        {
            var estimates = Fit(data.Table, outcome, found, work);
            if (estimates is not null)
            {
                Report(estimates, found, work);
                details.Add(estimates);
                found.Rows.AddRange(details.Omissions(outcome));
            }

            if (scan is not null)
            {
                LagComparison.Add(request, scan, outcome, estimates, found, work);
            }
        }

        return new(request.Name, ModelWording.Title(request, scan), ModelWording.Methods(request, scan), found.Rows)
        {
            Confidence = request.Confidence.Level,
            Per = request.Per,
            Warnings = found.Warnings,
            Details = details.Tables(),
            Curves = found.Curves,
            LagProfiles = found.LagProfiles,
            Residuals = found.Residuals,
        };
    }

    private ModelEstimates? Fit(StratumTable table, string outcome, ModelFindings found, ParallelOptions work)
    {
        try
        {
            return new(request, new(request.Spec, table, outcome, work));
        }
        catch (ModelFailedException failure)
        {
            found.Rows.Add(new(outcome, Measures.Model, request.Method) { Notes = [$"not fitted: {failure.Message}"] });
            found.Warn(outcome, Remark.OfFewEvents($"The model was not fitted: {failure.Message}."));
            return null;
        }
        catch (BadStudyException fault)
        {
            throw new BadStudyException($"[analyses.{request.Name}] {fault.Message}");
        }
    }

    private void Report(ModelEstimates estimates, ModelFindings found, ParallelOptions work)
    {
        var model = estimates.Model;
        found.Rows.AddRange(CoefficientRows.Of(estimates));
        found.Rows.AddRange(request.Contrasts.Select(contrast => ModelPredictions.Contrast(estimates, contrast)));
        found.Rows.AddRange(request.AdjustedRates.SelectMany(variable => ModelPredictions.AdjustedRates(estimates, variable)));
        found.Rows.AddRange(FitRows.ExcessCases(estimates));
        found.Rows.AddRange(request.Tests ? LikelihoodRatios.OfTerms(model) : []);
        found.Rows.AddRange(request.Rivals.Select(rival => LikelihoodRatios.Against(model, rival.Name, rival.Spec, work)));
        found.Rows.AddRange(FitRows.Of(model));
        found.Curves.AddRange(DoseCurves.Of(estimates, work));
        found.Residuals.Add(new(estimates.Outcome, model.Fitted, model.Goodness.DevianceResiduals));
        foreach (var warning in ModelWording.Warnings(estimates))
        {
            found.Warn(estimates.Outcome, warning);
        }
    }
}
