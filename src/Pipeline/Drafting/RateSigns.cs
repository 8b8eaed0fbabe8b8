using AtRisk.Lexis;

namespace AtRisk.Pipeline;

/// <summary>What marks a file as one of rates, and a column as that of all deaths.</summary>
internal static class RateSigns
{
    private static readonly string[] OfAnyFigure = ["per", "crude", "cause", "causes", "n", "no", "number", "py", "pyrs", "person", "years", "100k"];

    /// <summary>Whether a file has ages or years, and either names its figures or has the same number of rows for each band.</summary>
    public static bool CouldBeRates(SampledFile file)
    {
        var scale = file.Find(UsualNames.Age, HoldsBands) ?? file.Find(UsualNames.Period, HoldsBands);
        if (scale is null || file.Columns.Count < 2 || file.Find(UsualNames.Id, column => column.IsUnique && !column.HoldsDates) is not null)
        {
            return false;
        }

        return file.Find(UsualNames.Rate) is not null
            || GroupedDraft.CouldBe(file)
            || file.Columns.Any(column => column.IsNumeric && !column.IsFlag && UsualNames.SexOf(column.Name, "", []) is not null)
            || IsRegular(scale);
    }

    // The "per" of rate_per_1000 is no period.
    public static bool HoldsBands(SampledColumn column) =>
        !column.IsNamed(UsualNames.Rate)
        && BandLabels.Parse(column.Values, LabelScale.Ages).Count(band => band is not null) * 2 > column.Values.Count;

    /// <summary>Whether a name is just that of a rate or count of everything: "lung_deaths" says more, and "cases" are no deaths.</summary>
    public static bool IsOverall(SampledColumn column, bool ofDeath) =>
        column.IsPlainly([.. UsualNames.AllCauses, .. UsualNames.Rate, .. UsualNames.Events, "crude"], OfAnyFigure)
        && !(ofDeath && column.IsNamed(["cases", "incidence"]));

    // The sample may end inside a round of the bands.
    private static bool IsRegular(SampledColumn scale)
    {
        List<int> rows = [.. scale.Texts.CountBy(text => text).Select(level => level.Value).Order()];
        List<double> bounds = [.. scale.Numbers.Distinct()];
        var areEven = bounds.Zip(bounds.Skip(1), (a, b) => b - a).All(step => step is 1 or 4 or 5 or 10 or 15 or 20 or 40 or 50);
        return !scale.IsNumeric || (areEven && rows[^1] - rows[Math.Min(1, rows.Count - 1)] <= 1);
    }
}
