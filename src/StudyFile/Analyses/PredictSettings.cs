using AtRisk.Analyze;

namespace AtRisk.StudyFile;

/// <summary>The <c>predict</c> key: a value, or a list of them, for each of a model's numbers and for any of its factors.</summary>
internal static class PredictSettings
{
    private const string Key = "predict";
    private const int MostCombinations = 10_000;

    public static List<(string Name, IReadOnlyList<string> Values)> Read(Section analysis, ModelSettings model)
    {
        if (analysis.Child(Key) is not { } section)
        {
            return [];
        }

        var spec = model.Spec;
        var asked = section.Keys.Select(name => (Name: name, Values: section.Texts(name))).ToList();
        if (!model.IsSound)
        {
            return asked;
        }

        foreach (var (name, values) in asked)
        {
            if (!spec.Sources.Contains(name) && PredictedRows.BoundOf(name, spec).Length == 0)
            {
                section.Fail(name, $"the model has no variable {Wording.Quote(name)}", $"It has {Wording.List([.. spec.Sources])}.");
            }
            else if (values.Count == 0 || (!model.Names.Variables.ContainsKey(name) && values.Any(value => Covariates.NumberIn(value) is null)))
            {
                section.Fail(
                    name,
                    $"{section.KeyPath(name)} needs {(model.Names.Variables.ContainsKey(name) ? "a level" : "a number")}",
                    "Give one, or a list of them."
                );
            }
        }

        var numbers = spec.Terms.SelectMany(term => term.Pieces).OfType<NumberPiece>().SelectMany(piece => piece.Sources);
        foreach (var name in numbers.Except(asked.SelectMany(one => new[] { one.Name, PredictedRows.BoundOf(one.Name, spec) })))
        {
            analysis.Fail(Key, $"the prediction depends on {name} too", $"Give it a value in {Key}.");
        }

        if (spec.Strata.Count > 0)
        {
            analysis.Fail(Key, "a prediction needs the background's coefficients, and strata have none", "Move the strata into the formula.");
        }
        else if (asked.Aggregate(1.0, (count, one) => count * one.Values.Count) > MostCombinations)
        {
            analysis.Fail(Key, $"{analysis.KeyPath(Key)} has more than {Wording.Fixed(MostCombinations)} combinations", "Give fewer values.");
        }

        return asked;
    }
}
