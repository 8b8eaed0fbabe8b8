using System.Globalization;
using AtRisk.Aggregate;
using AtRisk.Lexis;

namespace AtRisk.Analyze;

/// <summary>How the levels of a variable are scored for a trend. With nothing set, an ordered variable is scored by rank.</summary>
internal sealed record Scoring
{
    public static IReadOnlyList<string> Kinds { get; } = ["rank", "dose", "log", "midpoint"];

    /// <summary>One of <see cref="Kinds"/>, or a numeric column to be averaged over person-time.</summary>
    public string? Kind { get; init; }

    public IReadOnlyList<double> Values { get; init; } = [];

    /// <summary>Turns the scores into 1 at or above this value and 0 below.</summary>
    public double? Threshold { get; init; }

    public bool IsChosen => Kind is not null || Values.Count > 0 || Threshold is not null;

    /// <summary>Null when nothing was chosen and the variable has no order, or too few levels to tell a trend from a difference.</summary>
    public Scores? Of(Variable variable, StratumTable table, Scope scope)
    {
        var known = Enumerable.Range(0, variable.Labels.Count).Where(k => variable.Labels[k] != Variable.MissingLabel).ToList();
        var bands = LevelOrder.BandsOf(variable);
        var ascending = LevelOrder.Ascending(variable);

        // Letters and numerals are often mere names, so a trend that nobody asked for needs digits.
        var hasDigits = bands is not null || known.Count(k => variable.Labels[k].Any(char.IsAsciiDigit)) == known.Count;
        if (!IsChosen && (known.Count < 3 || ascending is null || !hasDigits))
        {
            return null;
        }

        if (Values.Count > 0 && Values.Count != known.Count)
        {
            throw scope.Fault(
                $"there are {Wording.Count(Values.Count, "score")} for the {Wording.Count(known.Count, "level")} of {variable.Name}",
                $"Give one for each of {Wording.Printable(Wording.List([.. known.Select(k => variable.Labels[k])]))}."
            );
        }

        var ranked = Values.Count == 0 ? ascending ?? known : known;
        var kind = Values.Count > 0 ? "given" : Kind ?? (Threshold is null ? "rank" : "dose");
        var column = table.FindNumber(kind is "dose" or "log" ? variable.Name + "_mean" : kind);
        var means = column is null || kind is "rank" or "midpoint" or "given" ? null : Means(variable, column, table);
        var values = Enumerable.Repeat(double.NaN, variable.Labels.Count).ToArray();
        foreach (var (rank, k) in ranked.Index())
        {
            var value = kind switch
            {
                "given" => Values[rank],
                "rank" => rank + 1,
                _ => means?[k] ?? Midpoint(variable, k, bands?[k]),
            };
            value = kind == "log" ? (value <= 0 ? double.NegativeInfinity : Math.Log(value)) : value;
            values[k] = Threshold is { } least && !double.IsNaN(value) ? (value >= least ? 1 : 0) : value;
        }

        var scores = Scores.Given(
            values,
            $"{variable.Name} scored {(kind == "given" ? "as given" : "by " + kind)}{(Threshold is null ? "" : " and threshold")}:"
        ) with
        {
            AreRanks = kind == "rank" && Threshold is null,
        };
        if (kind == "rank" && ascending is null && known.Count > 2)
        {
            return scores with
            {
                Problem = $"the levels of {variable.Name} show no order; give scores for {Wording.List([.. known.Select(k => variable.Labels[k])])}",
            };
        }

        if (kind == "given" && LevelOrder.DoubtAboutScores(variable, Values) is { } doubt)
        {
            return scores with { Problem = doubt };
        }

        var unscored = known.Where(k => double.IsInfinity(values[k]) || (means is null && double.IsNaN(values[k]))).ToList();
        return unscored.Count == 0
            ? scores
            : scores with
            {
                Problem = $"{variable.Name}={variable.Labels[unscored[0]]} has no finite {kind} score; give the scores as a list",
            };
    }

    private static double Midpoint(Variable variable, int level, Band? band) =>
        variable.Bands is null && double.TryParse(variable.Labels[level], NumberStyles.Float, CultureInfo.InvariantCulture, out var number) ? number
        : band is { } bounds ? (bounds.From + bounds.To) / 2
        : double.NaN;

    // NaN for a level that has no rows with a value.
    private static double[] Means(Variable variable, NumberColumn column, StratumTable table)
    {
        var sums = new double[variable.Labels.Count];
        var weights = new double[variable.Labels.Count];
        for (var row = 0; row < table.Rows; row++)
        {
            var weight = table.HasPersonTime ? table.PersonYears[row] : 1;
            if (weight > 0 && !double.IsNaN(column.Values[row]))
            {
                sums[variable.Codes[row]] += weight * column.Values[row];
                weights[variable.Codes[row]] += weight;
            }
        }

        return [.. sums.Zip(weights, (sum, weight) => sum / weight)];
    }
}
