using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace AtRisk.Lexis;

/// <summary>
/// Walks a group of life lines at once, one in each vector lane, at whatever width the processor has. Every axis is a
/// position in one table of breaks, to which each batch appends the cuts of its histories, so scales and exposures are
/// walked alike. A step moves each lane to its nearest break and advances that axis alone, which takes one look-up
/// however many axes there are; breaks that coincide cost an extra step of no length.
/// </summary>
/// <remarks>
/// Arithmetic is in vectors and look-ups are plain loads, in alternate passes over the group. The processors' own
/// gather instructions are slower than that, and not all have them.
/// </remarks>
internal sealed unsafe class VectorWalk
{
    /// <summary>Enough lanes that what one pass stores has settled before the next loads it.</summary>
    private const int Group = WalkedLines.Lanes;

    private readonly Grid grid;
    private readonly BreakTable table;
    private readonly LineOrder order = new();
    private readonly Buffer<int> lastCells = new();
    private readonly Buffer<int> steps = new();
    private readonly int axes;

    public VectorWalk(Grid grid)
    {
        this.grid = grid;
        table = new(grid);
        axes = grid.Axes.Length;
    }

    /// <summary>The cell in which each line of the last batch ended, if it ended inside the window.</summary>
    public int[] LastCells => lastCells.Items;

    /// <summary>Whether <see cref="LastCells"/> are numbered over all strata, rather than within their own.</summary>
    public bool CellsIncludeStrata { get; private set; }

    private static int Width => Vector<int>.Count;

    /// <summary>Adds each line's time inside the window to its cells, and returns the ticks outside the window. Each group is shown to <paramref name="read"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public long Walk(LifeLines lines, Tally tally, Action<LifeLines, WalkedLines> read)
    {
        var outside = order.Clip(lines, grid.Time);
        table.Cut(lines, order.From, order.To);
        var sorted = order.Sort(table.CutCounts, Group);
        var dense = tally.Dense((order.LastStratum + 1L) * grid.Cells);
        CellsIncludeStrata = dense is not null;
        lastCells.Resize(lines.Count + 1);
        steps.Resize(checked(2 * Group * (2 + table.MostCuts + grid.Scales.Sum(scale => scale.Slots))));
        var block = stackalloc byte[sizeof(Lanes) + (axes * sizeof(AxisLanes)) + 64];
        var lanes = (Lanes*)(((nint)block + 63) & ~63);
        var axis = (AxisLanes*)(lanes + 1);
        fixed (
            int* offsets = table.Offsets,
                gaps = table.Gaps,
                moves = table.Moves,
                members = sorted,
                last = lastCells.Items,
                room = steps.Items
        )
        fixed (long* ticks = dense)
        {
            for (var group = members; group < members + sorted.Length; group += Group)
            {
                Board(lines, group, offsets, lanes, axis);
                table.Prefetch(new(group, Group));
                var first = (int*)(((nint)room + 63) & ~63);
                var step = first;
                while (true)
                {
                    var walking = grid.Histories.Length == 0 ? Step<Rising>(lanes, axis, step) : Step<AnyWay>(lanes, axis, step);
                    if (dense is not null)
                    {
                        AddDense(ticks, step);
                    }
                    else
                    {
                        AddSparse(tally, lines, group, step);
                    }

                    step += 2 * Group;
                    if (!walking)
                    {
                        break;
                    }

                    LookUp(gaps, lanes->Crossed, lanes->Gap);
                    if (grid.Histories.Length > 0)
                    {
                        LookUp(moves + 1, lanes->Crossed, lanes->Move);
                    }
                }

                for (var k = 0; k < Group; k++)
                {
                    last[group[k]] = lanes->Cell[k];
                }

                read(
                    lines,
                    new()
                    {
                        Lines = new(group, Group),
                        Steps = new(first, (int)(step - first)),
                        From = order.From,
                        To = order.To,
                        StratumStride = CellsIncludeStrata ? grid.Cells : 0,
                        Histories = table,
                    }
                );
            }
        }

        return outside;
    }

