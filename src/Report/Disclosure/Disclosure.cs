using AtRisk.Aggregate;
using AtRisk.Analyze;

namespace AtRisk.Report;

/// <summary>Takes counts below a minimum, 0 among them, out of what is meant for publication, with the figures that would give them away.</summary>
/// <param name="Minimum">The least count that is shown; 0 shows all.</param>
internal readonly record struct Disclosure(int Minimum)
{
    public IReadOnlyList<FlatColumn> Apply(IReadOnlyList<FlatColumn> strata)
    {
        var minimum = Minimum;
        return minimum == 0
            ? strata
            :
            [
                .. strata.Select(column =>
                    column is FlatColumn.Counts events
                        ? events with
                        {
                            Values = Array.ConvertAll(events.Values, count => count < minimum ? FlatColumn.Counts.None : count),
                        }
                        : column
                ),
            ];
    }

    public AnalysisResult Apply(AnalysisResult result, StratumTable table)
    {
        if (Minimum == 0)
        {
            return result;
        }

        var minimum = Minimum;
        var rare = table.Outcomes.Where(outcome => outcome.Events.Sum() < minimum).Select(outcome => outcome.Name).ToHashSet();
        var touched = result.Rows.Where(Reveals).Select(row => row.Outcome).ToHashSet();
        return result with
        {
            Rows = [.. result.Rows.Select(row => Reveals(row) ? Suppressed(row, minimum) : row with { Notes = [.. row.Notes.Select(Masked)] })],

            // The variance of a log rate ratio is a sum of reciprocal counts, so even a covariance matrix tells.
            Details = [.. result.Details.Where(detail => !detail.HoldsCellCounts && touched.Count == 0)],
            Curves = [.. result.Curves.Where(curve => !rare.Contains(curve.Outcome)).Select(curve => WithoutSmallCategories(curve, minimum))],
            LagProfiles = [.. result.LagProfiles.Where(profile => !touched.Contains(profile.Outcome))],
            Residuals = [],
        };

        // A note may count events other than its row's, such as those left out of a model.
        Remark Masked(Remark note) => note.Events < minimum ? note.WithoutCount(minimum) : note;

        bool Reveals(ResultRow row) => row.Events < minimum || row.ReferenceEvents < minimum || rare.Contains(row.Outcome);
    }

    private static ResultRow Suppressed(ResultRow row, int minimum) =>
        new(row.Outcome, row.Measure, row.Method)
        {
            Levels = row.Levels,
            Term = row.Term,
            Lag = row.Lag,
            Events = row.Events >= minimum ? row.Events : null,
            PersonYears = row.PersonYears,

            // In a comparison the expected count is the other group's rate times this group's person-time.
            Expected = row.ReferenceEvents is null ? row.Expected : null,
            Notes = [$"suppressed: fewer than {Wording.Number(minimum)} events{(row.Events >= minimum ? " in the group compared with" : "")}"],
        };

    // Every category is compared with the baseline, which has no limits.
    private static DoseResponse WithoutSmallCategories(DoseResponse curve, int minimum)
    {
        var baselineIsSmall = curve
            .Categories.Where((point, k) => k == 0 || point is { Lower: null, Upper: null })
            .Any(point => !(point.Events >= minimum));
        return curve with { Categories = baselineIsSmall ? [] : [.. curve.Categories.Where(point => point.Events >= minimum)] };
    }
}
