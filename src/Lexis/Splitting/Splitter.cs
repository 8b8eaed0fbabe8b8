using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace AtRisk.Lexis;

/// <summary>
/// One thread's person-time and events by cell, where a cell's number is stratum x <see cref="Grid.Cells"/> + its
/// place in the grid. Split rows are never stored. All sums are of integers, so their order does not matter.
/// </summary>
internal sealed class Splitter
{
    /// <summary>32 MiB of ticks for each thread, and as much again for all its outcomes.</summary>
    public const int DenseCells = 1 << 22;

    private readonly Grid grid;
    private readonly ScalarWalk scalar;
    private readonly VectorWalk? vector;
    private readonly Buffer<Segment> segments = new();
    private readonly Buffer<Segment> withinGap = new();

    // The events that need their line's segments, and then the gaps, chained by line: each link is a place plus 1, and 0 ends a chain.
    private readonly Buffer<int> heads = new();
    private readonly Buffer<int> links = new();

    /// <param name="grid">The cells.</param>
    /// <param name="outcomes">How many outcomes there are.</param>
    /// <param name="useVectors">Whether to take the vector walk wherever it applies; by default, if the processor has vectors.</param>
    /// <param name="denseCells">Cells beyond this many are kept in a hash table.</param>
    public Splitter(Grid grid, int outcomes, bool? useVectors = null, int denseCells = DenseCells)
    {
        NotAtRisk = [.. Enumerable.Range(0, outcomes).Select(_ => new TimeSums(grid, denseCells / outcomes))];
        this.grid = grid;
        scalar = new(grid);
        var applies = grid.Time.Rules.Allocation == Allocation.Exact && grid.Axes.Length > 0;
        vector = applies && (useVectors ?? Vector.IsHardwareAccelerated) ? new(grid) : null;
        Time = new(grid, denseCells);
        Events = [.. Enumerable.Range(0, outcomes).Select(_ => new Tally(denseCells / outcomes))];
        TotalEvents = new long[outcomes];
        EventsOutsideWindow = new long[outcomes];
    }

    /// <summary>Counts the persons, if it is given.</summary>
    public Headcount? Persons { get; init; }

    public TimeSums Time { get; }

    public Tally Ticks => Time.Ticks;

    public Tally[] Events { get; }

    public MeanSums[] Means => Time.Means;

    /// <summary>For each outcome, the part of the time that lies in its gaps. Counting that, and not the rest, makes the cost follow the events.</summary>
    public TimeSums[] NotAtRisk { get; }

    /// <summary>Counted from the lines and not from the cells, as a check on the walk.</summary>
    public long TotalTicks { get; private set; }

    public long[] TotalEvents { get; }

    public long TicksOutsideWindow { get; private set; }

    public long[] EventsOutsideWindow { get; }

