using AtRisk.Lexis;

namespace AtRisk.Analyze;

/// <summary>Dates for a reader, from the decimal years that bands and times hold them as.</summary>
internal static class DateWords
{
    /// <summary>It is the very start of a day.</summary>
    public static bool IsDay(double year) => year is >= 1400 and <= 2400 && Days.ToYear(DayOf(year)) == year;

    /// <summary>It is a day that nobody would have written as a decimal year, as they might 1968.5.</summary>
    public static bool IsSurelyDate(double year) => IsDay(year) && Math.Round(year, 6) != year;

    /// <summary>Whether the breaks of some bands were given as dates.</summary>
    public static bool AreDates(IReadOnlyList<Band>? bands)
    {
        var breaks = (bands ?? []).SelectMany(band => new[] { band.From, band.To }).Where(double.IsFinite).ToList();
        return breaks.Exists(IsSurelyDate) && breaks.TrueForAll(IsDay);
    }

    public static string Of(double year) => Days.Format(DayOf(year));

    /// <summary>By its first and last months if it is of whole ones, and otherwise by its days: 2010-02, 2010-02-15 to 2010-03-14.</summary>
    public static string Of(Band band)
    {
        var isMonths = new[] { band.From, band.To }.Where(double.IsFinite).All(year => Days.ToDate(DayOf(year)).Day == 1);
        string Said(int day) => isMonths ? Days.Format(day)[.."yyyy-MM".Length] : Days.Format(day);
        if (double.IsInfinity(band.From) || double.IsInfinity(band.To))
        {
            return double.IsInfinity(band.From) ? $"before {Said(DayOf(band.To))}" : $"from {Said(DayOf(band.From))}";
        }

        var (first, last) = (Said(DayOf(band.From)), Said(DayOf(band.To) - 1));
        return first == last ? first : $"{first} to {last}";
    }

    private static int DayOf(double year) => (int)Math.Round(Days.FromYear(year));
}
