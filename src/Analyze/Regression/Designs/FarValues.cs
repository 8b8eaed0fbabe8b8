namespace AtRisk.Analyze;

/// <summary>Finds values of a number, such as 998 and 999 for unknown, that lie so far from the rest that they alone may settle a slope.</summary>
internal static class FarValues
{
    // The gap to the rest, in multiples of their whole range.
    private const double Far = 20;
    private const int MostAtAnEnd = 3;
    private const int FewestOthers = 3;

    /// <summary>Sentences without their full stop.</summary>
    public static IEnumerable<Remark> Remarks(ModelSpec spec, Covariates table, int[] rows) =>
        from name in spec.Terms.SelectMany(term => term.Pieces).OfType<NumberPiece>().Where(IsPlain).Select(piece => piece.Text).Distinct()
        where table.Numbers.ContainsKey(name) && FormulaNames.Measured(name).Length == 0
        where HasFar([.. rows.Select(row => table.Numbers[name][row]).Where(double.IsFinite).Distinct().Order()])
        select (Remark)(
            $"The most extreme values of {name} lie over {Wording.Number(Far)} times as far from the others as those do from each other, and may alone "
            + "settle its slope. If one is a code for unknown, list it under missing, in the section that names the file"
        );

    private static bool IsPlain(NumberPiece piece) => piece.Sources is [var source] && source == piece.Text;

    private static bool HasFar(double[] values) =>
        (
            from low in Enumerable.Range(0, MostAtAnEnd + 1)
            from high in Enumerable.Range(0, MostAtAnEnd + 1)
            where low + high > 0 && values.Length - low - high >= Math.Max(FewestOthers, 2 * (low + high))
            let reach = Far * (values[^(high + 1)] - values[low])
            select (low == 0 || values[low] - values[low - 1] > reach) && (high == 0 || values[^high] - values[^(high + 1)] > reach)
        ).Contains(true);
}
