namespace AtRisk.Analyze;

/// <summary>Finds a value of a number, such as 9999 for unknown, that lies so far from the rest that it alone may settle a slope.</summary>
internal static class FarValues
{
    // The gap to the rest, in multiples of their whole range.
    private const double Far = 20;
    private const int FewestOthers = 3;

    /// <summary>Sentences without their full stop.</summary>
    public static IEnumerable<Remark> Remarks(ModelSpec spec, Covariates table, int[] rows) =>
        from name in spec.Terms.SelectMany(term => term.Pieces).OfType<NumberPiece>().Where(IsPlain).Select(piece => piece.Text).Distinct()
        where table.Numbers.ContainsKey(name) && FormulaNames.Measured(name).Length == 0
        let values = Distinct(table.Numbers[name], rows)
        where values.Length > FewestOthers
        from end in new[] { (Value: values[0], Others: values[1..]), (Value: values[^1], Others: values[..^1]) }
        where Math.Max(end.Others[0] - end.Value, end.Value - end.Others[^1]) > Far * (end.Others[^1] - end.Others[0])
        select (Remark)(
            $"The {(end.Value < end.Others[0] ? "lowest" : "highest")} value of {name} lies over {Wording.Number(Far)} times as far from the others as they do "
            + "from each other, and may alone settle its slope. If it is a code for unknown, list it under missing, in the section that names the file"
        );

    private static bool IsPlain(NumberPiece piece) => piece.Sources is [var source] && source == piece.Text;

    private static double[] Distinct(double[] column, int[] rows) => [.. rows.Select(row => column[row]).Where(double.IsFinite).Distinct().Order()];
}
