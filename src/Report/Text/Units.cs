using AtRisk.Analyze;

namespace AtRisk.Report;

internal static class Units
{
    /// <summary>"Rate per 1,000 person-years"; the title alone for a measure that has no unit.</summary>
    public static string WithUnit(this Measure measure, double per) =>
        !measure.IsPerTime ? measure.Title
        : per == 1 ? $"{measure.Title} per person-year"
        : $"{measure.Title} per {Digits.Fixed(per, double.IsInteger(per) ? 0 : 2)} person-years";
}
