namespace AtRisk.Analyze;

/// <summary>The rows of p-values adjusted for multiple comparisons.</summary>
internal static class AdjustedFigures
{
    /// <summary>A family is the two-sided p-values of one measure by one method.</summary>
    public static IEnumerable<ResultRow> Of(IEnumerable<ResultRow> rows, IReadOnlyList<Variant> methods, int? examined) =>
        from family in rows.Where(row => row.PValue is not null && row.Measure != Measures.UpperTail && row.Measure != Measures.LowerTail)
            .GroupBy(row => (row.Measure, row.Method))
        let comparisons = Math.Max(family.Count(), examined ?? 0)
        from method in methods
        from row in family.Zip(MultipleComparisons.Adjust(method, [.. family.Select(row => row.PValue!.Value)], comparisons), (row, p) =>
            Adjusted(row, method, p, comparisons)
        )
        select row;

    private static ResultRow Adjusted(ResultRow row, Variant method, double p, int comparisons) =>
        new(row.Outcome, Measures.AdjustedP, Methods.Multiple[method])
        {
            Levels = row.Levels,
            Term = row.Term,
            Lag = row.Lag,
            Events = row.Events,
            ReferenceEvents = row.ReferenceEvents,
            PValue = p,
            Notes =
            [
                (row.Method == Methods.None ? "" : $"of {row.Measure.Id} by {row.Method.Id}, ") + $"among {Wording.Count(comparisons, "comparison")}",
            ],
        };
}
