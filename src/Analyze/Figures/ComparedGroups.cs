namespace AtRisk.Analyze;

/// <summary>Groups to be compared, as rows that so far hold only their levels, events, person-years and expected counts.</summary>
/// <param name="Whole">All the groups together.</param>
/// <param name="Groups">In order.</param>
/// <param name="Baseline">The group that ratios are against.</param>
/// <param name="Scores">Null when the groups have no order.</param>
internal sealed record ComparedGroups(ResultRow Whole, IReadOnlyList<ResultRow> Groups, int Baseline, Scores? Scores)
{
    public IEnumerable<int> Others => Enumerable.Range(0, Groups.Count).Where(k => k != Baseline);

    /// <summary>The row of a test across all groups. Its total could give away a small group, so it is suppressed along with that group.</summary>
    public ResultRow Overall =>
        Whole with
        {
            ReferenceEvents = Groups.Where(group => group.Events > 0 || (group.PersonYears ?? group.Expected) != 0).Min(group => group.Events),
        };

    /// <summary>The row of a group's comparison with the baseline.</summary>
    public ResultRow Against(int group)
    {
        var baseline = Groups[Baseline];
        var row = Groups[group] with { ReferenceEvents = baseline.Events };
        return baseline.Term is { } term ? row.Noting($"against {term.Name}") : row with { Against = baseline.Levels[^1] };
    }
}
