namespace AtRisk.Analyze;

/// <summary>
/// A number that has a value at one level of a factor and at no other, as the time since treatment has among the treated.
/// Leaving the other cells out would leave the factor nothing to compare, so the number's terms are 0 there.
/// </summary>
internal sealed record OnlyLevel(string Number, string Factor, int Level)
{
    /// <summary>Those among some numbers of a model, in these rows.</summary>
    public static List<OnlyLevel> Find(ModelSpec spec, Covariates table, int[] rows, IEnumerable<string> numbers) =>
        [
            .. from number in numbers
            where table.Numbers.ContainsKey(number) && !spec.NumberPieces.Any(piece => piece.CanLack(number))
            from only in spec.Terms.Select(term => Of(number, term, spec, table, rows)).OfType<OnlyLevel>().Take(1)
            select only,
        ];

    public Remark Told(Covariates table) =>
        $"{Number} has a value only where {Factor}={table.Factors[Factor].Labels[Level]}. "
        + $"Its terms are 0 elsewhere, so the estimate for {Factor} holds where they are 0";

    private static OnlyLevel? Of(string number, ModelTerm term, ModelSpec spec, Covariates table, int[] rows)
    {
        if (term.Pieces is not [FactorPiece factor] || spec.Terms.Any(other => other.Sources.Contains(number) && other.Part != term.Part))
        {
            return null;
        }

        var (codes, values) = (table.Factors[factor.Variable].Codes, table.Numbers[number]);
        var level = rows.Where(row => !double.IsNaN(values[row])).Select(row => codes[row]).FirstOrDefault(-1);
        return level >= 0 && Array.TrueForAll(rows, row => double.IsNaN(values[row]) != (codes[row] == level))
            ? new(number, factor.Variable, level)
            : null;
    }
}
