namespace AtRisk.Lexis;

internal sealed record CurrentLevel() : Metric("current", "the current level of exposure", InstantDose.HasNoEffect)
{
    public override void Trace(ReadOnlySpan<Step> steps, int lag, double year, Buffer<Piece> pieces)
    {
        foreach (var step in steps)
        {
            pieces.Add(new(step.At + lag, step.Level, 0));
        }
    }
}

internal sealed record PeakLevel() : Metric("peak", "the highest level of exposure so far", InstantDose.HasNoEffect)
{
    public override void Trace(ReadOnlySpan<Step> steps, int lag, double year, Buffer<Piece> pieces)
    {
        foreach (var step in steps)
        {
            if (step.Level > pieces.Last.Value)
            {
                pieces.Add(new(step.At + lag, step.Level, 0));
            }
        }
    }
}
