namespace AtRisk.Analyze;

/// <summary>The stratum rates behind standardised ones. Where they are not proportional between groups, the choice of standard can reverse a comparison.</summary>
internal sealed class StratumRates(LevelCombinations strata, double per)
{
    private readonly string[] names = [.. Enumerable.Range(0, strata.Count).Select(strata.Name)];
    private readonly List<(string Outcome, string Group, int Stratum, double Events, double Time, double Weight)> rows = [];

    public DetailTable Table =>
        new(
            "strata",
            [
                new("outcome", Text: [.. rows.Select(row => row.Outcome)]),
                new("group", Text: [.. rows.Select(row => row.Group)]),
                new("stratum", Text: [.. rows.Select(row => names[row.Stratum])]),
                new("weight", Numbers: [.. rows.Select(row => row.Weight)]),
                new("events", Numbers: [.. rows.Select(row => row.Events)]),
                new("person_years", Numbers: [.. rows.Select(row => row.Time)]),
                new("rate", Numbers: [.. rows.Select(row => row.Time > 0 ? per * row.Events / row.Time : double.NaN)]),
            ],
            HoldsCellCounts: true
        );

    public void Add(ResultRow group, double[] events, double[] times, double[] weights)
    {
        var name = group.Group;
        var total = weights.Sum();
        rows.AddRange(
            Enumerable
                .Range(0, times.Length)
                .Where(j => weights[j] > 0 || times[j] > 0)
                .Select(j => (group.Outcome, name, j, events[j], times[j], weights[j] / total))
        );
    }
}
