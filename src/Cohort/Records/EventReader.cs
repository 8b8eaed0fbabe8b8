using System.Runtime.CompilerServices;
using AtRisk.Ingest;
using AtRisk.Lexis;
using AtRisk.StudyFile;

namespace AtRisk.Cohort;

/// <summary>Finds the events of one <c>[outcomes]</c> section: at exit, at a date in the cohort's own row, or in a file of events.</summary>
internal sealed class EventReader
{
    private readonly Timekeeping time;
    private readonly TimeColumn? dates;
    private readonly Counter notFollowed;
    private readonly Counter unmapped;
    private readonly List<(int At, EventKind Kind)> own = [];

    public EventReader(OutcomePlan plan, CohortInputs inputs, Counters counters)
    {
        var section = $"outcomes.{plan.Name}";
        Plan = plan;
        time = inputs.Time;
        Table = plan.File is { } file ? inputs.TableOf(file.Source, file.Id) : 0;
        Codes = new(plan, inputs.FirstOutcome[plan.Name], inputs.Maps.GetValueOrDefault(plan.Name), inputs.Tables[Table]);
        dates = plan.Date is null ? null : inputs.Tables[Table].Time(plan.Date, section + ".date", time.Clock);
        ByExitColumn = new long[inputs.Plan.Exit.Columns.Count];
        unmapped = counters.Add($"events of {plan.Name} with an unmapped code");
        notFollowed = counters.Add($"events of {plan.Name} outside follow-up", count =>
            $"{Wording.Count(count, "event")} of {plan.Name} not counted: "
            + (
                dates is null
                    ? "follow-up was closed before the record's own exit, or that exit has no date."
                    : "dated on or before entry, after exit, or between episodes."
            )
        );
    }

    public OutcomePlan Plan { get; }

    /// <summary>Its place among the inputs.</summary>
    public int Table { get; }

    public EventCodes Codes { get; }

    /// <summary>The events counted whose code the map lacks, by code.</summary>
    public Dictionary<string, long> UnmappedCodes { get; } = [];

    /// <summary>The events at exit, by which of several exit columns gave the date.</summary>
    public long[] ByExitColumn { get; }

    /// <summary>The persons with several episodes who have an event at the exit of each.</summary>
    public long OnEveryEpisode { get; private set; }

    public long OnSomeEpisodes { get; private set; }

    public void Load(Batch rows)
    {
        Codes.Load(rows);
        dates?.Load(rows);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddAtExit(LifeLines lines, RecordStatuses statuses, FollowUpTimes times)
    {
        var status = statuses.Of;
        var cutShort = times.CutShort;
        var exits = lines.Exit.Items;
        foreach (var row in Codes.EventRows(lines.Count))
        {
            if (status[row] == RecordStatuses.Used && !cutShort[row])
            {
                Add(lines, row, exits[row], Codes.KindOf(row));
                if (ByExitColumn.Length > 1)
                {
                    ByExitColumn[times.Exit.Source(row, exits[row] - time.ExitShift)]++;
                }
            }
            else if (status[row] == RecordStatuses.Used)
            {
                notFollowed.Value++;
            }
        }
    }

    /// <summary>Gathers one person's dated events in order, rejecting a row that is an event and has no date.</summary>
    public void Collect(Batch rows, RowRange person, LifeLines lines, ReadOnlySpan<int> episodes)
    {
        own.Clear();
        for (var row = person.First; row < person.End; row++)
        {
            var date = dates!.Ticks[row];
            var optional = Table == 0 && !Codes.HasCodes;
            if (rows.Bad[row] || !Codes.IsEvent(row) || (optional && date == Clock.None) || !dates.Require(rows, row, "event date"))
            {
                continue;
            }

            // A person's episodes may each repeat the date of one event.
            var found = (Placed(rows, row, lines, episodes), Codes.KindOf(row));
            if (Table != 0 || !own.Contains(found))
            {
                own.Add(found);
            }
        }

        own.Sort((a, b) => a.At.CompareTo(b.At));
    }

    /// <summary>Notes whether a person with several episodes has an event at the exit of all of them, as when a cause of death is copied to each.</summary>
    public void NoteEpisodes(ReadOnlySpan<int> episodes)
    {
        var events = 0;
        foreach (var row in episodes)
        {
            events += Codes.IsEvent(row) ? 1 : 0;
        }

        OnEveryEpisode += events == episodes.Length ? 1 : 0;
        OnSomeEpisodes += events > 0 && events < episodes.Length ? 1 : 0;
    }

    /// <summary>When the collected event that ends follow-up happens, if it does.</summary>
    public int? EndOfFollowUp(LifeLines lines, ReadOnlySpan<int> episodes)
    {
        var count = 0;
        foreach (var (at, _) in own)
        {
            if (LineAt(lines, episodes, at) >= 0 && ++count == Plan.EndsFollowUp)
            {
                return at;
            }
        }

        return null;
    }

    /// <summary>Adds the collected events that fall within the person's follow-up.</summary>
    public void Place(LifeLines lines, ReadOnlySpan<int> episodes)
    {
        var count = 0;
        foreach (var (at, kind) in own)
        {
            if (LineAt(lines, episodes, at) is not (>= 0 and var line))
            {
                notFollowed.Value++;
            }
            else if (++count == Plan.EndsFollowUp || Plan.EndsFollowUp == 0)
            {
                Add(lines, line, at, kind);
            }
        }
    }

    /// <summary>The line that an event at this instant belongs to, or -1. One with no length has the events of its own instant, as it has those at exit.</summary>
    public static int LineAt(LifeLines lines, ReadOnlySpan<int> episodes, int at)
    {
        foreach (var line in episodes)
        {
            var exit = lines.Exit.Items[line];
            if (at == exit || (lines.Entry.Items[line] < at && at < exit))
            {
                return line;
            }
        }

        return -1;
    }

    /// <summary>A row's event. A partial date is placed within follow-up if any of its days is.</summary>
    private int Placed(Batch rows, int row, LifeLines lines, ReadOnlySpan<int> episodes)
    {
        var at = dates!.Ticks[row] + time.ExitShift;
        foreach (var line in dates.MayBePartial && LineAt(lines, episodes, at) < 0 ? episodes : [])
        {
            if (dates.InstantWithin(rows, row, lines.Entry.Items[line] - time.ExitShift, lines.Exit.Items[line] - time.ExitShift) is { } inside)
            {
                return inside + time.ExitShift;
            }
        }

        return at;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Add(LifeLines lines, int line, int at, EventKind kind)
    {
        foreach (var outcome in kind.Outcomes)
        {
            lines.Events.Add(new(line, outcome, at));
        }

        if (kind.UnmappedCode is { } code)
        {
            unmapped.Value++;
            UnmappedCodes[code] = UnmappedCodes.GetValueOrDefault(code) + 1;
        }
    }
}
