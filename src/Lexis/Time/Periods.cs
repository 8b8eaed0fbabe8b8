namespace AtRisk.Lexis;

/// <summary>Reads labels of calendar periods that each stand alone: a bare year is that year, and no lower bound.</summary>
internal static class Periods
{
    /// <summary>The period of each label that is one.</summary>
    public static Dictionary<string, Band> Of(IReadOnlyList<string> labels)
    {
        var months = labels.Where(label => Month(label) is not null).ToList();
        var ranges = labels.Where(label => !BandLabels.IsBound(label) && label.Length > 0).ToList();

        // 2000-04 may be April or five years. It is a month if all its like could be, and two share a year or one cannot be a range.
        var areMonths =
            months.Count == ranges.Count
            && (
                months.DistinctBy(label => label[..4]).Count() < months.Count
                || months.Exists(label => Month(label)!.Value.Month <= Month(label)!.Value.Year % 100)
            );
        var periods = new Dictionary<string, Band>(StringComparer.OrdinalIgnoreCase);
        foreach (var (label, band) in ranges.Zip(BandLabels.Parse(ranges, LabelScale.Periods)))
        {
            if (areMonths && Month(label) is { } first)
            {
                periods[label] = new(Days.ToYear(Days.Of(first)), Days.ToYear(Days.Of(first.AddMonths(1))));
            }
            else if (band is { From: >= 1000 } period)
            {
                periods[label] = period;
            }
        }

        foreach (var label in labels)
        {
            if (int.TryParse(Codes.Canonical(label), out var year) && year is >= 1000 and < 9999)
            {
                periods[label] = new(year, year + 1);
            }
        }

        return periods;
    }

    private static DateOnly? Month(string label) => DateOnly.TryParseExact(label, "yyyy-MM", out var first) && first.Year < 9999 ? first : null;
}
