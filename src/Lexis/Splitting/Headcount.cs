using System.Numerics;
using System.Runtime.CompilerServices;

namespace AtRisk.Lexis;

/// <summary>
/// One thread's count of the persons who have time in the table: in all, and at each level of each axis and stratum. Scales only
/// rise, so a line that stays inside the table has every level from its first cell's to its last's, and only those two are counted.
/// </summary>
internal sealed class Headcount
{
    private const int MostTabledCells = 1 << 20;

    private readonly Grid grid;
    private readonly int[][] levelOfSlot;
    private readonly Func<int, int[]> levelsOfStratum;

    // Where each axis's levels start among the counts, and in a person's set of the levels met.
    private readonly int[] starts;
    private readonly int words;
    private readonly long[] counts;
    private readonly Buffer<ulong> met = new();

    // Empty if there are too many cells, or a history's slots are not simply its levels.
    private readonly bool[] isInside;
    private readonly int[] firstCells;
    private readonly int[] lastCells;

    // For each stratum, its persons; below 0 if it is outside the table.
    private readonly Buffer<long> inStratum = new();
    private readonly List<int[]> strata = [];
    private readonly Dictionary<(int Characteristic, int Level), long> inLaterStrata = [];
    private readonly Buffer<bool> hasTime = new();

    /// <param name="grid">The cells.</param>
    /// <param name="levelOfSlot">For each axis; -1 outside the table.</param>
    /// <param name="levelsOfStratum">A stratum's level on each characteristic, under any numbering; -1 outside the table.</param>
    public Headcount(Grid grid, int[][] levelOfSlot, Func<int, int[]> levelsOfStratum)
    {
        this.grid = grid;
        this.levelOfSlot = levelOfSlot;
        this.levelsOfStratum = levelsOfStratum;
        starts = new int[levelOfSlot.Length + 1];
        for (var axis = 0; axis < levelOfSlot.Length; axis++)
        {
            starts[axis + 1] = starts[axis] + levelOfSlot[axis].Max() + 1;
        }

        words = (starts[^1] / 64) + 1;
        counts = new long[starts[^1]];
        var arePlain = levelOfSlot
            .Skip(grid.Scales.Length)
            .All(levels => levels.Length <= 64 && levels.Count(level => level >= 0) == levels.Max() + 1);
        isInside = grid.Cells <= MostTabledCells && arePlain ? Inside(levelOfSlot) : [];
        firstCells = new int[isInside.Length];
        lastCells = new int[isInside.Length];
    }

    public long Total => inStratum.Span.ToArray().Sum(persons => Math.Max(0, persons));

    /// <summary>The persons at each level of an axis.</summary>
    public long[] OnAxis(int axis)
    {
        var persons = counts[starts[axis]..starts[axis + 1]];
        var changes = new long[persons.Length + 1];
        for (var cell = 0; cell < isInside.Length && axis < grid.Scales.Length; cell++)
        {
            if ((firstCells[cell] | lastCells[cell]) != 0)
            {
                changes[LevelOf(cell, axis)] += firstCells[cell];
                changes[LevelOf(cell, axis) + 1] -= lastCells[cell];
            }
        }

        for (var (level, open) = (0, 0L); level < persons.Length; level++)
        {
            persons[level] += open += changes[level];
        }

        return persons;
    }

    /// <summary>Parts of the count at each level of a characteristic, in no order.</summary>
    public IEnumerable<(int Level, long Persons)> OnCharacteristic(int k) =>
        strata
            .Select((levels, stratum) => (Level: levels[k], Persons: inStratum.Items[stratum]))
            .Where(part => part.Persons > 0)
            .Concat(inLaterStrata.Where(part => part.Key.Characteristic == k).Select(part => (part.Key.Level, part.Value)));

    public void Open(LifeLines lines)
    {
        met.Resize(checked(words * (lines.Persons.Count + 1))).Clear();
        hasTime.Resize(lines.Persons.Count).Clear();
    }