    public void Add(LifeLines lines)
    {
        TotalTicks += FollowUp(lines);
        Persons?.Open(lines);
        Chain(lines);
        if (vector is not null)
        {
            TicksOutsideWindow += vector.Walk(lines, Ticks, Read);
            AddAtExits(lines, vector);
        }

        // What the vector walk has left is on lines with no time inside the window.
        for (var line = 0; line < (vector is null ? lines.Count : heads.Count); line++)
        {
            if (vector is null || heads.Items[line] != 0)
            {
                WalkAlone(lines, line);
            }
        }

        Persons?.Close(lines);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private long FollowUp(LifeLines lines)
    {
        long total = 0;
        if (grid.Time.Rules.Allocation == Allocation.Integer)
        {
            foreach (var ages in lines.WholeAges.Span)
            {
                total += ages.Exit < ages.Entry ? 0 : ApproximateAllocation.TicksBetween(ages, grid.Time.Clock);
            }

            return total;
        }

        var entries = MemoryMarshal.Cast<int, Vector<int>>(lines.Entry.Padded(Vector<int>.Count - 1));
        var exits = MemoryMarshal.Cast<int, Vector<int>>(lines.Exit.Padded(Vector<int>.Count - 1));
        var sums = Vector<long>.Zero;
        for (var k = 0; k < entries.Length; k++)
        {
            Vector.Widen(exits[k] - entries[k], out var low, out var high);
            sums += low + high;
        }

        return Vector.Sum(sums);
    }

    /// <summary>Whether an event ends its line inside the window, where the vector walk knows its cell without the segments.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsAtExit(in Event one, int[] exits, int start, int end) => one.At == exits[one.Line] && one.At > start && one.At < end;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Chain(LifeLines lines)
    {
        var events = lines.Events.Span;
        var (exits, start, end) = (lines.Exit.Items, vector is null ? int.MaxValue : grid.Time.WindowStart, grid.Time.WindowEnd);
        heads.Count = 0;
        links.Resize(events.Length + lines.Gaps.Count);
        for (var k = 0; k < events.Length; k++)
        {
            if (!IsAtExit(events[k], exits, start, end))
            {
                Link(lines, events[k].Line, k);
            }
        }

        for (var k = 0; k < lines.Gaps.Count; k++)
        {
            Link(lines, lines.Gaps.Items[k].Line, events.Length + k);
        }
    }

    private void Link(LifeLines lines, int line, int place)
    {
        if (heads.Count == 0)
        {
            heads.Resize(lines.Count).Clear();
        }

        (links.Items[place], heads.Items[line]) = (heads.Items[line], place + 1);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Read(LifeLines lines, WalkedLines group)
    {
        var uncounted = Persons?.Add(lines, group) ?? 0;
        for (var lanes = Means.Length + heads.Count > 0 ? ulong.MaxValue : uncounted; lanes != 0; lanes &= lanes - 1)
        {
            var lane = BitOperations.TrailingZeroCount(lanes);
            var line = group.Lines[lane];
            var isUncounted = (uncounted >> lane & 1) != 0;
            if (group.From[line] < group.To[line] && (isUncounted || Means.Length > 0 || heads.Items[line] != 0))
            {
                var own = group.SegmentsOf(lane, lines.Stratum.Items[line], segments);
                (isUncounted ? Persons : null)?.Add(lines, line, own);
                AddDetails(lines, line, own, group.Histories);
            }
        }
    }

    private void WalkAlone(LifeLines lines, int line)
    {
        var own = scalar.Walk(lines, line);
        if (vector is null)
        {
            Time.AddTicks(own, lines.Stratum.Items[line]);
            Persons?.Add(lines, line, own);
            foreach (ref readonly var segment in own)
            {
                TicksOutsideWindow += segment.Cell == Segment.OutsideWindow ? segment.Ticks : 0;
            }
        }

        AddDetails(lines, line, own, scalar);
    }

    /// <summary>Adds a line's means and all that is chained to it. Its segments may stop at the window.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddDetails(LifeLines lines, int line, ReadOnlySpan<Segment> own, IPieces histories)
    {
        Time.AddMeans(own, lines, line, histories);
        if (heads.Count == 0)
        {
            return;
        }

        for (var link = heads.Items[line]; link != 0; link = links.Items[link - 1])
        {
            if (link > lines.Events.Count)
            {
                AddGap(lines, lines.Gaps.Items[link - 1 - lines.Events.Count], own, histories);
                continue;
            }

            var (_, outcome, at) = lines.Events.Items[link - 1];
            var isBeyond = at > own[^1].To || (at <= own[0].From && own[0].From < own[^1].To);
            TotalEvents[outcome]++;
            if (!isBeyond && own[ScalarWalk.IndexOfEvent(own, at)].Cell is not Segment.OutsideWindow and var cell)
            {
                Events[outcome].Add(((long)lines.Stratum.Items[line] * grid.Cells) + cell, 1);
            }
            else
            {
                EventsOutsideWindow[outcome]++;
            }
        }

        heads.Items[line] = 0;
    }

    private void AddGap(LifeLines lines, Gap gap, ReadOnlySpan<Segment> own, IPieces histories)
    {
        withinGap.Count = 0;
        foreach (ref readonly var segment in own)
        {
            var (from, to) = (Math.Max(gap.From, segment.From), Math.Min(gap.To, segment.To));
            if (from < to)
            {
                withinGap.Add(new(from, to, segment.Cell, to - from));
            }
        }

        NotAtRisk[gap.Outcome].AddTicks(withinGap.Span, lines.Stratum.Items[gap.Line]);
        NotAtRisk[gap.Outcome].AddMeans(withinGap.Span, lines, gap.Line, histories);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddAtExits(LifeLines lines, VectorWalk walked)
    {
        var (exits, start, end, lastCells) = (lines.Exit.Items, grid.Time.WindowStart, grid.Time.WindowEnd, walked.LastCells);
        var strata = walked.CellsIncludeStrata ? null : lines.Stratum.Items;
        var events = lines.Events.Span;
        for (var k = 0; k < events.Length;)
        {
            // Events at exit come an outcome at a time.
            var (outcome, count) = (events[k].Outcome, 0);
            for (var tally = Events[outcome]; k < events.Length && events[k].Outcome == outcome; k++)
            {
                if (IsAtExit(events[k], exits, start, end))
                {
                    tally.Add(lastCells[events[k].Line] + (strata is null ? 0 : (long)strata[events[k].Line] * grid.Cells), 1);
                    count++;
                }
            }

            TotalEvents[outcome] += count;
        }
    }
}
