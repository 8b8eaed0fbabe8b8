using System.Runtime.CompilerServices;

namespace AtRisk.Lexis;

/// <summary>Level times time, plus doses.</summary>
internal sealed record CumulativeExposure() : Metric("cumulative", "cumulative exposure", InstantDose.Counts)
{
    public override bool TakesWindow => true;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Trace(ReadOnlySpan<Step> steps, int lag, double year, Buffer<Piece> pieces)
    {
        var (perTick, before) = (1 / year, pieces.Count);
        var added = pieces.Resize(before + steps.Length)[before..];
        var total = default(RunningTotal);
        for (var k = 0; k < steps.Length; k++)
        {
            total.Reach(steps[k], year);
            added[k] = new(steps[k].At + lag, total.Sum / year, steps[k].Level * perTick);
        }
    }
}

/// <summary>The time at a level above 0.</summary>
internal sealed record ExposureDuration() : Metric("duration", "years of exposure", InstantDose.Counts)
{
    public override bool TakesWindow => true;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Trace(ReadOnlySpan<Step> steps, int lag, double year, Buffer<Piece> pieces)
    {
        var total = default(RunningTotal);
        foreach (var step in steps)
        {
            total.Reach(step, year);
            pieces.Add(new(step.At + lag, total.Exposed / year, step.Level > 0 ? 1 / year : 0));
        }
    }
}

/// <summary>Cumulative exposure over duration; the level itself as exposure begins.</summary>
internal sealed record AverageLevel() : Metric("average", "the average level while exposed", InstantDose.IsAnError)
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Trace(ReadOnlySpan<Step> steps, int lag, double year, Buffer<Piece> pieces)
    {
        var total = default(RunningTotal);
        foreach (var step in steps)
        {
            total.Reach(step, year);
            var start = step.At + lag;
            pieces.Add(
                total.Exposed == 0 ? new(start, step.Level, 0)
                : step.Level > 0 ? new(start, total.Sum, step.Level, total.Exposed)
                : new(start, total.Sum / total.Exposed, 0)
            );
        }
    }
}

/// <summary>What a history has added up to by its latest step.</summary>
internal struct RunningTotal
{
    private Step previous;

    /// <summary>Level x ticks: whole levels then add up without rounding.</summary>
    public double Sum { get; private set; }

    /// <summary>The ticks at a level above 0.</summary>
    public int Exposed { get; private set; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Reach(Step step, double year)
    {
        Sum += (previous.Level * (step.At - previous.At)) + (step.Dose * year);
        Exposed += previous.Level > 0 ? step.At - previous.At : 0;
        previous = step;
    }
}
