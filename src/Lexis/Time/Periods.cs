using System.Globalization;
using System.Text.RegularExpressions;

namespace AtRisk.Lexis;

/// <summary>What a label such as 2001-06 is: June, or the years 2001 to 2006.</summary>
internal enum PeriodUnit
{
    Unstated,
    Months,
    Years,
}

/// <summary>Reads labels of calendar periods that each stand alone: a bare year is that year, and no lower bound.</summary>
internal sealed partial class Periods
{
    private readonly Dictionary<string, Band> bands = new(StringComparer.OrdinalIgnoreCase);

    /// <param name="labels">The distinct labels of a column, in any order.</param>
    /// <param name="unit">What the study says of them.</param>
    public Periods(IReadOnlyList<string> labels, PeriodUnit unit)
    {
        Labels = [.. labels.Where(label => !BandLabels.IsBound(label) && label.Length > 0).Order(StringComparer.Ordinal)];
        Months = Labels.FindAll(label => Month(label) is not null);
        var spans = AsYears(Labels);
        var others = spans.Keys.Except(Months).ToList();

        // Spans of years follow one another, and seldom start in one year or run into another century.
        var sharesYear = Months.DistinctBy(label => label[..4]).Count() < Months.Count;
        var showsMonths = sharesYear || Months.Exists(label => Month(label) is { } first && first.Month <= first.Year % 100);
        var ordered = spans.Values.OrderBy(span => span.From).ToList();
        var followOn = ordered.Count > 1 && ordered.Zip(ordered.Skip(1)).All(pair => pair.First.To == pair.Second.From);
        var seemYears = others.Count > 0 ? followOn || (!showsMonths && others.Exists(ShortSpan().IsMatch)) : followOn && !showsMonths;
        AreMonths = unit == PeriodUnit.Months || (unit == PeriodUnit.Unstated && !seemYears);

        var isClear = others.Count > 0 ? followOn : showsMonths && !followOn;
        Doubtful = unit == PeriodUnit.Unstated && !isClear ? Months.FindAll(spans.ContainsKey) : [];
        foreach (var (label, span) in AreMonths ? AsYears([.. Labels.Except(Months)]) : spans)
        {
            bands[label] = span;
        }

        foreach (var label in AreMonths ? Months : [])
        {
            var first = Month(label)!.Value;
            bands[label] = new(Days.ToYear(Days.Of(first)), Days.ToYear(Days.Of(first.AddMonths(1))));
        }

        foreach (var label in labels)
        {
            if (int.TryParse(Codes.Canonical(label), CultureInfo.InvariantCulture, out var year) && year is >= 1000 and < 9999)
            {
                bands[label] = new(year, year + 1);
            }
        }

        // In a column that is said to hold months, 2001-13 is a mistake and not thirteen years.
        foreach (var label in unit == PeriodUnit.Months ? bands.Keys.Except(Months).ToList() : [])
        {
            bands.Remove(label);
        }
    }

    /// <summary>The labels whose reading may depend on the others.</summary>
    public List<string> Labels { get; }

    /// <summary>Those that could be months.</summary>
    public List<string> Months { get; }

    /// <summary>They are taken for months.</summary>
    public bool AreMonths { get; }

    /// <summary>The labels that could as well be read the other way.</summary>
    public List<string> Doubtful { get; }

    /// <summary>Null for a label that is no period.</summary>
    public Band? Of(string label) => bands.TryGetValue(label, out var band) ? band : null;

    private static Dictionary<string, Band> AsYears(List<string> labels) =>
        labels
            .Zip(BandLabels.Parse(labels, LabelScale.Periods))
            .Where(read => read.Second is { From: >= 1000 })
            .ToDictionary(read => read.First, read => read.Second!.Value);

    private static DateOnly? Month(string label) =>
        YearAndMonth().Match(label) is { Success: true, Groups: [_, var year, var month] }
            ? new(int.Parse(year.Value, CultureInfo.InvariantCulture), int.Parse(month.Value, CultureInfo.InvariantCulture), 1)
            : null;

    [GeneratedRegex("^([1-8][0-9]{3})[-_](0?[1-9]|1[0-2])$")]
    private static partial Regex YearAndMonth();

    [GeneratedRegex("^[0-9]{4}[-_][0-9]{1,2}$")]
    private static partial Regex ShortSpan();
}
