using AtRisk.Aggregate;
using AtRisk.Lexis;

namespace AtRisk.Analyze;

/// <summary>What is known of a record just before an instant, which is how an event there would be classed.</summary>
/// <param name="Name">The column's heading.</param>
/// <param name="Labels">Null for a number. Otherwise the value is an index into these, or -1 beyond the breaks.</param>
/// <param name="Value">From a record's index and an instant.</param>
internal sealed record SampleColumn(string Name, IReadOnlyList<string>? Labels, Func<int, int, double> Value)
{
    /// <summary>The headings that <see cref="Of"/> will give.</summary>
    public static IReadOnlyList<string> Names(TableShape shape) =>
        [
            .. shape.Variables.SelectMany(variable =>
                variable.Kind is VariableKind.Stratum or VariableKind.Category ? (string[])[variable.Name] : [variable.Name, variable.Name + "_band"]
            ),
        ];

    /// <summary>Each stratum and category as a label, and each scale and exposure as a number and as <c>NAME_band</c>.</summary>
    /// <param name="layout">What the records hold.</param>
    /// <param name="records">The records.</param>
    /// <param name="recurs">Whether a record is in so many sets that its exposure is worth working out once and keeping.</param>
    public static IEnumerable<SampleColumn> Of(PersonLayout layout, IReadOnlyList<FollowUp> records, Func<int, bool> recurs)
    {
        var grid = layout.Grid;
        var clock = grid.Time.Clock;
        foreach (var (k, stratum) in layout.Strata.Index())
        {
            yield return new(stratum.Name, stratum.Labels, (record, _) => records[record].Strata[k]);
        }

        foreach (var (k, scale) in grid.Scales.Index())
        {
            var axis = layout.Axes[k];
            yield return new(axis.Name, null, (record, at) => ScaleValue(clock, scale.Kind == ScaleKind.Calendar, records[record].Origins[k], at));
            yield return new(axis.Name + "_band", axis.Labels, (record, at) => axis.LevelOfSlot[scale.SlotAt(records[record].Origins[k], at - 1)]);
        }

        foreach (var (k, history) in grid.Histories.Index())
        {
            var axis = layout.Axes[grid.Scales.Length + k];
            var cuts = new Buffer<Cut>();
            var shared = new Trajectory(history.Rule, clock);
            var kept = new Piece[]?[records.Count];
            Trajectory Follow(int record)
            {
                shared.Follow(records[record].Histories[k]);
                return shared;
            }

            if (axis.Kind == VariableKind.Exposure)
            {
                Piece[] Kept(int record) => kept[record] ??= Follow(record).Pieces.ToArray();
                yield return new(axis.Name, null, (record, at) => recurs(record) ? JustBefore(Kept(record), at) : Follow(record).JustBefore(at));
            }

            yield return new(axis.Kind == VariableKind.Exposure ? axis.Name + "_band" : axis.Name, axis.Labels, (record, at) =>
            {
                history.FindCuts(Follow(record), at - 1, at, cuts);
                return axis.LevelOfSlot[cuts.Last.Slot];
            });
        }
    }

    /// <summary>A decimal year, or the years of 365.25 days since an origin.</summary>
    public static double ScaleValue(Clock clock, bool calendar, int origin, int instant) =>
        calendar ? clock.ToYear(instant)
        : origin == Clock.NotYet ? double.NegativeInfinity
        : clock.Years((long)instant - origin);

    private static double JustBefore(Piece[] pieces, int instant)
    {
        var k = pieces.Length - 1;
        while (pieces[k].Start >= instant)
        {
            k--;
        }

        return pieces[k].At(instant);
    }
}
