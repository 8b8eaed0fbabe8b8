using System.Runtime.CompilerServices;
using AtRisk.Ingest;
using AtRisk.Lexis;
using AtRisk.StudyFile;

namespace AtRisk.Cohort;

/// <summary>
/// The rules that concern a person as a whole: repeated ids, episodes, the delay before entry, histories and dated
/// events. A person with a bad row in any file is left out entirely, never kept with part of a history.
/// </summary>
internal sealed class PersonRules
{
    private readonly CohortInputs inputs;
    private readonly CohortPlan plan;
    private readonly RecordStatuses statuses;
    private readonly FollowUpTimes times;
    private readonly HistoryReader[] histories;
    private readonly DatedEvents dated;
    private readonly Episodes overlaps;
    private readonly EventReader[] atExit;
    private readonly RowRange[] ranges;
    private readonly Buffer<int> episodes = new();
    private readonly Buffer<int> firstEntries = new();
    private readonly byte afterLastEvent;
    private readonly Counter? anchoredOutside;

    public PersonRules(CohortInputs inputs, RecordStatuses statuses, FollowUpTimes times, IEnumerable<EventReader> events, Counters counters)
    {
        this.inputs = inputs;
        plan = inputs.Plan;
        this.statuses = statuses;
        this.times = times;
        histories =
        [
            .. plan.Exposures.Select(exposure => new HistoryReader(exposure, inputs, counters)),
            .. plan.Categories.Select(category => new HistoryReader(category, inputs, counters)),
        ];
        dated = new(events.Where(reader => reader.Plan.Date is not null));
        atExit = [.. events.Where(reader => reader.Plan.Date is null)];
        ranges = new RowRange[inputs.Tables.Count];
        afterLastEvent = statuses.Exclusion("episode after the event that ends follow-up");
        overlaps = new(inputs, statuses, times);
        anchoredOutside = !plan.Episodes || !plan.LinkedFiles.Any(file => file.Times[0] is TimeSpec.After)
            ? null
            : counters.Add("persons whose lengths of time count from an episode that is not kept", count =>
                $"cohort.keep leaves out the first episode of {Wording.Count(count, "person")}. "
                + "Lengths of time in other files still count from its entry. "
                + "If they count from the first episode that is kept, remove the others from the file."
            );
    }

    public IReadOnlyList<JoinedEpisode> Joined => overlaps.Joined;

