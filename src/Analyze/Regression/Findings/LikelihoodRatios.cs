namespace AtRisk.Analyze;

/// <summary>Tests by the fall in deviance between nested models.</summary>
internal static class LikelihoodRatios
{
    public const string AllTerms = "all terms";

    private const string NoScale = "no test, as the scale cannot be estimated";

    public static ResultRow Tested(ResultRow row, double statistic, int df) =>
        row with
        {
            Statistic = statistic,
            Df = df,
            PValue = df > 0 ? ChiSquareDistribution.Upper(statistic, df) : null,
        };

    /// <summary>Each term, added to all the others that do not contain it. For a term in no interaction this is R's <c>drop1</c>.</summary>
    public static IEnumerable<ResultRow> OfTerms(FittedModel model)
    {
        var terms = model.Cells.Coding.Terms.Where(term => !term.IsIntercept).ToList();
        foreach (var term in terms.OrderBy(term => term.Part == ModelPart.Background))
        {
            yield return Of(model, NameOf(model, term), other => other.Contains(term), other => other.Contains(term) && !term.Contains(other));
        }

        if (terms.Count(term => term.Part == ModelPart.Excess) > 1)
        {
            yield return Of(model, "all excess terms", term => term.Part == ModelPart.Excess, _ => false);
        }

        if (model.Spec.Cox is not null && terms.Count > 1)
        {
            yield return Of(model, AllTerms, _ => true, _ => false);
        }
    }

    public static string NameOf(FittedModel model, ModelTerm term) =>
        model.Spec.Form.HasExcess() && term.Part != ModelPart.Background
            ? $"{(term.Part == ModelPart.Excess ? "excess" : "modifier")} {term.Text}"
            : term.Text;

    /// <summary>What a test from the likelihood makes of the model's choice of errors.</summary>
    public static string? Caveat(ModelSpec spec) =>
        spec.Errors switch
        {
            ModelErrors.Scaled => "divided by the dispersion",
            ModelErrors.Sandwich => spec.Cluster is null ? "not robust to overdispersion" : "not robust to clustering",
            _ => null,
        };

    /// <param name="model">The whole model.</param>
    /// <param name="name">What is tested.</param>
    /// <param name="outOfSmaller">The terms that the smaller model lacks.</param>
    /// <param name="outOfBoth">Those of them that the larger lacks too.</param>
    public static ResultRow Of(FittedModel model, string name, Func<ModelTerm, bool> outOfSmaller, Func<ModelTerm, bool> outOfBoth)
    {
        bool[] Without(Func<ModelTerm, bool> drop) => model.Structure.IdentifiedAmong([.. model.Columns.Select(column => !drop(column.Term))]);
        var smaller = Without(outOfSmaller);
        var larger = Without(outOfBoth);
        var row = new ResultRow(model.Cells.Outcome.Name, Measures.LikelihoodRatioTest, Methods.LikelihoodRatio) { Term = name };
        var df = larger.Count(free => free) - smaller.Count(free => free);
        if (df <= 0 || model.Dispersion is null)
        {
            return row with { Notes = Remark.Of(df <= 0 ? "no test, as it adds nothing to the other terms" : NoScale) };
        }

        var modifiers = model.Cells.Design.FirstModifier;
        var loose = larger.AsSpan(modifiers).Contains(true) && !smaller.AsSpan(model.Cells.Design.FirstExcess).Contains(true);
        var fewer = model.Refit(smaller);
        var more = model.Refit(larger);
        return Finish(
            row,
            model,
            fewer,
            more,
            df,
            loose ? "tests the modifiers too; they are undefined without an excess, so the p-value is approximate" : null
        );
    }

    /// <summary>The statistic for one coefficient being 0; null when there is no such test on 1 df.</summary>
    public static double? OfColumn(FittedModel model, int column)
    {
        var others = model.Structure.IdentifiedAmong([.. model.Free.Select((free, j) => free && j != column)]);
        return others.Count(free => free) == model.Free.Count(free => free) - 1 && !model.Columns[column].Term.IsIntercept
            ? Statistic(model.Refit(others), model.Maximum) / model.Dispersion
            : null;
    }

