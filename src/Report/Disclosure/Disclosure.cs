using AtRisk.Aggregate;
using AtRisk.Analyze;

namespace AtRisk.Report;

/// <summary>
/// Takes counts below a minimum, 0 among them, out of what is meant for publication, with the figures and the other counts
/// that would give them away.
/// </summary>
internal sealed class Disclosure
{
    private readonly int minimum;
    private readonly StratumTable table;
    private readonly Dictionary<string, HiddenCounts> hidden = [];

    /// <param name="minimum">The least count that is shown; 0 shows all.</param>
    /// <param name="table">The table.</param>
    /// <param name="results">All that is published with it, before anything is taken out.</param>
    public Disclosure(int minimum, StratumTable table, IReadOnlyList<AnalysisResult> results)
    {
        this.minimum = minimum;
        this.table = table;
        var rows = results.SelectMany(result => minimum == 0 ? [] : result.Rows).ToLookup(row => row.Outcome);
        foreach (var outcome in minimum == 0 ? [] : table.Outcomes)
        {
            hidden[outcome.Name] = new(table, outcome, rows[outcome.Name], minimum);
        }
    }

    /// <summary>The table as it may be published.</summary>
    public StratumTable Table =>
        minimum == 0
            ? table
            : table with
            {
                Outcomes = [.. table.Outcomes.Select(Blanked)],

                // The other columns of grouped data may be anything: a copy of a count, a rate, the count of another cause.
                Numbers = table.Ticks is null
                    ? [.. table.Numbers.Select(column => column with { Values = Array.ConvertAll(column.Values, _ => double.NaN) })]
                    : table.Numbers,
            };

    private string FewPersons => $"suppressed: it would show a group of fewer than {Wording.Number(minimum)} persons";

    public AnalysisResult Apply(AnalysisResult result)
    {
        if (minimum == 0)
        {
            return result;
        }

        var persons = new HiddenPersons(table, minimum);
        var rare = table.Outcomes.Where(outcome => outcome.Events.Sum() < minimum).Select(outcome => outcome.Name).ToHashSet();
        bool IsSmall(ResultRow row) => row.Events < minimum || row.ReferenceEvents < minimum || rare.Contains(row.Outcome);

        // A test across groups is an equation in their counts.
        var parents = result.Rows.Where(row => row.Levels.Count > 0 && HidesOwnCount(row)).Select(Parent).ToHashSet(ResultRow.ByGroup);
        bool GivesAway(ResultRow row) =>
            HidesOwnCount(row)
            || (row.ReferenceEvents is not null && (parents.Contains(row) || HiddenOf(row.Outcome)?.Hides(row.ReferenceEvents) == true));
        var touched = result.Rows.Where(row => IsSmall(row) || GivesAway(row)).Select(row => row.Outcome).ToHashSet();
        return result with
        {
            Rows =
            [
                .. result.Rows.Select(row =>
                    IsSmall(row) || GivesAway(row) ? Suppressed(row, IsSmall(row))
                    : row.Outcome.Length == 0 && persons.Hides(row)
                        ? new(row.Outcome, row.Measure, row.Method) { Levels = row.Levels, Notes = [FewPersons] }
                    : row with
                    {
                        Events = row.Time is null ? row.Events : null,
                        Persons = persons.Hides(row) ? null : row.Persons,
                        Notes = [.. row.Notes.Select(Masked)],
                    }
                ),
            ],

            // The variance of a log rate ratio is a sum of reciprocal counts, so even a covariance matrix tells.
            Details = [.. result.Details.Where(detail => !detail.HoldsCellCounts && touched.Count == 0)],
            Curves = [.. result.Curves.Where(curve => !rare.Contains(curve.Outcome)).Select(WithoutHiddenCategories)],
            Predictions =
            [
                .. result
                    .Predictions.Where(curves => !rare.Contains(curves.Outcome))
                    .Select(curves => curves with { Series = [.. curves.Series.Where(series => IsShown(curves.Outcome, series.Points[0]))] }),
            ],
            Steps =
            [
                .. result.Steps.Select(curves =>
                    curves with
                    {
                        Series = [.. curves.Series.Select(series => Coarsened(curves, series)).OfType<StepSeries>()],
                    }
                ),
            ],
            LagProfiles = [.. result.LagProfiles.Where(profile => !touched.Contains(profile.Outcome))],
            Residuals = [],
        };
    }

