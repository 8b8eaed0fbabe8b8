using System.Text;
using AtRisk.Ingest;
using AtRisk.Lexis;

namespace AtRisk.Pipeline;

/// <summary>What the first rows of a file show of one column.</summary>
internal sealed class SampledColumn
{
    /// <summary>The most values that a column can have and still be taken for a category.</summary>
    public const int FewValues = 12;

    // A few stray values must not hide what a column is.
    private const double Nearly = 0.9;

    private readonly string[] words;

    /// <summary>Sums up a column from each row's value, which is empty when missing.</summary>
    public SampledColumn(string name, IReadOnlyList<string> rows)
    {
        Name = name;
        Texts = rows;
        ByRow =
        [
            .. rows.Select(value =>
                value.Length == 0 ? double.NaN
                : DateText.Split(Encoding.UTF8.GetBytes(value)) is var date && IsDate(date) ? date.Year
                : Number(value)
            ),
        ];
        words = UsualNames.Words(name);
        List<string> filled = [.. rows.Where(value => value.Length > 0)];
        Values = [.. filled.Distinct()];
        HasGaps = filled.Count < rows.Count;
        IsUnique = Values.Count == filled.Count;
        Numbers = [.. filled.Select(Number).Where(double.IsFinite).Order()];
        IsNumeric = Numbers.Count > 0 && Numbers.Count >= Nearly * filled.Count;

        List<double> years =
        [
            .. filled.Select(value => DateText.Split(Encoding.UTF8.GetBytes(value))).Where(IsDate).Select(date => (double)date.Year).Order(),
        ];
        HoldsDates = years.Count > 0 && years.Count >= Nearly * filled.Count;
        HoldsYears = IsNumeric && !HoldsDates && Numbers[0] >= 1700 && Numbers[^1] < 2200;
        TypicalYear =
            HoldsDates ? years[years.Count / 2]
            : HoldsYears ? Numbers[Numbers.Count / 2]
            : double.NaN;
    }

    public string Name { get; }

    /// <summary>Each row's value.</summary>
    public IReadOnlyList<string> Texts { get; }

    /// <summary>The distinct values, in the order met.</summary>
    public IReadOnlyList<string> Values { get; }

    /// <summary>The rows' values that are numbers, ascending.</summary>
    public IReadOnlyList<double> Numbers { get; }

    /// <summary>Each row's number, or the year of its date; NaN for neither.</summary>
    public double[] ByRow { get; }

    /// <summary>0 when there are no numbers.</summary>
    public double Largest => Numbers is [.., var last] ? last : 0;

    public bool HasGaps { get; }

    public bool IsUnique { get; }

    public bool IsNumeric { get; }

    public bool HoldsDates { get; }

    /// <summary>Whether the values look like calendar years, whole or decimal.</summary>
    public bool HoldsYears { get; }

    public double TypicalYear { get; }

    public bool IsCategory => Values.Count is > 0 and <= FewValues && !HoldsDates;

    public bool IsFlag => Values.Order().ToList() is ["0", "1"];

    /// <summary>Whether the values look like ICD-10 codes, of more than one kind.</summary>
    public bool HoldsIcd =>
        Values.Count > 1 && Values.All(value => value is [>= 'A' and <= 'Z', >= '0' and <= '9', >= '0' and <= '9', ..] && value.Length <= 8);

    public bool HoldsAges => IsNumeric && Numbers[0] >= 0 && Numbers[^1] <= 130;

    /// <summary>The name without the digits that end it; null when there are none, or nothing else.</summary>
    public string? Stem => Name.TrimEnd("0123456789".ToCharArray()) is { Length: > 0 } stem && stem != Name ? stem : null;

    /// <summary>The name's words as a study key.</summary>
    public string Key => string.Join('_', words);

    public string ValuesInWords => Wording.List([.. Values.Order(NaturalOrder.Instance)]);

    /// <summary>How surely the name is one of these, from 0 down; null when it is not. A whole name beats one word of it.</summary>
    public int? Rank(IReadOnlyList<string> names)
    {
        var whole = string.Concat(words);
        for (var k = 0; k < 2 * names.Count; k++)
        {
            if (k < names.Count ? names[k] == whole : names[k - names.Count] is { Length: > 1 } name && words.Contains(name))
            {
                return k;
            }
        }

        return null;
    }

    public bool IsNamed(IReadOnlyList<string> names) => Rank(names) is not null;

    /// <summary>Whether it is so named with no word that could change the meaning, as "smoking" does in <c>smoking_status</c>.</summary>
    /// <param name="names">As for <see cref="IsNamed"/>.</param>
    /// <param name="harmless">The other words that it may have.</param>
    public bool IsPlainly(IReadOnlyList<string> names, IReadOnlyList<string> harmless) =>
        Rank(names) is { } rank
        && (rank < names.Count || words.All(word => names.Contains(word) || harmless.Contains(word) || word.All(char.IsAsciiDigit)));

    /// <summary>Whether nearly every row that has both has this one no greater.</summary>
    public bool Precedes(SampledColumn other) =>
        ByRow.Zip(other.ByRow).Where(pair => !double.IsNaN(pair.First + pair.Second)).ToList() is var pairs
        && pairs.Count(pair => pair.First <= pair.Second) >= Nearly * pairs.Count;

    private static bool IsDate(DateParts date) =>
        date
            is { Shape: DateShape.Plain or DateShape.YearLast, First: >= 1 and <= 31, Second: >= 1 and <= 31 }
                and ({ ShortYear: true } or { Year: (>= 1700 and < 2200) or 9999 })
        && Math.Min(date.First, date.Second) <= 12;

    private static double Number(string text)
    {
        var bytes = Encoding.UTF8.GetBytes(text);
        return NumberText.TryParse(bytes, (byte)'.', out var value, out _) || NumberText.TryParse(bytes, (byte)',', out value, out _)
            ? value
            : double.NaN;
    }
}
