using System.Runtime.CompilerServices;

namespace AtRisk.Lexis;

/// <summary>A group of lines as the vector walk leaves it: each step's cell and length, for every lane.</summary>
internal readonly ref struct WalkedLines
{
    public const int Lanes = 64;

    /// <summary>The line in each lane. The batch's count stands for none.</summary>
    public required ReadOnlySpan<int> Lines { get; init; }

    /// <summary>For each step, a row of cells and a row of ticks.</summary>
    public required ReadOnlySpan<int> Steps { get; init; }

    /// <summary>By line, clipped to the window.</summary>
    public required int[] From { get; init; }

    public required int[] To { get; init; }

    /// <summary>What each stratum adds to the cells in the steps.</summary>
    public required int StratumStride { get; init; }

    public required BreakTable Histories { get; init; }

    public ReadOnlySpan<int> FirstCells => Steps[..Lanes];

    public ReadOnlySpan<int> LastCells => Steps.Slice(Steps.Length - (2 * Lanes), Lanes);

    /// <summary>Lists one lane's segments inside the window.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<Segment> SegmentsOf(int lane, int stratum, Buffer<Segment> segments)
    {
        var list = segments.Resize(Steps.Length / (2 * Lanes));
        var (now, count, before) = (From[Lines[lane]], 0, stratum * StratumStride);
        for (var place = lane; place < Steps.Length; place += 2 * Lanes)
        {
            var ticks = Steps[place + Lanes];
            list[count] = new(now, now + ticks, Steps[place] - before, ticks);
            now += ticks;
            count += ticks > 0 ? 1 : 0;
        }

        return list[..count];
    }
}
