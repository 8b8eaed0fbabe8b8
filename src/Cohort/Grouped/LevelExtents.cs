using System.Globalization;
using AtRisk.Aggregate;
using AtRisk.Lexis;

namespace AtRisk.Cohort;

/// <summary>The values that each level of grouped data stands for.</summary>
internal static class LevelExtents
{
    // A table that stops at a lower age is cut short, and not open.
    private const double LeastOpenAge = 75;

    /// <summary>Labels give their own bands. A bare age or year reaches to the next by the column's usual step, and any other number is itself alone.</summary>
    /// <param name="levels">All of the file's.</param>
    /// <param name="isAge">Whether they are ages.</param>
    /// <param name="forCases">A bare year is that year alone, and a last single year of age is open.</param>
    public static Dictionary<string, Band> Of(IEnumerable<string> levels, bool isAge, bool forCases = false)
    {
        List<string> labels = [.. levels.Distinct().Where(label => label != Variable.MissingLabel)];
        var numbers = labels.Where(label => NumberIn(label) is not null).ToDictionary(label => label, label => NumberIn(label)!.Value);
        if (numbers.Count < labels.Count(label => BandLabels.Parse([label], LabelScale.Values)[0] is not null))
        {
            return labels
                .Zip(BandLabels.Parse(labels, LabelScale.Values))
                .Where(level => level.Second is not null)
                .ToDictionary(level => level.First, level => level.Second!.Value);
        }

        List<double> sorted = [.. numbers.Values.Distinct().Order()];
        var areYears = AreYears(sorted);
        var steps = sorted.Zip(sorted.Skip(1), (a, b) => b - a).CountBy(step => step).OrderByDescending(step => step.Value).ThenBy(step => step.Key);
        var usual = areYears && forCases ? 1 : steps.Select(step => step.Key).FirstOrDefault(1);
        var reaches = (isAge || areYears) && sorted.TrueForAll(double.IsInteger);
        double End(double from) =>
            !reaches ? Math.BitIncrement(from)
            : from < sorted[^1] ? Math.Min(from + usual, sorted[sorted.BinarySearch(from) + 1])
            : isAge && !areYears && from >= LeastOpenAge && (forCases || usual > 1) ? double.PositiveInfinity
            : from + usual;
        return numbers.ToDictionary(level => level.Key, level => new Band(level.Value, End(level.Value)));
    }

    public static bool AreYears(IReadOnlyCollection<double> bounds) => bounds.Count > 0 && bounds.All(bound => bound is >= 1400 and < 2400);

    public static double? NumberIn(string label) =>
        double.TryParse(label, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) && double.IsFinite(number) ? number : null;
}