    /// <summary>Puts a group of lines in the lanes, each in the cell that its entry opens.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Board(LifeLines lines, int* group, int* offsets, Lanes* lanes, AxisLanes* axis)
    {
        LookUp(order.From, group, lanes->Now);
        LookUp(order.To, group, lanes->Exit);
        LookUp(lines.Stratum.Items, group, lanes->Cell);
        for (var k = 0; k < Group; k += Width)
        {
            (Vector.Load(lanes->Cell + k) * (CellsIncludeStrata ? grid.Cells : 0)).Store(lanes->Cell + k);
            Vector<int>.Zero.Store(lanes->Crossed + k);
            Vector<int>.Zero.Store(lanes->Move + k);
        }

        for (var a = 0; a < grid.Scales.Length; a++, axis++)
        {
            axis->Stride = new(grid.Strides[a]);
            BoardScale(grid.Scales[a], table.Starts[a], lines.Origins[a].Items, group, offsets, lanes, axis);
        }

        for (var h = 0; h < grid.Histories.Length; h++, axis++)
        {
            var openings = table.Openings[h].Items;
            for (var k = 0; k < Group; k++)
            {
                (axis->Position[k], axis->Next[k], var cell, _, _) = openings[group[k]];
                lanes->Cell[k] += cell;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void BoardScale(TimeScale scale, int start, int[] origins, int* group, int* offsets, Lanes* lanes, AxisLanes* axis)
    {
        var origin = stackalloc int[2 * Group];
        var rows = origin + Group;
        if (scale.Kind != ScaleKind.Calendar)
        {
            LookUp(origins, group, origin);
            scale.RowsOf(new(origin, Group), new(rows, Group));
        }

        // Comparing with every break is quicker than a search, which needs a look-up at each step.
        var latest = scale.Latest;
        for (var k = 0; k < Group; k += 4 * Width)
        {
            var (a, b, c, d) = (Elapsed(k), Elapsed(k + Width), Elapsed(k + (2 * Width)), Elapsed(k + (3 * Width)));
            Vector<int> p = new(start + latest.Length),
                q = p,
                r = p,
                s = p;
            foreach (var offset in latest)
            {
                var next = new Vector<int>(offset);
                p += Vector.GreaterThan(next, a);
                q += Vector.GreaterThan(next, b);
                r += Vector.GreaterThan(next, c);
                s += Vector.GreaterThan(next, d);
            }

            Place(k, p);
            Place(k + Width, q);
            Place(k + (2 * Width), r);
            Place(k + (3 * Width), s);
        }

        // An anniversary can come a day or two before the latest that it ever does.
        for (var behind = Vector<int>.AllBitsSet; behind != Vector<int>.Zero;)
        {
            LookUp(offsets, axis->Position, axis->Next);
            behind = Vector<int>.Zero;
            for (var k = 0; k < Group; k += Width)
            {
                var passed = Vector.LessThanOrEqual(Vector.Load(axis->Next + k), Elapsed(k));
                (Vector.Load(axis->Position + k) - passed).Store(axis->Position + k);
                behind |= passed;
            }
        }

        for (var k = 0; k < Group; k += Width)
        {
            var slot = Vector.Load(axis->Position + k) - Vector.Load(rows + k) - new Vector<int>(start);
            (Vector.Load(lanes->Cell + k) + (slot * axis->Stride)).Store(lanes->Cell + k);
            (Vector.Load(axis->Next + k) + Vector.Load(origin + k)).Store(axis->Next + k);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        Vector<int> Elapsed(int k) => Vector.Load(lanes->Now + k) - Vector.Load(origin + k);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        void Place(int k, Vector<int> position) => (position + Vector.Load(rows + k)).Store(axis->Position + k);
    }

    /// <summary>Advances the axis that each lane crossed last, then moves the lane to its next break or its exit. False when all are at their exits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private bool Step<TMoves>(Lanes* lanes, AxisLanes* first, int* step)
        where TMoves : struct
    {
        var end = first + axes;
        var anyWalking = Vector<int>.Zero;
        for (nint k = 0; k < Group; k += Width)
        {
            var (crossed, gap, cell) = (Vector.Load(lanes->Crossed + k), Vector.Load(lanes->Gap + k), Vector.Load(lanes->Cell + k));

            // A lane with no break before its exit is left with position 0, which no axis has, and so stays in its last cell.
            var nearest = Vector.Load(lanes->Exit + k);
            var crossing = Vector<int>.Zero;
            for (var axis = first; axis < end; axis++)
            {
                var position = Vector.Load(axis->Position + k);
                var isCrossed = Vector.Equals(position, crossed);
                var next = Vector.Load(axis->Next + k) + (isCrossed & gap);
                position -= isCrossed;
                position.Store(axis->Position + k);
                next.Store(axis->Next + k);
                if (typeof(TMoves) == typeof(Rising))
                {
                    cell += isCrossed & axis->Stride;
                }

                crossing = Vector.ConditionalSelect(Vector.GreaterThan(nearest, next), position, crossing);
                nearest = Vector.Min(nearest, next);
            }

            cell = typeof(TMoves) == typeof(Rising) ? cell : cell + Vector.Load(lanes->Move + k);
            cell.Store(lanes->Cell + k);
            cell.Store(step + k);
            (nearest - Vector.Load(lanes->Now + k)).Store(step + Group + k);
            nearest.Store(lanes->Now + k);
            crossing.Store(lanes->Crossed + k);
            anyWalking |= crossing;
        }

        return anyWalking != Vector<int>.Zero;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void AddDense(long* sums, int* step)
    {
        var cells = (ulong*)step;
        var ticks = (ulong*)(step + Group);
        for (var end = cells + (Group / 2); cells < end; cells += 2, ticks += 2)
        {
            var (a, b, x, y) = (cells[0], cells[1], ticks[0], ticks[1]);
            sums[(uint)a] += (uint)x;
            sums[a >> 32] += (long)(x >> 32);
            sums[(uint)b] += (uint)y;
            sums[b >> 32] += (long)(y >> 32);
        }
    }

    private void AddSparse(Tally tally, LifeLines lines, int* group, int* step)
    {
        for (var k = 0; k < Group; k++)
        {
            tally.Add(((long)lines.Stratum.Items[group[k]] * grid.Cells) + step[k], step[Group + k]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void LookUp(int[] values, int* indexes, int* found)
    {
        fixed (int* start = values)
        {
            LookUp(start, indexes, found);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void LookUp(int* values, int* indexes, int* found)
    {
        // Two lanes to a load, here and in adding: memory operations are what limits these loops.
        var pairs = (ulong*)indexes;
        for (var end = found + Group; found < end; pairs += 4, found += 8)
        {
            var (a, b, c, d) = (pairs[0], pairs[1], pairs[2], pairs[3]);
            Vector128.Create(values[(uint)a], values[a >> 32], values[(uint)b], values[b >> 32]).Store(found);
            Vector128.Create(values[(uint)c], values[c >> 32], values[(uint)d], values[d >> 32]).Store(found + 4);
        }
    }

    private struct Lanes
    {
        public fixed int Now[Group];
        public fixed int Exit[Group];
        public fixed int Cell[Group];

        /// <summary>The position of the break that ended the last step, the ticks from there to its axis's next, and the change of cell.</summary>
        public fixed int Crossed[Group];
        public fixed int Gap[Group];
        public fixed int Move[Group];
    }

    private struct AxisLanes
    {
        public fixed int Next[Group];
        public fixed int Position[Group];
        public Vector<int> Stride;
    }

    /// <summary>Scales only rise, a band at a time, which spares the look-up of each move.</summary>
    private struct Rising;

    private struct AnyWay;
}
