using AtRisk.Lexis;

namespace AtRisk.Analyze;

/// <summary>Weights for groups by age at diagnosis.</summary>
/// <param name="Name">For messages.</param>
/// <param name="Description">For the methods paragraph.</param>
/// <param name="Scale">The study's scale that runs from birth.</param>
/// <param name="Groups">Those that have weight, on any scale.</param>
internal sealed record AgeStandard(string Name, string Description, string Scale, IReadOnlyList<(Band Ages, double Weight)> Groups)
{
    private static readonly OrderedDictionary<string, double[]> CancerWeights = new()
    {
        ["icss1"] = [7, 12, 23, 29, 29],
        ["icss2"] = [28, 17, 21, 20, 14],
        ["icss3"] = [60, 10, 10, 10, 10],
    };

    public static IReadOnlyList<string> Names { get; } = [.. CancerWeights.Keys];

    public static AgeStandard Named(string name, string scale) =>
        new(
            name,
            $"International Cancer Survival Standard {name[^1]} (Corazziari, Quinn and Capocaccia 2004)",
            scale,
            [.. Band.Between([15, 45, 55, 65, 75, double.PositiveInfinity]).Zip(CancerWeights[name])]
        );

    /// <summary>-1 for an age without weight.</summary>
    public int GroupOf(Timekeeping time, int birth, int instant)
    {
        for (var group = 0; group < Groups.Count; group++)
        {
            if (
                time.After(birth, Math.Max(0, Groups[group].Ages.From)) <= instant
                && instant < time.After(birth, Math.Min(Groups[group].Ages.To, Clock.Reach))
            )
            {
                return group;
            }
        }

        return -1;
    }

    /// <summary>The weighted mean of the age groups' curves, as far as all of them go.</summary>
    /// <param name="whole">The curve of all ages.</param>
    /// <param name="weighted">That of the ages that have weight; null if there is nobody of them.</param>
    /// <param name="curveOf">That of an age group; null if it is empty.</param>
    public GroupCurve Average(GroupCurve whole, GroupCurve? weighted, Func<int, GroupCurve?> curveOf)
    {
        var parts = Groups.Select((group, k) => (group.Ages, Share: group.Weight / Groups.Sum(other => other.Weight), Curve: curveOf(k))).ToList();

        // A group that enters late says nothing of the time before, as an empty one says nothing at all.
        var lacking = parts.FindIndex(part => part.Curve is null || part.Curve.Members.Start > weighted!.Members.Start);
        if (lacking >= 0)
        {
            var why = $"nobody aged {parts[lacking].Ages.Label()} at diagnosis is at risk from the start; give a standard with wider groups";
            return whole with { Values = [new(whole.Members.Start, 1, 0)], End = int.MinValue, Beyond = why };
        }

        var shortest = parts.MinBy(part => part.Curve!.End);
        var values = weighted!.Values.ConvertAll(value => new CurveValue(
            value.Time,
            parts.Sum(part => part.Share * part.Curve!.At(value.Time).Estimate),
            parts.Sum(part => part.Share * part.Share * part.Curve!.At(value.Time).Variance)
        ));
        return weighted with
        {
            Values = values,
            End = shortest.Curve!.End,
            Beyond = $"beyond the follow-up of those aged {shortest.Ages.Label()} at diagnosis",
        };
    }
}
