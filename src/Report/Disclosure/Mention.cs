using AtRisk.Analyze;

namespace AtRisk.Report;

/// <summary>A count of events that a row, a curve or a point states, or that its figures give beside their denominator.</summary>
/// <param name="Subject">The row, series or point.</param>
/// <param name="Group">Whose count it is: the outcome, levels, term, lag and time.</param>
/// <param name="Value">Null for whatever the table has.</param>
/// <param name="Worth">None if it is not published whatever else is.</param>
internal sealed record Mention(object Subject, ResultRow Group, long? Value, Worth Worth)
{
    public required AnalysisResult Result { get; init; }

    /// <summary>Names the follow-up that its analysis uses.</summary>
    private string FollowUp { get; init; } = "";

    /// <summary>It is the subject's own, and not that of a group that it is compared with.</summary>
    public bool IsOwn { get; init; } = true;

    /// <summary>What its count is of, if it is not the table's.</summary>
    public Part Part =>
        Group switch
        {
            { Time: { } time } => new(time.Text, time.Scale),
            { Term: { } term } when Group.Levels.Count == 0 || term.Numbers?.Count > 0 => new($"{FollowUp} {term.Name}"),
            _ => new(FollowUp),
        };

    public static IEnumerable<Mention> Of(AnalysisResult result, int minimum)
    {
        // Models that have the same person-time lack the same records.
        var years = result.Rows.FirstOrDefault(row => row is { Levels: [], Term: null, PersonYears: not null })?.PersonYears;
        var followUp = years is { } time ? Wording.Fixed(time, 4) : result.Name;
        return All(result, minimum).Select(mention => mention with { FollowUp = followUp });
    }

    public static bool IsInteraction(ResultRow row) => row is { Term: not null, Levels.Count: > 1 };

    private static IEnumerable<Mention> All(AnalysisResult result, int minimum)
    {
        var baselines = result
            .Rows.Where(row => row.IsBaseline)
            .ToLookup(row => (row.Outcome, row.Lag, row.Levels[0].Variable), row => row.Levels[0]);
        foreach (var row in result.Rows.Where(row => row.Events is not null))
        {
            // A row keeps its own count when only the other group's is small, unless it is a running count.
            var hasFigures = row.Events >= minimum && !(row.ReferenceEvents < minimum);
            var worth = hasFigures ? Worth.Result : Worth.None;
            yield return new(row, row, row.Events, row.Time is null ? Worth.Result : worth) { Result = result };
            var reference = row.Against is { } level ? row with { Levels = [.. row.Levels.SkipLast(1), level] } : null;
            if (reference is not null && row.ReferenceEvents is not null)
            {
                yield return new(row, reference, row.ReferenceEvents, worth) { Result = result, IsOwn = false };
            }

            // An interaction compares its cell with those that have the baseline in place of some of its levels.
            IEnumerable<GroupLevel[]> corners =
            [
                [],
            ];
            foreach (var own in IsInteraction(row) ? row.Levels : [])
            {
                var ends = baselines[(row.Outcome, row.Lag, own.Variable)].Prepend(own).ToList();
                corners = corners.SelectMany(corner => ends.Select(GroupLevel[] (end) => [.. corner, end]));
            }

            foreach (var corner in corners.Skip(1))
            {
                yield return new(row, row with { Levels = corner }, null, worth) { Result = result, IsOwn = false };
            }

            foreach (var group in result.Denominator is null ? [] : new[] { row, reference }.OfType<ResultRow>())
            {
                yield return new(row, result.Denominator!(group), null, worth) { Result = result, IsOwn = false };
            }
        }

        var series = result.Steps.SelectMany(curves => curves.Series.Select(one => (curves.Outcome, Series: one)));
        foreach (var (outcome, one) in series)
        {
            yield return new(one, new(outcome) { Levels = one.Levels }, one.Points[^1].Events, Worth.Part) { Result = result };
        }

        var points = result.Curves.SelectMany(curve => curve.Categories.Select(point => (curve.Outcome, Point: point)));
        foreach (var (outcome, point) in points.Where(one => one.Point.Levels.Count > 0))
        {
            yield return new(point, new(outcome) { Levels = point.Levels }, point.Events, Worth.Plot) { Result = result };
        }
    }
}
