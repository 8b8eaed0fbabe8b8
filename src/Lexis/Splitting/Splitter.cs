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

    /// <param name="grid">The cells.</param>
    /// <param name="outcomes">How many outcomes there are.</param>
    /// <param name="useVectors">Whether to take the vector walk wherever it applies; by default, if the processor has vectors.</param>
    /// <param name="denseCells">Cells beyond this many are kept in a hash table.</param>
    public Splitter(Grid grid, int outcomes, bool? useVectors = null, int denseCells = DenseCells)
    {
        NotAtRisk = [.. Enumerable.Range(0, outcomes).Select(_ => new TimeSums(grid, denseCells / outcomes))];
        this.grid = grid;
        scalar = new(grid);
        var applies = grid.MeanAxes.Length == 0 && grid.Time.Rules.Allocation == Allocation.Exact && grid.Axes.Length > 0;
        vector = applies && (useVectors ?? Vector.IsHardwareAccelerated) ? new(grid) : null;
        Time = new(grid, denseCells);
        Events = [.. Enumerable.Range(0, outcomes).Select(_ => new Tally(denseCells / outcomes))];
        TotalEvents = new long[outcomes];
        EventsOutsideWindow = new long[outcomes];
    }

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
        if (vector is not null)
        {
            TicksOutsideWindow += vector.Walk(lines, Ticks);
        }
        else
        {
            WalkOneByOne(lines);
        }

        AddEvents(lines);
        AddGaps(lines);
    }

    private void AddGaps(LifeLines lines)
    {
        var walked = -1;
        ReadOnlySpan<Segment> segments = [];
        foreach (var (line, outcome, start, end) in lines.Gaps.Span)
        {
            segments = line == walked ? segments : scalar.Walk(lines, line);
            walked = line;
            foreach (ref readonly var segment in segments)
            {
                var from = Math.Max(start, segment.From);
                var to = Math.Min(end, segment.To);
                if (from < to && segment.Cell != Segment.OutsideWindow)
                {
                    NotAtRisk[outcome].Add(new(from, to, segment.Cell, to - from), lines, line, scalar);
                }
            }
        }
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

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WalkOneByOne(LifeLines lines)
    {
        for (var line = 0; line < lines.Count; line++)
        {
            foreach (ref readonly var segment in scalar.Walk(lines, line))
            {
                if (segment.Cell == Segment.OutsideWindow)
                {
                    TicksOutsideWindow += segment.Ticks;
                }
                else if (segment.Ticks > 0)
                {
                    Time.Add(segment, lines, line, scalar);
                }
            }
        }
    }

    private void AddEvents(LifeLines lines)
    {
        var walked = -1;
        ReadOnlySpan<Segment> segments = [];
        for (var rest = lines.Events.Span; (rest = rest[AddAtExits(lines, rest)..]) is [var (line, outcome, at), ..]; rest = rest[1..])
        {
            TotalEvents[outcome]++;
            segments = line == walked ? segments : scalar.Walk(lines, line);
            walked = line;
            if (segments[ScalarWalk.IndexOfEvent(segments, at)].Cell is not Segment.OutsideWindow and var cell)
            {
                Events[outcome].Add(((long)lines.Stratum.Items[line] * grid.Cells) + cell, 1);
            }
            else
            {
                EventsOutsideWindow[outcome]++;
            }
        }
    }

    /// <summary>Adds the leading events that end a line inside the window, whose cells the vector walk knows already. Returns how many.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private int AddAtExits(LifeLines lines, ReadOnlySpan<Event> events)
    {
        var (start, end, done) = (grid.Time.WindowStart, grid.Time.WindowEnd, 0);
        while (vector is not null && done < events.Length)
        {
            var (outcome, first) = (events[done].Outcome, done);
            var (tally, exits, lastCells) = (Events[outcome], lines.Exit.Items, vector.LastCells);
            var strata = vector.CellsIncludeStrata ? null : lines.Stratum.Items;
            for (; done < events.Length; done++)
            {
                var (line, at) = (events[done].Line, events[done].At);
                if (events[done].Outcome != outcome || at != exits[line] || at <= start || at >= end)
                {
                    break;
                }

                tally.Add(lastCells[line] + (strata is null ? 0 : (long)strata[line] * grid.Cells), 1);
            }

            TotalEvents[outcome] += done - first;
            if (done == first)
            {
                break;
            }
        }

        return done;
    }
}