    /// <summary>When each line's person was first followed. With one line a person, that is the line's own entry.</summary>
    public Span<int> FirstEntries(LifeLines lines) => plan.Episodes ? firstEntries.Span : lines.Entry.Span;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply(Batch[] block, LifeLines lines)
    {
        var cohort = block[0];
        if (block.Length == 1 && !dated.Any && !plan.Episodes && plan.EntryDelay == 0 && !HasRepeats(cohort))
        {
            return;
        }

        Array.ForEach(histories, history => history.Load(block[history.Table]));
        dated.Load();
        overlaps.Joined.Clear();
        Array.Clear(ranges);
        firstEntries.Resize(cohort.Count);
        lines.Persons.Resize(plan.Episodes ? cohort.Count : 0).Fill(-1);
        while (ranges[0].End < cohort.Count)
        {
            var first = ranges[0].End;
            var id = cohort.HasIds ? cohort.Ids[first] : default;
            ranges[0] = new(first, cohort.HasIds ? EndOfRun(cohort, first, id) : first + 1);
            for (var table = 1; table < block.Length; table++)
            {
                var rows = block[table];
                var row = ranges[table].End;
                for (; row < rows.Count && rows.Ids[row] < id; row++)
                {
                    RejectStranger(table, rows, row);
                }

                ranges[table] = new(row, EndOfRun(rows, row, id));
            }

            Person(block, lines);
        }

        for (var table = 1; table < block.Length; table++)
        {
            for (var row = ranges[table].End; row < block[table].Count; row++)
            {
                RejectStranger(table, block[table], row);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Person(Batch[] block, LifeLines lines)
    {
        var (cohort, (first, end)) = (block[0], ranges[0]);
        if (end - first > 1 && !plan.Episodes)
        {
            ranges[0].End = RejectRepeats(cohort, first, end);
        }

        episodes.Count = 0;
        for (var row = first; row < ranges[0].End; row++)
        {
            if (!cohort.Bad[row] && statuses.Of[row] == RecordStatuses.Used)
            {
                episodes.Add(row);
            }
        }

        if (episodes.Count > 1)
        {
            overlaps.Check(cohort, lines, episodes.Span);
            lines.Persons.Span[first..end].Fill(first);
        }

        if (episodes.Count > 0)
        {
            ReadLinkedRows(block, lines);
        }

        if (AnyBad(block))
        {
            statuses.Of.AsSpan(first..end).Replace(RecordStatuses.Used, RecordStatuses.Rejected);
        }
        else if (episodes.Count > 0)
        {
            if (plan.MergesOverlaps)
            {
                overlaps.Join(cohort, lines, episodes.Span);
                DropUnused();
            }

            Follow(lines);
        }

        ranges[0].End = end;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ReadLinkedRows(Batch[] block, LifeLines lines)
    {
        var birth = plan.HasBirth ? times.Births[episodes.Items[0]] : Clock.None;
        var exit = int.MinValue;
        foreach (var line in episodes.Span)
        {
            exit = Math.Max(exit, lines.Exit.Items[line]);
        }

        var anchor = times.HasAnchors ? FirstAnchor() : Clock.None;
        for (var h = 0; h < histories.Length; h++)
        {
            var reader = histories[h];
            var target = lines.Histories[h];
            var before = target.Spells.Count;
            var rows = ranges[reader.Table];
            reader.Anchor(rows, anchor);
            reader.Read(block[reader.Table], rows, birth, exit, target.Spells);
            reader.WithoutSpells.Value += rows.First == rows.End ? 1 : 0;
            foreach (var line in episodes.Span)
            {
                target.Ranges.Items[line] = (before, target.Spells.Count - before);
            }
        }

        if (dated.Any)
        {
            dated.Collect(block, ranges, new(lines, episodes.Span, times, anchor, statuses));
        }
    }

    // The first entry in any of the person's episodes, so that leaving one out moves nothing.
    // Without episodes, a row that is not kept is no part of them.
    private int FirstAnchor()
    {
        var (first, firstKept) = (int.MaxValue, int.MaxValue);
        for (var row = ranges[0].First; row < ranges[0].End; row++)
        {
            var anchor = times.Anchors[row] == Clock.None ? int.MaxValue : times.Anchors[row];
            first = Math.Min(first, anchor);
            firstKept = statuses.IsKept(row) ? Math.Min(firstKept, anchor) : firstKept;
        }

        anchoredOutside?.Value += first < firstKept ? 1 : 0;
        return plan.Episodes ? first : firstKept;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Follow(LifeLines lines)
    {
        var entries = lines.Entry.Items;
        var exits = lines.Exit.Items;
        if (plan.EntryDelay > 0)
        {
            var start = inputs.Time.After(entries[episodes.Items[0]], plan.EntryDelay);
            foreach (var line in episodes.Span)
            {
                entries[line] = Math.Max(entries[line], start);
                statuses.Of[line] = exits[line] - inputs.Time.ExitShift < entries[line] ? times.NeverFollowed : RecordStatuses.Used;
            }

            DropUnused();
        }

        foreach (var line in episodes.Span)
        {
            firstEntries.Items[line] = entries[episodes.Items[0]];
        }

        foreach (var reader in dated.Found)
        {
            if (reader.Plan.EndsFollowUp > 0 && reader.EndOfFollowUp(lines, episodes.Span) is { } last)
            {
                var holder = EventReader.LineAt(lines, episodes.Span, last);
                foreach (var line in episodes.Span)
                {
                    statuses.Of[line] = entries[line] >= last && line != holder ? afterLastEvent : RecordStatuses.Used;
                    times.CutShort[line] |= exits[line] > last;
                    exits[line] = Math.Min(exits[line], last);
                }

                DropUnused();
            }
        }

        for (var h = 0; h < histories.Length && episodes.Count > 0; h++)
        {
            histories[h].Unmeasured?.Note(lines, episodes.Items[0], lines.Histories[h]);
        }

        foreach (var reader in dated.Found)
        {
            reader.Place(lines, episodes.Span);
        }

        foreach (var reader in episodes.Count > 1 ? atExit : [])
        {
            reader.NoteEpisodes(episodes.Span);
        }
    }

    private void DropUnused()
    {
        var kept = 0;
        foreach (var line in episodes.Span)
        {
            episodes.Items[kept] = line;
            kept += statuses.Of[line] == RecordStatuses.Used ? 1 : 0;
        }

        episodes.Count = kept;
    }

    /// <summary>Of identical rows one is kept. Rows that differ all go, since which is right cannot depend on their order. Returns the end of the person's own rows.</summary>
    private int RejectRepeats(Batch cohort, int first, int end)
    {
        // A row that the study's filters leave out repeats nothing.
        var kept = Enumerable.Range(first, end - first).Where(row => statuses.Of[row] == RecordStatuses.Used).ToList();
        var identical = kept.TrueForAll(row => !cohort.Bad[row] && cohort.SameValues(kept[0], row));
        var remedy = identical
            ? "Remove the copy."
            : "Keep one row for each person, or choose it with cohort.keep. Only if each row is a separate period of follow-up, set cohort.episodes = true.";
        foreach (var row in kept.Skip(identical ? 1 : 0).Where(row => kept.Count > 1 && !cohort.Bad[row]))
        {
            var other = inputs.Tables[0].Table.Describe(cohort.Places[row == kept[0] ? kept[1] : kept[0]]);
            var reason = $"id {Wording.Quote(cohort.IdText(row)!)} is also at {other}{(identical ? ", with the same values" : "")}";
            cohort.Reject(row, plan.Id!, "repeated id", reason, remedy);
        }

        return identical && kept.Count > 1 ? kept[0] + 1 : end;
    }

    private void RejectStranger(int table, Batch rows, int row)
    {
        if (!rows.Bad[row])
        {
            var remedy = inputs.Shard is { ByFile: true }
                ? "With cohort.shard_by = \"file\", the k-th file of each table must hold the same persons."
                : "Ids are text: 007 is not 7. Leave such rows out only if they are other persons', or the cohort loses their events and exposure.";
            rows.Reject(row, inputs.Tables[table].Id!, "unknown id", $"id {Wording.Quote(rows.IdText(row)!)} is not in the cohort", remedy);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool AnyBad(Batch[] block)
    {
        var any = false;
        for (var table = 0; table < block.Length; table++)
        {
            var (bad, (first, end)) = (block[table].Bad, ranges[table]);
            for (var row = first; row < end; row++)
            {
                any |= bad[row];
            }
        }

        return any;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int EndOfRun(Batch rows, int row, IdKey id)
    {
        var ids = rows.Ids;
        while (row < rows.Count && ids[row].Equals(id))
        {
            row++;
        }

        return row;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool HasRepeats(Batch rows)
    {
        var ids = rows.Ids.AsSpan(0, rows.HasIds ? rows.Count : 0);
        for (var row = 1; row < ids.Length; row++)
        {
            if (ids[row].Equals(ids[row - 1]))
            {
                return true;
            }
        }

        return false;
    }
}
