using System.Globalization;
using AtRisk.Aggregate;

namespace AtRisk.Analyze;

/// <summary>A model in words: its heading, its paragraph of methods, and warnings of what the data would not support.</summary>
internal static class ModelWording
{
    private const int FewDegrees = 20;

    public static string Rounded(double value) => value.ToString("G5", CultureInfo.InvariantCulture);

    public static string Title(RegressionRequest request, LagScan? scan)
    {
        var spec = request.Spec;
        var kind = spec.Form switch
        {
            ModelForm.LogLinear when spec.Cox is not null => "Cox regression",
            ModelForm.ExcessRelative when spec.Cox is not null => "Excess relative hazard model",
            ModelForm.LogLinear => spec.OnExpected ? "Poisson regression of the SMR" : "Poisson regression",
            ModelForm.Additive => "Additive Poisson regression",
            ModelForm.ExcessRelative => "Excess relative rate model",
            ModelForm.ExcessAbsolute => "Excess absolute rate model",
            ModelForm.ExcessHazard => "Excess hazard model",
            ModelForm.Logistic => "Logistic regression",
        };
        var part = spec.Form.HasExcess() ? ModelPart.Excess : ModelPart.Background;
        var terms = request.Words.Series(spec.Terms.Where(term => term.Part == part).SelectMany(term => term.Sources));
        return $"{kind}{(terms.Length == 0 ? "" : $" on {terms}")}{(scan is null ? "" : $", at lag {Wording.Number(scan.Tables[0].Lag)} and by lag")}";
    }

    public static string Methods(RegressionRequest request, LagScan? scan)
    {
        var spec = request.Spec;
        var offset = spec.OnExpected ? "the expected count" : "person-time";
        var rate = spec.Cox is null ? "rate" : "hazard";
        var fitted =
            spec.Cox is { } cox
                ? $"The hazard was modelled by Cox regression with {request.Words.Variable(cox.Scale)} as the time scale, each variable at its value just before each event, "
                    + $"and {(cox.Efron ? "Efron" : "Breslow")}'s rule for ties"
            : spec.Form == ModelForm.Logistic ? "Proportions were modelled by logistic regression"
            : $"{(spec.OnRecords ? "Each person's own segments of follow-up" : "Counts")} were modelled by Poisson regression with {offset} as the offset";
        var background = TermsOf(request, ModelPart.Background);
        var excess = TermsOf(request, ModelPart.Excess);
        var modifiers = TermsOf(request, ModelPart.Modifier);
        var level = $"{Rounded(request.Confidence.Level * 100)}%";
        string?[] sentences =
        [
            $"{fitted}, fitted by maximum {(spec.Cox is null ? "" : "partial ")}likelihood.",
            spec.Form.HasExcess()
                ? $"The {rate} was {(spec.Form == ModelForm.ExcessRelative ? $"a background {rate} times one plus an excess relative {rate}" : "a background rate plus an excess absolute rate")}, linear in {excess}"
                    + $"{(modifiers is null ? "" : $" and modified log-linearly by {modifiers}")}.{(background is null ? "" : $" The background was log-linear in {background}.")}"
            : spec.Form == ModelForm.ExcessHazard
                ? $"The rate was the reference rate plus an excess{(background is null ? "" : $" that was log-linear in {background}")}."
            : background is null ? null
            : $"The {(spec.Form == ModelForm.Additive ? "rate was" : spec.Form == ModelForm.Logistic ? "log odds were" : $"log {rate} was")} linear in {background}.",
            spec.Strata.Count == 0 ? null : $"Each combination of {request.Words.Series(spec.Strata)} had its own background {rate}.",
            !request.Profile ? $"The {level} confidence limits are Wald limits."
            : spec.Form.HasExcess()
                ? $"The {level} confidence limits and p-values of the excess come from the profile likelihood, and those of the background from the expected information."
            : $"The {level} confidence limits and p-values come from the profile likelihood.",
            spec.Errors switch
            {
                ModelErrors.Scaled => "Variances and test statistics were scaled by the Pearson chi-square over its degrees of freedom.",
                ModelErrors.Sandwich =>
                    $"Standard errors are robust (sandwich) errors, with {(spec.Cluster is null ? "cells" : CohortRecords.Units(spec.Cluster))} as the independent units.",
                _ => null,
            },
            request.Tests ? $"Terms were tested by likelihood ratio{(spec.Cluster is null ? "" : ", and by robust Wald tests")}." : null,
            request.Tests && spec.Cox is not null ? "Proportional hazards were tested by a score test against untransformed time." : null,
            request.AverageOver is { } over
                ? $"The slope averaged over {request.Words.Variable(over)} is the unweighted mean of the slopes at its levels."
                : null,
            request.Predict.Count == 0 ? null : "Predictions have limits by the delta method, with any factor that is not named at its baseline.",
            request.AdjustedRates.Count == 0
                ? null
                : $"Adjusted {(spec.Form == ModelForm.Logistic ? "risks" : "rates")} are the model's predictions averaged over the whole study population, with limits by the delta method.",
            scan is null
                ? null
                : $"The model was fitted with {request.Words.Variable(scan.Exposure)} lagged by {Wording.Series([.. scan.Tables.Select(table => Wording.Number(table.Lag))])} years, and the fits were compared by the likelihood "
                    + $"of the individual follow-up; figures without a stated lag are for {Wording.Number(scan.Tables[0].Lag)} years.",
        ];
        return string.Join(' ', sentences.OfType<string>());
    }