    /// <summary>Against another model of the study, if one of the two is a special case of the other.</summary>
    public static ResultRow Against(FittedModel model, string name, ModelSpec spec)
    {
        var row = new ResultRow(model.Cells.Outcome.Name, Measures.LikelihoodRatioTest, Methods.LikelihoodRatio)
        {
            Term = new($"against {name}") { IsUsersOwn = true },
        };
        try
        {
            var rival = new FittedModel(
                spec with
                {
                    Errors = model.Spec.Errors,
                    Cluster = model.Spec.Cluster,
                    OnRecords = model.Spec.OnRecords,
                },
                model.Source
            );
            if (model.Spec.OnRecords ? !rival.Cells.HoldsSameAs(model.Cells) : !rival.Cells.Rows.Order().SequenceEqual(model.Cells.Rows.Order()))
            {
                return row with { Notes = [$"no test, as the two models are fitted to different {(model.Spec.OnRecords ? "records" : "cells")}"] };
            }

            var (smaller, larger) = rival.Parameters <= model.Parameters ? (rival, model) : (model, rival);
            var df = larger.Parameters - smaller.Parameters;
            var aic = $"AIC is {Wording.Fixed(model.Aic, 2)} here and {Wording.Fixed(rival.Aic, 2)} there";
            return df == 0 ? row with { Notes = [$"no test, as the two have the same number of coefficients; {aic}"] }
                : !IsNested(smaller, larger) ? row with { Notes = [$"no test, as neither model's terms include the other's; {aic}"] }
                : larger.Dispersion is null ? row with { Notes = [NoScale] }
                : Finish(row, larger, smaller.Maximum, larger.Maximum, df, larger == rival ? $"{name} is the larger model" : null);
        }
        catch (ModelFailedException failure)
        {
            return row with { Notes = [$"no test, as {name} could not be fitted: {failure.Message}"] };
        }
    }

    // A smaller model that fits better shows that the larger one stopped at a lesser peak.
    private static double? Statistic(FitResult smaller, FitResult larger) =>
        smaller.Converged && larger.Converged && larger.Value > smaller.Value - 1e-4 ? Math.Max(0, 2 * (larger.Value - smaller.Value)) : null;

    private static ResultRow Finish(ResultRow row, FittedModel model, FitResult smaller, FitResult larger, int df, string? note) =>
        Statistic(smaller, larger) is { } statistic
            ? Tested(row, statistic / model.Dispersion!.Value, df) with
            {
                Notes = Remark.Of(
                    note,
                    smaller.OnBoundary || larger.OnBoundary ? "a fit is on the boundary, so the p-value is approximate" : null,
                    Caveat(model.Spec)
                ),
            }
            : row with
            {
                Notes =
                [
                    double.IsNegativeInfinity(smaller.Value)
                        ? "no test, as the other terms cannot give every cell a rate above 0; add an intercept"
                        : "no test, as one of the two fits did not converge",
                ],
            };

    // Nested when, in each predictor, the smaller model's columns add no rank to the larger's. So band scores are nested in the bands' factor.
    private static bool IsNested(FittedModel smaller, FittedModel larger)
    {
        if (smaller.Spec.Form != larger.Spec.Form && !(smaller.Spec.Form == ModelForm.LogLinear && larger.Spec.Form.HasExcess()))
        {
            return false;
        }

        int Rank(ModelPart part, IEnumerable<ModelTerm> terms)
        {
            var all = part == ModelPart.Modifier ? terms.Prepend(ModelTerm.Intercept) : terms;
            var spec = larger.Spec with
            {
                Form = ModelForm.LogLinear,
                Terms = [.. all.Select(term => term with { Part = ModelPart.Background })],
                Strata = part == ModelPart.Background ? larger.Spec.Strata : [],
            };
            return new ModelStructure(larger.Source(spec)).Identified.Count(identified => identified);
        }

        var small = smaller.Spec.Terms.ToList();
        if (smaller.Spec.Strata.Except(larger.Spec.Strata).Any())
        {
            small.Add(new(ModelPart.Background, [.. smaller.Spec.Strata.Select(name => new FactorPiece(name, name, EveryLevel: true))]));
        }

        return small
            .GroupBy(term => term.Part)
            .All(added =>
            {
                var own = larger.Spec.Terms.Where(term => term.Part == added.Key).ToList();
                return Rank(added.Key, own.Concat(added)) == Rank(added.Key, own);
            });
    }
}
