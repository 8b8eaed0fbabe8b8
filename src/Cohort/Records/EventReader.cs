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
    private readonly bool loadsDates;
    private readonly bool hasEpisodes;
    private readonly Washout? washout;
    private readonly Counter? movedToJoined;
    private readonly Counter notFollowed;
    private readonly Counter unmapped;
    private readonly List<(int At, EventKind Kind)> events = [];

    public EventReader(OutcomePlan plan, CohortInputs inputs, Counters counters, SharedColumns shared)
    {
        var section = $"outcomes.{plan.Name}";
        Plan = plan;
        time = inputs.Time;
        hasEpisodes = inputs.Plan.Episodes;
        Table = plan.File is { } file ? inputs.TableOf(file.Source, file.Id) : 0;
        Codes = new(plan, inputs.FirstOutcome[plan.Name], inputs.Maps.GetValueOrDefault(plan.Name), inputs.Tables[Table], shared);
        if (plan.Date is { } date)
        {
            loadsDates = !shared.Dates.ContainsKey((Table, date));
            dates = shared.Dates[(Table, date)] = loadsDates
                ? inputs.Tables[Table].Time(date, section + ".date", time.Clock)
                : shared.Dates[(Table, date)];
        }

        washout = plan.WashoutDays is null ? null : new(plan, time.Clock, counters);
        movedToJoined = !inputs.Plan.MergesOverlaps || dates is not null
            ? null
            : counters.Add($"events of {plan.Name} at an exit inside joined episodes", count =>
                $"{Wording.Count(count, "episode")} that ended with {plan.Name} overlapped one that went on. Joined episodes count it once, at the last exit that has it."
            );
        ByExitColumn = new long[inputs.Plan.Exit.Own.Count()];
        unmapped = counters.Add($"events of {plan.Name} with an unmapped code");
        notFollowed = counters.Add($"events of {plan.Name} outside follow-up");
        Statuses = [.. Codes.Statuses.Select(status => new UnknownStatus(status.Column, status.Values))];
    }

    public OutcomePlan Plan { get; }

    /// <summary>Its place among the inputs.</summary>
    public int Table { get; }

    public EventCodes Codes { get; }

    /// <summary>The events counted whose code the map lacks, by code.</summary>
    public Dictionary<string, long> UnmappedCodes { get; } = [];

    /// <summary>The events at exit, by which of several exit columns gave the date.</summary>
    public long[] ByExitColumn { get; }

    public EventTally Tally { get; } = new();

    public UnknownStatus[] Statuses { get; }

    public void Load(Batch rows)
    {
        Codes.Load(rows);
        if (loadsDates)
        {
            dates!.Load(rows);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddAtExit(LifeLines lines, RecordStatuses statuses, FollowUpTimes times)
    {
        var status = statuses.Of;
        var cutShort = times.CutShort;
        var exits = lines.Exit.Items;
        var rows = Codes.EventRows(lines.Count);
        foreach (var row in rows[(Codes.Only is { } outcome && ByExitColumn.Length <= 1 ? AddUsual(lines, rows, outcome, status, cutShort) : 0)..])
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
                Tally.CutOff++;
            }
        }
    }

    /// <summary>Adds the events at the exits of episodes that were joined to others, the latest first.</summary>
    public void AddFromJoined(LifeLines lines, RecordStatuses statuses, FollowUpTimes times, IReadOnlyList<JoinedEpisode> joined)
    {
        var counted = joined.Count == 0 ? null : new HashSet<(int Line, int Outcome)>();
        foreach (var (row, line, exit) in joined.Where(episode => Codes.IsEvent(episode.Row)).OrderByDescending(episode => episode.Exit))
        {
            if (statuses.Of[line] != RecordStatuses.Used)
            {
                continue;
            }

            // A later exit that has the outcome keeps it even beyond follow-up, or what happens afterwards would decide whether this one counts.
            counted!.UnionWith(Codes.IsEvent(line) && times.Exit.IsGiven(line) ? Codes.KindOf(line).Outcomes.Select(outcome => (line, outcome)) : []);
            var kind = Codes.KindOf(row);
            var fresh = times.Exit.IsGiven(row) ? Array.FindAll(kind.Outcomes, outcome => counted.Add((line, outcome))) : kind.Outcomes;
            if (times.CutShort[row] || LineAt(lines, [line], exit) < 0)
            {
                notFollowed.Value++;
                Tally.CutOff++;
                continue;
            }

            movedToJoined!.Value += exit < lines.Exit.Items[line] ? 1 : 0;
            if (fresh.Length > 0 || kind.Outcomes.Length == 0)
            {
                Add(lines, line, exit, kind with { Outcomes = fresh });
            }
        }
    }

    /// <summary>Gathers one person's dated events in order, rejecting a row that is an event and has no date. False if there are none.</summary>
    public bool Collect(Batch rows, RowRange own, PersonTimes person)
    {
        events.Clear();
        var hasLeftOut = false;
        for (var row = own.First; row < own.End; row++)
        {
            if (Table == 0 && !person.IsKept(row))
            {
                hasLeftOut = true;
                continue;
            }

            if (dates is ElapsedTimes)
            {
                dates.Anchor(row, person.AnchorOf(Table, row));
            }

            var date = dates!.Ticks[row];
            var optional = Table == 0 && !Codes.HasCodes;
            if (rows.Bad[row] || !Codes.IsEvent(row) || (optional && date == Clock.None) || !dates.Require(rows, row, "event date"))
            {
                continue;
            }

            // A person's episodes may each repeat the date of one event.
            var (at, kind) = (Placed(rows, row, person.Lines, person.Episodes), Codes.KindOf(row));
            if (Table != 0 || events.Count == 0 || PlaceOf(at, kind) < 0)
            {
                events.Add((at, kind));
                Tally.MayBeEarly += dates.MayBePartial && MayPrecedeEntry(rows, row, at, person) ? 1 : 0;
            }
        }

        if (hasLeftOut)
        {
            CollectLeftOut(rows, own, person);
        }

        events.Sort((a, b) => a.At != b.At ? a.At.CompareTo(b.At) : string.CompareOrdinal(a.Kind.UnmappedCode, b.Kind.UnmappedCode));
        washout?.Thin(events);
        return events.Count > 0;
    }

    /// <summary>Notes whether a person with several episodes has an event at the exit of all of them, as when a cause of death is copied to each.</summary>
    public void NoteEpisodes(ReadOnlySpan<int> episodes)
    {
        var count = 0;
        foreach (var row in episodes)
        {
            count += Codes.IsEvent(row) ? 1 : 0;
        }

        Tally.OnEveryEpisode += count == episodes.Length ? 1 : 0;
        Tally.OnSomeEpisodes += count > 0 && count < episodes.Length ? 1 : 0;
    }

    /// <summary>When the collected event that ends follow-up happens, if it does.</summary>
    public int? EndOfFollowUp(LifeLines lines, ReadOnlySpan<int> episodes)
    {
        var count = 0;
        foreach (var (at, _) in events)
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
        washout?.AddGaps(events, lines, episodes);
        Tally.Dated += events.Count;
        for (var k = 0; k < events.Count; k++)
        {
            var (at, kind) = events[k];
            if (LineAt(lines, episodes, at) is not (>= 0 and var line))
            {
                NoteUnfollowed(lines, episodes, at);
                continue;
            }

            if (++count == Plan.EndsFollowUp || Plan.EndsFollowUp == 0)
            {
                Add(lines, line, at, Table == 0 && IsRepeat(k) ? WithoutRepeats(k) : kind);
            }

            if (count == 1 && washout is null && Plan.EndsFollowUp == 0)
            {
                NoteTimeAfter(lines, episodes, line, at);
            }
            else if (count > 1 && (Plan.EndsFollowUp == 0 || count <= Plan.EndsFollowUp))
            {
                Tally.Repeats += Table != 0 && IsRepeat(k) ? 1 : 0;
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

    /// <summary>Adds what the rows that <c>keep</c> leaves out tell of the person. Nothing in them is a fault.</summary>
    private void CollectLeftOut(Batch rows, RowRange own, PersonTimes person)
    {
        var (ofKept, takesDoubtful, passesOver) = (events.Count, false, false);
        for (var row = own.First; row < own.End; row++)
        {
            if (person.IsKept(row) || !Codes.IsEvent(row))
            {
                continue;
            }

            (dates as ElapsedTimes)?.Anchor(row, person.AnchorOf(Table, row));
            if (!time.Clock.Covers(dates!.Ticks[row]))
            {
                continue;
            }

            var (at, kind) = (Placed(rows, row, person.Lines, person.Episodes), Codes.KindOf(row));
            var isFollowed = LineAt(person.Lines, person.Episodes, at) >= 0;
            var place = PlaceOf(at, kind);
            if ((place >= 0 && place < ofKept) || !(isFollowed || (washout is not null && person.IsFollowedAfter(at))))
            {
                continue;
            }

            var role = person.RoleOf(row, hasEpisodes, time.ExitShift);
            var takes = role == LeftOutRow.Episode || (role == LeftOutRow.Other && !isFollowed && at <= person.FirstEntry);
            takesDoubtful |= takes && (isFollowed || role != LeftOutRow.Episode);
            passesOver |= !takes;
            if (takes && place < 0)
            {
                events.Add((at, kind));
            }
        }

        Tally.TakenFromLeftOut += takesDoubtful ? 1 : 0;
        Tally.PassedOverInLeftOut += passesOver ? 1 : 0;
    }

    private bool MayPrecedeEntry(Batch rows, int row, int at, PersonTimes person) =>
        dates!.Bounds(rows, row) is var (first, last)
        && first < last
        && time.Clock.FromDay(first) < person.FirstEntry
        && LineAt(person.Lines, person.Episodes, at) >= 0;

    private void NoteUnfollowed(LifeLines lines, ReadOnlySpan<int> episodes, int at)
    {
        if (episodes.IsEmpty)
        {
            // The delay before entry has left the person out, as the ledger says.
            notFollowed.Value++;
            return;
        }

        var isEarly = at <= lines.Entry.Items[episodes[0]];
        if (isEarly && washout is not null)
        {
            washout.BeforeEntry.Value++;
            return;
        }

        var isLate = at > lines.Exit.Items[episodes[^1]];
        notFollowed.Value++;
        Tally.Early += isEarly ? 1 : 0;
        Tally.Late += isLate ? 1 : 0;
        Tally.BetweenEpisodes += isEarly || isLate ? 0 : 1;
    }

    private void NoteTimeAfter(LifeLines lines, ReadOnlySpan<int> episodes, int holder, int at)
    {
        long after = 0;
        foreach (var line in episodes)
        {
            var from = Math.Max(Math.Max(at, time.WindowStart), lines.Entry.Items[line]);
            var ticks = Math.Max(0, Math.Min(lines.Exit.Items[line], time.WindowEnd) - from);
            Tally.StayInRecord += line == holder && ticks > 0 ? 1 : 0;
            after += ticks;
        }

        Tally.StayAtRisk += after > 0 ? 1 : 0;
        Tally.TicksAfter += after;
        Tally.Recur += events[0].At < events[^1].At ? 1 : 0;
    }

    private bool IsRepeat(int k)
    {
        var (at, kind) = events[k];
        while (--k >= 0 && events[k].At == at)
        {
            if (events[k].Kind.Outcomes.AsSpan().ContainsAny(kind.Outcomes))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Episodes that repeat a date may differ in their codes, and still share some of a map's causes or groups.</summary>
    private EventKind WithoutRepeats(int k)
    {
        var (at, kind) = events[k];
        var counted = events.Take(k).Where(other => other.At == at).SelectMany(other => other.Kind.Outcomes);
        return kind with { Outcomes = [.. kind.Outcomes.Except(counted)] };
    }

    private int PlaceOf(int at, EventKind kind) => events.FindIndex(other => other.At == at && IsAlike(other.Kind, kind));

    /// <summary>Adds the events of one outcome, until a row is left out or cut short. Returns how many.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static int AddUsual(LifeLines lines, ReadOnlySpan<int> rows, int outcome, byte[] status, bool[] cutShort)
    {
        var (before, exits, count) = (lines.Events.Count, lines.Exit.Items, 0);
        var added = lines.Events.Resize(before + rows.Length)[before..];
        for (; count < rows.Length && rows[count] is var row && status[row] == RecordStatuses.Used && !cutShort[row]; count++)
        {
            added[count] = new(row, outcome, exits[row]);
        }

        lines.Events.Count = before + count;
        return count;
    }

    private static bool IsAlike(EventKind one, EventKind other) => one.UnmappedCode == other.UnmappedCode && one.Outcomes.SequenceEqual(other.Outcomes);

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