    public static IEnumerable<Remark> Warnings(ModelEstimates estimates)
    {
        var model = estimates.Model;
        var cells = estimates.Model.Cells;
        var all = Enumerable.Range(0, model.Columns.Count).ToList();
        string? Names(Func<int, bool> chosen) =>
            all.Where(chosen).Select(j => model.Columns[j].Name).ToList() is { Count: > 0 } names ? Wording.List(names) : null;
        var single = cells
            .Coding.Terms.SelectMany(term => term.Pieces)
            .OfType<FactorPiece>()
            .Select(factor => factor.Variable)
            .Distinct()
            .Where(name => cells.Coding.LevelsOf(name)!.Length == 1);
        string?[] ofDesign =
        [
            .. single.Select(name => $"{name} has only one level with {model.Spec.SizeName}, so there is nothing to compare it with."),
            cells.OfRecords is { HasRepeats: true } && model.Spec.Cluster is null
                ? "Some persons have several events, which the limits take for independent. Set cluster = \"id\" for robust ones."
                : null,
            model.Spec is { Errors: ModelErrors.Sandwich, OnRecords: false } && model.ScaleDf > 0 && model.ScaleDf < 0.8 * model.LiveCells
                ? "Sandwich errors are too small when, as here, over a fifth of the cells go on coefficients and strata. Prefer errors = \"scaled\"."
                : null,
            model.Dispersion < 1
                ? $"The scale is {Rounded(Math.Sqrt(model.Dispersion.Value))}, below 1, so scaling has narrowed the limits. That is usually chance or sparse cells: prefer errors = \"model\"."
                : null,
            model.Spec is { Errors: not ModelErrors.Model, OnRecords: false } && model.ScaleDf is > 0 and < FewDegrees
                ? $"The errors rest on the scatter of only {Wording.Count(model.ScaleDf, "degree")} of freedom, so the limits may be too narrow."
                : null,
            Names(j => !model.Free[j]) is { } aliased
                ? $"Left out as aliased (the other terms already say the same), or for having no follow-up: {aliased}."
                : null,
        ];
        string?[] ofEmptyCells =
        [
            Names(j => model.Free[j] && model.StandingOf(j) != Standing.Finite) is { } running
                ? $"There is no finite estimate for {running}, most often because a group has no events; see the note on each. Joining small groups may help."
                : null,
            model.Maximum.OnBoundary
                ? $"The fit is on the boundary: the rate is 0 in the cell {cells.Describe(cells.Rows[model.Maximiser.Tightest(model.Coefficients, emptyOnly: true).Cell])}. Standard errors are not valid there and are not given."
                : null,
            model.Higher is { } higher
                ? $"These estimates are not at the highest likelihood: the deviance is lower by at least {Wording.Fixed(2 * (higher.Value - model.Maximum.Value), 3)} "
                    + "where the coefficients run off without reaching a peak. The data do not settle this model; use fewer modifiers."
            : model.Allowed(model.Peaks, estimates.Request.Confidence).Any(peak => peak.Value < model.Maximum.Value - 0.01)
                ? "The likelihood has several peaks that fit about equally well. These estimates are at the highest that was found, and their limits may be too narrow; use fewer modifiers."
            : null,
            Carriers(model) is { } carriers
                ? $"Nine tenths of the excess falls in {Wording.Count(carriers, "cell")}, at the extremes of its modifiers. The estimates describe no trend; use fewer modifiers."
                : null,
            .. all.Where(j => estimates[j].LimitTrouble is not null).Select(j => $"For {model.Columns[j].Name}, {estimates[j].LimitTrouble}."),
        ];
        return
        [
            .. cells.LeftOut.Select(remark => remark.Within(text => text + ".")),
            .. Remark.Of(ofDesign),
            .. ofEmptyCells.OfType<string>().Select(Remark.OfFewEvents),
        ];
    }

    /// <summary>The cells that hold nearly all the excess, when modifiers have picked out hardly more of many than there are coefficients to fit them.</summary>
    private static int? Carriers(FittedModel model)
    {
        var design = model.Cells.Design;
        var few = design.Width - design.FirstExcess + 1;
        if (design.FirstModifier == design.Width || model.Cells.Count < 20 * few)
        {
            return null;
        }

        var background = FitRows.Background(model);
        var excess = model.Fitted.Zip(background, (all, own) => Math.Abs(all - own)).OrderDescending().ToList();
        var most = 0.9 * excess.Sum();
        return Enumerable.Range(1, few).Cast<int?>().FirstOrDefault(cells => most > 0 && excess.Take(cells!.Value).Sum() >= most);
    }

    private static string? TermsOf(RegressionRequest request, ModelPart part)
    {
        var terms = request.Spec.Terms.Where(term => term.Part == part && !term.IsIntercept);
        return terms.Any() ? Wording.Series([.. terms.Select(term => string.Join(" × ", term.Pieces.Select(Said)))]) : null;

        string Said(TermPiece piece) =>
            piece is NumberPiece { Spline: { } spline, Sources: [var source] } && piece.Text.StartsWith($"ns({source},", StringComparison.Ordinal)
                ? $"a natural cubic spline of {request.Words.Variable(source)} ({Wording.Number(spline.Knots?.Length + 1 ?? spline.Df)} df)"
                : request.Words.Term(piece.Text);
    }
}
