using AtRisk.Aggregate;

namespace AtRisk.Analyze;

/// <summary>The time up to each person's first event of an outcome or of those that compete, and those events, by row of the stratum table.</summary>
internal sealed class FirstEventTable
{
    /// <param name="plan">The follow-up, with no scale.</param>
    /// <param name="names">The variables that matter. The first row with each combination of their levels gets all that it holds.</param>
    public FirstEventTable(FollowUpPlan plan, IReadOnlyList<string> names)
    {
        var (records, table) = (plan.Records, plan.Records.Table);
        var threads = records.Read(() => new FirstEventWalk(plan, names), (walk, person) => walk.Read(person));
        var rows = new TableRows(table, names);
        var rowOfGroup = FirstEventWalk.Gather(threads).ConvertAll(levels => rows.Find(levels.Select(level => level.Index)));
        var (ticks, events, competing) = (new long[table.Rows], new long[table.Rows], new long[table.Rows]);
        foreach (var stay in threads.SelectMany(thread => thread.Stays.Items.Take(thread.Stays.Count)))
        {
            var row = rowOfGroup[stay.Group];
            ticks[row] += stay.To - stay.From;
            events[row] += stay.Ending == Ending.Event ? 1 : 0;
            competing[row] += stay.Ending == Ending.Competing ? 1 : 0;
        }

        var time = new OwnTime(ticks, Array.ConvertAll(ticks, sum => records.Clock.Years(sum)), []);
        Outcome = new(plan.OutcomeName, events, null) { Own = time };
        Competing = Outcome with { Events = competing };
        Remarks = FirstEventWalk.Remarks(plan, threads);
    }

    public OutcomeCounts Outcome { get; }

    public OutcomeCounts Competing { get; }

    /// <summary>Sentences without their full stop.</summary>
    public IReadOnlyList<Remark> Remarks { get; }
}
