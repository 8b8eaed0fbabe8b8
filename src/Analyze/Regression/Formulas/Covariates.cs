using System.Globalization;
using AtRisk.Aggregate;

namespace AtRisk.Analyze;

/// <summary>
/// The columns that a model reads: a table's own, or made-up patterns to predict for. A factor that a pattern lacks is at
/// its baseline, and a numeric term that it lacks is 0.
/// </summary>
internal sealed record Covariates(int Count, Dictionary<string, Variable> Factors, Dictionary<string, double[]> Numbers)
{
    public static Covariates Of(StratumTable table, ModelSpec spec)
    {
        var cells = new Covariates(
            table.Rows,
            table.Variables.ToDictionary(variable => variable.Name),
            table.Numbers.ToDictionary(column => column.Name, column => column.Values)
        );
        foreach (
            var factor in spec
                .Terms.SelectMany(term => term.Pieces)
                .OfType<FactorPiece>()
                .Where(factor => !cells.Factors.ContainsKey(factor.Variable))
        )
        {
            cells.Factors[factor.Variable] = AsFactor(factor.Variable, cells.Numbers[factor.Variable]);
        }

        return cells;
    }

    /// <summary>The level with this label, or the band that starts at this number.</summary>
    public static int LevelOf(Variable variable, string text, string asker)
    {
        var levels = Enumerable.Range(0, variable.Labels.Count).ToArray();
        var number = NumberIn(text);
        var level = levels
            .Where(k => variable.Labels[k] == text)
            .Concat(levels.Where(k => number is not null && (variable.Bands?[k].From ?? NumberIn(variable.Labels[k])) == number))
            .FirstOrDefault(-1);
        return level >= 0
            ? level
            : throw new BadStudyException(
                $"{asker}: {variable.Name} has no level {Wording.Quote(text)}.\nIts levels are {Wording.Printable(Wording.List(variable.Labels, 30))}."
            );
    }

    public static double? NumberIn(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) && double.IsFinite(number) ? number : null;

    /// <summary>A factor, or a number that takes at most two values as one; null for any other number.</summary>
    public Variable? AsGroups(string name) =>
        Factors.GetValueOrDefault(name) ?? (Numbers[name].Distinct().Take(3).Count() < 3 ? AsFactor(name, Numbers[name]) : null);

    public bool Has(string name) => Factors.ContainsKey(name) || Numbers.ContainsKey(name);

    /// <summary>The same cells, all at one level of a factor.</summary>
    public Covariates AllAt(string name, int level) =>
        this with
        {
            Factors = new(Factors) { [name] = Factors[name] with { Codes = [.. Enumerable.Repeat(level, Count)] } },
        };

    private static Variable AsFactor(string name, double[] values)
    {
        double[] levels = [.. values.Where(value => !double.IsNaN(value)).Distinct().Order()];
        var codes = Array.ConvertAll(values, value => double.IsNaN(value) ? levels.Length : Array.BinarySearch(levels, value));
        return new(name, VariableKind.Stratum, [.. levels.Select(Wording.Number), Variable.MissingLabel], null, codes);
    }
}
