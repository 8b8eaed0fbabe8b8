using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace AtRisk.Lexis;

/// <summary>
/// Everything that the vector walk steps to, under one numbering of positions: the breaks of each scale, then the cuts
/// of each history in the batch. Positions 0 and 1 belong to no axis, and move nothing.
/// </summary>
internal sealed class BreakTable : IPieces
{
    private readonly Grid grid;
    private readonly Buffer<int> gaps = new();
    private readonly Buffer<int> moves = new();
    private readonly Buffer<int> cutCounts = new();
    private readonly Buffer<Cut> cuts = new();
    private readonly Trajectory[] trajectories;
    private readonly Buffer<Piece> pieces = new();

    public BreakTable(Grid grid)
    {
        this.grid = grid;
        trajectories = [.. grid.Histories.Select(axis => new Trajectory(axis.Rule, grid.Time.Clock))];
        Openings = [.. grid.Histories.Select(_ => new Buffer<Opening>())];
        Starts = new int[grid.Scales.Length];
        Offsets = [0, 0];
        for (var k = 0; k < Starts.Length; k++)
        {
            Starts[k] = Offsets.Length;
            Offsets = [.. Offsets, .. grid.Scales[k].Offsets];
            moves.Resize(Offsets.Length)[Starts[k]..].Fill(grid.Strides[k]);
        }

        for (var position = 1; position < Offsets.Length; position++)
        {
            gaps.Add(Offsets[position] - Offsets[position - 1]);
        }
    }

    /// <summary>The ticks from the origin to each break of a scale.</summary>
    public int[] Offsets { get; }

    /// <summary>Where each scale's positions start.</summary>
    public int[] Starts { get; }

    /// <summary>The ticks from each position to the next.</summary>
    public int[] Gaps => gaps.Items;

    /// <summary>What is added to a lane's cell when its axis arrives at a position.</summary>
    public int[] Moves => moves.Items;

    /// <summary>For each history, how each line starts on it.</summary>
    public Buffer<Opening>[] Openings { get; }

    /// <summary>The cuts of each line over all its histories; empty when there are no histories.</summary>
    public ReadOnlySpan<int> CutCounts => cutCounts.Span;

    /// <summary>The most cuts that one line has.</summary>
    public int MostCuts { get; private set; }

    public ReadOnlySpan<Piece> Of(int history, int line) =>
        pieces.Span[Openings[history].Items[line].FirstPiece..Openings[history].Items[line + 1].FirstPiece];

    /// <summary>Sends for the pieces of some lines, which a batch has too many of to keep in the nearest caches.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public unsafe void Prefetch(ReadOnlySpan<int> lines)
    {
        fixed (Piece* all = pieces.Items)
        {
            foreach (var openings in Sse.IsSupported && pieces.Count > 0 ? Openings : [])
            {
                foreach (var line in lines)
                {
                    var first = (byte*)(all + openings.Items[line].FirstPiece);
                    Sse.Prefetch0(first);
                    Sse.Prefetch0(first + 64);
                    Sse.Prefetch0(first + 128);
                }
            }
        }
    }

    /// <summary>Replaces the cuts by those of a batch. The spare line after the last has an empty history.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Cut(LifeLines lines, int[] from, int[] to)
    {
        gaps.Resize(Offsets.Length);
        moves.Resize(Offsets.Length);
        var counts = cutCounts.Resize(trajectories.Length == 0 ? 0 : lines.Count + 1);
        counts.Clear();
        pieces.Count = MostCuts = 0;
        for (var h = 0; h < trajectories.Length; h++)
        {
            var (axis, trajectory, stride) = (grid.Histories[h], trajectories[h], grid.Strides[grid.Scales.Length + h]);
            var openings = Openings[h].Resize(lines.Count + 1);
            for (var line = 0; line < openings.Length; line++)
            {
                trajectory.Follow(line < lines.Count ? lines.Histories[h].Of(line) : []);
                axis.FindCuts(trajectory, from[line], to[line], cuts);
                MostCuts = Math.Max(MostCuts, counts[line] += cuts.Count - 1);
                cuts.Add(new(Clock.Far, 0));
                var found = cuts.Span;
                var (position, slots) = (gaps.Count, 1UL << found[0].Slot);
                moves.Add(0);
                for (var k = 1; k + 1 < found.Length; k++)
                {
                    gaps.Add(found[k + 1].At - found[k].At);
                    moves.Add((found[k].Slot - found[k - 1].Slot) * stride);
                    slots |= 1UL << found[k].Slot;
                }

                gaps.Add(0);
                openings[line] = new(position, found[1].At, found[0].Slot * stride, pieces.Count, slots);
                if (axis.Mean)
                {
                    var before = pieces.Count;
                    trajectory.Pieces.CopyTo(pieces.Resize(before + trajectory.Pieces.Length)[before..]);
                }
            }
        }
    }

    /// <param name="Position">That of a line's first cut.</param>
    /// <param name="Next">Its instant.</param>
    /// <param name="Cell">The history's part of the cell that the line opens in.</param>
    /// <param name="FirstPiece">Where the line's pieces start, if they are kept.</param>
    /// <param name="Slots">A bit for each slot that the line passes through, if there are no more than 64.</param>
    public readonly record struct Opening(int Position, int Next, int Cell, int FirstPiece, ulong Slots);
}