    /// <summary>Counts those of a group who stay inside the table. Returns a bit for each lane whose segments must be added instead.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ulong Add(LifeLines lines, in WalkedLines group)
    {
        var left = 0UL;
        var firsts = group.FirstCells;
        var lasts = group.LastCells;
        var ticks = group.Steps.Slice(WalkedLines.Lanes, WalkedLines.Lanes);
        var (stratumOf, inside, isPlain) = (lines.Stratum.Items, isInside, grid.Histories.Length == 0 && lines.Persons.Count == 0);
        for (var lane = isPlain ? AddUsual(stratumOf, group) : 0; lane < ticks.Length; lane++)
        {
            // A line's first step has some length if the line has.
            var line = group.Lines[lane];
            if (ticks[lane] == 0 || !IsInTable(stratumOf[line]))
            {
                continue;
            }

            var before = stratumOf[line] * group.StratumStride;
            var (first, last) = (firsts[lane] - before, lasts[lane] - before);
            if (inside.Length == 0 || !inside[first] || !inside[last])
            {
                left |= 1UL << lane;
            }
            else if (isPlain)
            {
                AddRange(stratumOf[line], first, last);
            }
            else if (!TryAddWithHistories(lines, line, first, last, group.Histories))
            {
                left |= 1UL << lane;
            }
        }

        return left;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(LifeLines lines, int line, ReadOnlySpan<Segment> segments)
    {
        // The approximate allocations may pass over a level.
        var isRange = grid.Histories.Length == 0 && grid.Time.Rules.Allocation == Allocation.Exact && isInside.Length > 0;
        var (first, last) = (0, segments.Length - 1);
        while (first <= last && !Counts(segments[first]))
        {
            first++;
        }

        if (first > last || !IsInTable(lines.Stratum.Items[line]))
        {
            return;
        }

        while (!Counts(segments[last]))
        {
            last--;
        }

        if (isRange && PersonOf(lines, line) < 0)
        {
            AddRange(lines.Stratum.Items[line], segments[first].Cell, segments[last].Cell);
            return;
        }

        var set = SetOf(lines, line);
        foreach (ref readonly var segment in segments[first..(last + 1)])
        {
            for (var axis = Counts(segment) ? 0 : levelOfSlot.Length; axis < levelOfSlot.Length; axis++)
            {
                Meet(set, axis, LevelOf(segment.Cell, axis));
            }
        }
    }

    /// <summary>Counts the strata of the persons with several lines: each person under their first, and under any other levels besides.</summary>
    public void Close(LifeLines lines)
    {
        var known = new List<int[]>();
        for (var line = 0; line < hasTime.Count; line++)
        {
            if (lines.Persons.Items[line] == line)
            {
                known.Clear();
            }

            if (hasTime.Items[line] && strata[lines.Stratum.Items[line]] is var levels && !known.Contains(levels))
            {
                inStratum.Items[lines.Stratum.Items[line]] += known.Count == 0 ? 1 : 0;
                foreach (var level in levels.Index().Where(level => known.Count > 0 && !known.Exists(other => other[level.Index] == level.Item)))
                {
                    inLaterStrata[level] = inLaterStrata.GetValueOrDefault(level) + 1;
                }

                known.Add(levels);
            }
        }
    }

    /// <summary>Counts lanes until one is not a line with time, wholly inside the table. It calls nothing, so that all stays in registers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private int AddUsual(int[] stratumOf, in WalkedLines group)
    {
        var lanes = WalkedLines.Lanes;
        var ticks = group.Steps.Slice(lanes, lanes);
        var lines = group.Lines[..lanes];
        var firsts = group.FirstCells[..lanes];
        var lasts = group.LastCells[..lanes];
        var persons = inStratum.Span;
        var (stride, inside, opened, closed) = (group.StratumStride, isInside, firstCells, lastCells);
        var lane = 0;
        for (; lane < lanes && ticks[lane] != 0; lane++)
        {
            var stratum = stratumOf[lines[lane]];
            var (first, last) = (firsts[lane] - (stratum * stride), lasts[lane] - (stratum * stride));
            if ((uint)stratum >= (uint)persons.Length || persons[stratum] < 0 || inside.Length == 0 || !(inside[first] & inside[last]))
            {
                break;
            }

            persons[stratum]++;
            opened[first]++;
            closed[last]++;
        }

        return lane;
    }

    private static bool[] Inside(int[][] levelOfSlot)
    {
        bool[] inside = [true];
        foreach (var levels in levelOfSlot.Reverse())
        {
            var wider = new bool[levels.Length * inside.Length];
            foreach (var (slot, _) in levels.Index().Where(level => level.Item >= 0))
            {
                inside.CopyTo(wider, slot * inside.Length);
            }

            inside = wider;
        }

        return inside;
    }

    private static int PersonOf(LifeLines lines, int line) => lines.Persons.Count == 0 ? -1 : lines.Persons.Items[line];

    private int LevelOf(int cell, int axis) => levelOfSlot[axis][grid.SlotOf(cell, axis)];

    private bool Counts(in Segment segment) =>
        segment is { Ticks: > 0, Cell: not Segment.OutsideWindow }
        && (isInside.Length > 0 ? isInside[segment.Cell] : grid.OutsideOn(segment.Cell) < 0);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsInTable(int stratum)
    {
        if (stratum >= inStratum.Count)
        {
            LearnStrata(stratum);
        }

        return inStratum.Items[stratum] >= 0;
    }

    private void LearnStrata(int last)
    {
        while (strata.Count <= last)
        {
            strata.Add(levelsOfStratum(strata.Count));
            inStratum.Add(strata[^1].Contains(-1) ? -1 : 0);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddRange(int stratum, int first, int last)
    {
        inStratum.Items[stratum]++;
        firstCells[first]++;
        lastCells[last]++;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryAddWithHistories(LifeLines lines, int line, int first, int last, BreakTable table)
    {
        var scales = grid.Scales.Length;
        for (var axis = scales; axis < levelOfSlot.Length; axis++)
        {
            if ((table.Openings[axis - scales].Items[line].Slots & (1UL | (1UL << (levelOfSlot[axis].Length - 1)))) != 0)
            {
                return false;
            }
        }

        var set = PersonOf(lines, line) < 0 ? [] : SetOf(lines, line);
        if (set.IsEmpty)
        {
            AddRange(lines.Stratum.Items[line], first, last);
        }

        for (var axis = set.IsEmpty ? scales : 0; axis < scales; axis++)
        {
            for (var (level, top) = (LevelOf(first, axis), LevelOf(last, axis)); level <= top; level++)
            {
                Meet(set, axis, level);
            }
        }

        for (var axis = scales; axis < levelOfSlot.Length; axis++)
        {
            for (var slots = table.Openings[axis - scales].Items[line].Slots; slots != 0; slots &= slots - 1)
            {
                Meet(set, axis, levelOfSlot[axis][BitOperations.TrailingZeroCount(slots)]);
            }
        }

        return true;
    }

    /// <summary>The levels at which a line's person has been counted. The line is noted as having time.</summary>
    private Span<ulong> SetOf(LifeLines lines, int line)
    {
        var person = PersonOf(lines, line);
        var set = met.Span.Slice((person + 1) * words, words);
        if (person >= 0)
        {
            hasTime.Items[line] = true;
        }
        else
        {
            inStratum.Items[lines.Stratum.Items[line]]++;
            set.Clear();
        }

        return set;
    }

    /// <summary>Counts a level unless it is in the set. Without a set, it is known to be new.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Meet(Span<ulong> set, int axis, int level)
    {
        var bit = starts[axis] + level;
        counts[bit] += set.IsEmpty ? 1 : (long)(~set[bit / 64] >> bit) & 1;
        if (!set.IsEmpty)
        {
            set[bit / 64] |= 1UL << bit;
        }
    }
}