    private static ResultRow Parent(ResultRow row) => new(row.Outcome) { Levels = [.. row.Levels.SkipLast(1)] };

    private HiddenCounts? HiddenOf(string outcome) => hidden.GetValueOrDefault(outcome);

    private bool IsShown(string outcome, DosePoint point) => point.Events >= minimum && HiddenOf(outcome)?.Hides(point.Events) != true;

    private bool HidesOwnCount(ResultRow row) => HiddenOf(row.Outcome)?.Hides(row) == true;

    // The time that an outcome's events take away tells how many there were.
    private OutcomeCounts Blanked(OutcomeCounts outcome)
    {
        var cells = hidden[outcome.Name].Cells;
        T[] Without<T>(T[] column, T none) => [.. column.Select((value, row) => cells[row] ? none : value)];
        return outcome with
        {
            Events = Without(outcome.Events, FlatColumn.Counts.None),
            Expected = outcome is { Own: not null, Expected: { } expected } ? Without(expected, double.NaN) : outcome.Expected,
            Own = outcome.Own is not { } own
                ? null
                : new(
                    Without(own.Ticks, FlatColumn.Counts.None),
                    Without(own.PersonYears, double.NaN),
                    [.. own.Numbers.Select(mean => mean with { Values = Without(mean.Values, double.NaN) })]
                ),
        };
    }

    // A note may count events other than its row's, such as those left out of a model.
    private Remark Masked(Remark note) => note.Events < minimum ? note.WithoutCount(minimum) : note;

    private ResultRow Suppressed(ResultRow row, bool isSmall)
    {
        var small = $"fewer than {Wording.Number(minimum)} events";
        var where = row.Time is null ? " in the group compared with" : " since the time before, or after this one";
        var why = isSmall ? small + (row.Events >= minimum ? where : "") : $"it would give away a count of {small}";
        var timeTells = table.FindOutcome(row.Outcome)?.Own is not null;
        return new(row.Outcome, row.Measure, row.Method)
        {
            Levels = row.Levels,
            Term = row.Term,
            Lag = row.Lag,
            Time = row.Time,
            Events = row.Events >= minimum && row.Time is null && !HidesOwnCount(row) ? row.Events : null,
            PersonYears = timeTells ? null : row.PersonYears,

            // In a comparison the expected count is the other group's rate times this group's person-time.
            Expected = row.ReferenceEvents is null && !timeTells ? row.Expected : null,
            Notes = [$"suppressed: {why}"],
        };
    }

    // A step can show one person. So a curve keeps only the points with enough events since the last, enough to come, and enough at risk.
    private StepSeries? Coarsened(StepCurves curves, StepSeries series)
    {
        List<StepPoint> kept = [series.Points[0]];
        foreach (var point in series.Points)
        {
            var toCome = series.Points[^1].Events - point.Events;
            if (point.Events - kept[^1].Events >= minimum && point.AtRisk >= minimum && (toCome == 0 || toCome >= minimum))
            {
                kept.Add(point);
            }
        }

        return kept.Count > 1 && !HidesOwnCount(new(curves.Outcome) { Levels = series.Levels }) ? series with { Points = kept } : null;
    }

    // Every category is compared with the baseline, which has no limits. One that is hidden could be had from the others.
    private DoseResponse WithoutHiddenCategories(DoseResponse curve)
    {
        var shown = curve.Categories.Where(point => IsShown(curve.Outcome, point)).ToList();
        if (shown.Count > 1 && shown.Count == curve.Categories.Count - 1)
        {
            shown.Remove(shown.Skip(1).MinBy(point => point.Events)!);
        }

        var baselines = curve.Categories.Where((point, k) => k == 0 || point is { Lower: null, Upper: null });
        return curve with { Categories = baselines.All(shown.Contains) ? shown : [] };
    }
}
