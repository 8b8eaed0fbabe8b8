namespace AtRisk.Analyze;

/// <summary>Tests of whole terms from the robust covariance, which clustering leaves valid when it spoils likelihood ratios.</summary>
internal static class WaldTests
{
    private static readonly Measure Wald = new("wald_test", "Robust Wald", MeasureScale.Plain) { IsTest = true };
    private static readonly Method Robust = new("reg.wald", "Robust Wald");

    /// <summary>Each term that is part of no other.</summary>
    public static IEnumerable<ResultRow> OfTerms(FittedModel model)
    {
        if (model is not { Spec.Cluster: not null, Covariance: { } covariance })
        {
            yield break;
        }

        var matrix = new Curvature(covariance.Length);
        for (var j = 0; j < covariance.Length; j++)
        {
            for (var k = 0; k <= j; k++)
            {
                matrix.AddBetween(j, k, covariance[j][k]);
            }
        }

        var terms = model.Cells.Coding.Terms;
        foreach (var term in terms.Where(term => !term.IsIntercept && terms.Count(other => other.Contains(term)) == 1))
        {
            bool[] own = [.. model.Columns.Select((column, j) => model.Free[j] && ReferenceEquals(column.Term, term))];
            var factor = new Cholesky(matrix, own, 1e-10);
            var row = new ResultRow(model.Cells.Outcome.Name, Wald, Robust) { Term = LikelihoodRatios.NameOf(model, term) };
            var isFinite = own.Contains(true) && own.Select((isOwn, j) => !isOwn || model.StandingOf(j) == Standing.Finite).All(holds => holds);
            var statistic = Vectors.Dot(factor.Solve(model.Coefficients), model.Coefficients, own.Length);
            yield return isFinite && factor.IsWhole
                ? LikelihoodRatios.Tested(row, statistic, own.Count(isOwn => isOwn))
                : row with { Notes = [isFinite ? "no test, as there are too few clusters" : "no test, as a coefficient has no finite value"] };
        }
    }
}
