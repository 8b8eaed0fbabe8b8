namespace AtRisk.Lexis;

internal sealed record TimeSinceFirst() : Metric("time_since_first", "years since first exposure", InstantDose.Counts)
{
    public override double Initial => double.NegativeInfinity;

    public override void Trace(ReadOnlySpan<Step> steps, int lag, double year, Buffer<Piece> pieces)
    {
        foreach (var step in steps)
        {
            if (step.Level > 0 || step.Dose > 0)
            {
                pieces.Add(new(step.At + lag, 0, 1 / year));
                return;
            }
        }
    }
}

/// <summary>It is 0 while exposure goes on.</summary>
internal sealed record TimeSinceLast() : Metric("time_since_last", "years since last exposure", InstantDose.Counts)
{
    public override double Initial => double.NegativeInfinity;

    public override void Trace(ReadOnlySpan<Step> steps, int lag, double year, Buffer<Piece> pieces)
    {
        var wasExposed = false;
        foreach (var step in steps)
        {
            var exposed = step.Level > 0;
            if (exposed || wasExposed || step.Dose > 0)
            {
                pieces.Add(new(step.At + lag, 0, exposed ? 0 : 1 / year));
            }

            wasExposed = exposed;
        }
    }
}
