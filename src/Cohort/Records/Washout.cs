using AtRisk.Lexis;
using AtRisk.StudyFile;

namespace AtRisk.Cohort;

/// <summary>The time after an event for which a person is not at risk of the same outcome. Each cause of a map has its own.</summary>
internal sealed class Washout(OutcomePlan plan, Clock clock, Counters counters)
{
    private readonly long length = double.IsFinite(plan.WashoutDays!.Value) ? clock.Span(plan.WashoutDays.Value / 365.25) : int.MaxValue;
    private readonly Dictionary<int, long> until = [];
    private readonly Counter repeats = counters.Add(
        $"events of {plan.Name} {(double.IsFinite(plan.WashoutDays.Value) ? "within a washout" : "after the first")}"
    );
    private int pending;

    /// <summary>The events that were too early to count, but took time at risk away.</summary>
    public Counter BeforeEntry { get; } = counters.Add($"events of {plan.Name} on or before entry");

    /// <summary>Takes the events that fall in a washout out of one person's, which are in order.</summary>
    public void Thin(List<(int At, EventKind Kind)> events)
    {
        until.Clear();
        pending = 0;
        var kept = 0;
        for (var k = 0; k < events.Count; k++)
        {
            var (at, kind) = events[k];
            var fresh = until.Count == 0 ? kind.Outcomes : AtRiskOf(kind.Outcomes, at);
            pending += kind.Outcomes.Length - fresh.Length;
            foreach (var outcome in fresh)
            {
                until[outcome] = at + length;
            }

            if (fresh.Length > 0 || kind.Outcomes.Length == 0)
            {
                events[kept++] = (at, fresh.Length == kind.Outcomes.Length ? kind : kind with { Outcomes = fresh });
            }
        }

        events.RemoveRange(kept, events.Count - kept);
    }

    /// <summary>Adds the washouts of the events last thinned to the person's lines.</summary>
    public void AddGaps(List<(int At, EventKind Kind)> events, LifeLines lines, ReadOnlySpan<int> episodes)
    {
        repeats.Value += pending;
        foreach (var (at, kind) in events)
        {
            foreach (var line in episodes)
            {
                var from = Math.Max(at, lines.Entry.Items[line]);
                var to = (int)Math.Min(at + length, lines.Exit.Items[line]);
                foreach (var outcome in from < to ? kind.Outcomes : [])
                {
                    lines.Gaps.Add(new(line, outcome, from, to));
                }
            }
        }
    }

    private int[] AtRiskOf(int[] outcomes, int at) => Array.FindAll(outcomes, outcome => at > until.GetValueOrDefault(outcome, long.MinValue));
}
