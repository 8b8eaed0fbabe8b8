namespace PlainReference;

/// <summary>A level from start up to end, or an amount at one instant.</summary>
internal sealed record Dose(long Start, long End, double Level, double Amount = 0)
{
    /// <summary>The part of it between two instants, if there is one.</summary>
    public IEnumerable<Dose> Within(long from, long to) =>
        Start < to && (End > from || Start == from) ? [this with { Start = Math.Max(Start, from), End = Math.Min(End, to) }] : [];
}

/// <summary>One person's exposure, and each metric straight from its definition.</summary>
internal sealed class DoseHistory
{
    private readonly List<Dose> doses;
    private readonly double year;

    public DoseHistory(List<Dose> given, bool highestCounts, long year)
    {
        double LevelAt(long instant)
        {
            var levels = given.Where(dose => dose.Start <= instant && instant < dose.End).Select(dose => dose.Level).DefaultIfEmpty();
            return highestCounts ? levels.Max() : levels.Sum();
        }

        this.year = year;
        Edges = [.. given.SelectMany(dose => new[] { dose.Start, dose.End }).Distinct().Order()];
        var steps = Edges.Zip(Edges.Skip(1), (start, end) => new Dose(start, end, LevelAt(start)));
        doses = [.. steps.Where(step => step.Level > 0), .. given.Where(dose => dose.Amount > 0)];
    }

    public IReadOnlyList<long> Edges { get; }

    public double Measure(string metric, double now, double window)
    {
        var (cumulative, duration, current, peak) = (0.0, 0.0, 0.0, 0.0);
        var (first, last) = (double.PositiveInfinity, double.NegativeInfinity);
        foreach (var dose in doses)
        {
            if (dose.Start > now || dose.End <= now - window)
            {
                continue;
            }

            var years = (Math.Min(dose.End, now) - Math.Max(dose.Start, now - window)) / year;
            cumulative += (dose.Level * years) + dose.Amount;
            duration += years;
            current += now < dose.End ? dose.Level : 0;
            peak = Math.Max(peak, dose.Level);
            first = Math.Min(first, dose.Start);
            last = Math.Max(last, Math.Min(dose.End, now));
        }

        return metric switch
        {
            "cumulative" => cumulative,
            "duration" => duration,
            "current" => current,
            "peak" => peak,
            "average" => duration > 0 ? cumulative / duration : current,
            "time_since_first" => (now - first) / year,
            "time_since_last" => double.IsFinite(last) ? (now - last) / year : double.NegativeInfinity,
            _ => throw new NotSupportedException(metric),
        };
    }
}
