using System.Globalization;
using System.Text.RegularExpressions;

namespace AtRisk.Lexis;

/// <summary>What the labels of a column measure, which settles what they leave unsaid.</summary>
internal enum LabelScale
{
    /// <summary>Years since an origin. The last of a column of lower bounds has no end.</summary>
    Ages,

    /// <summary>Calendar years. The last of a column of lower bounds is as wide as the one before.</summary>
    Periods,

    /// <summary>Periods if they look like years, and ages otherwise.</summary>
    Values,

    /// <summary>Anything, read only for its order and size: so a unit may follow, and either end may be the closed one.</summary>
    Order,
}

/// <summary>The one reader of bands as tables label them: <c>40-49</c>, <c>85+</c>, <c>&lt; 1 year</c>, <c>[15,20)</c>, or lower bounds.</summary>
internal static partial class BandLabels
{
    // Age groups are numbered up to 24 at most; 99 and above stand for unknown.
    private const int LastGroupNumber = 25;
    private const int FirstUnknownCode = 99;

    // Longer words come first, since the shorter are parts of them.
    private static readonly (string Word, string Meaning)[] Words =
    [
        ("YEARS", ""),
        ("YEAR", ""),
        ("YRS", ""),
        ("AGED", ""),
        ("AGES", ""),
        ("AGE", ""),
        ("ANDOVER", "+"),
        ("&OVER", "+"),
        ("OROVER", "+"),
        ("ANDOLDER", "+"),
        ("OROLDER", "+"),
        ("ANDABOVE", "+"),
        ("ORMORE", "+"),
        ("PLUS", "+"),
        ("UNDER", "<"),
        ("LESSTHAN", "<"),
        ("OVER", ">"),
        ("Y_LT", "<"),
        ("Y_GE", ">="),
        ("Y", ""),
        ("TO", "-"),
        ("\u2013", "-"),
        ("\u2014", "-"),
        ("\u2010", "-"),
        ("\u2011", "-"),
        ("\u2212", "-"),
        ("\u00A0", ""),
        ("_", "-"),
        ("\u2265", ">="),
        ("\u2264", "<="),
    ];

    private enum Form
    {
        /// <summary>Both bounds are as written.</summary>
        Interval,

        /// <summary><c>40-49</c>: the last value may or may not be included.</summary>
        Range,

        /// <summary><c>&gt;84</c>: whatever follows the band that ends with this value.</summary>
        Above,
        Single,
    }

    /// <summary>What to say, after the name of a column, when it <see cref="LookNumbered"/>.</summary>
    public static Fault NumberedFault { get; } =
        new(
            "looks like the numbers of age groups, not like ages",
            "Look the codes up in the file's documentation, and give codes.VARIABLE beside file: \"five-year\" if 1 is 0-4, \"seer\" if 0 is under 1 and 1 is 1-4, "
                + "or a table of your own. If they are ages already, write the last as a band: 18+, or 18-18."
        );

    /// <summary>The band of each label; null for one that is no band, such as "Total".</summary>
    /// <param name="labels">The distinct labels of one column, in any order. They are read together: <c>40-45</c> ends at 45 beside <c>45-50</c>, and at 46 otherwise.</param>
    /// <param name="scale">What they measure.</param>
    public static Band?[] Parse(IReadOnlyList<string> labels, LabelScale scale)
    {
        var parts = (scale == LabelScale.Order ? ForOrder(labels) : labels).Select(Read).ToList();
        var areYears = scale == LabelScale.Periods || (scale == LabelScale.Values && parts.Exists(label => label?.From > 1000));
        var column = new Column([.. parts.OfType<Label>()], openTop: !areYears);
        return [.. parts.Select(label => label is null ? (Band?)null : column.Resolve(label))];
    }

    /// <summary>Whether labels of ages run 1, 2, 3 and stop early, as the numbers of age groups do.</summary>
    public static bool LookNumbered(IEnumerable<string> labels)
    {
        var read = labels.Select(Read).OfType<Label>().ToList();
        var numbers = read.Select(label => label.From).Where(number => number < FirstUnknownCode).Distinct().Order().ToList();
        var steps = numbers.Zip(numbers.Skip(1), (a, b) => b - a).ToList();
        return read.TrueForAll(label => label.Form == Form.Single)
            && numbers is [_, .., <= LastGroupNumber]
            && steps.Count(step => step == 1) * 2 > steps.Count;
    }

    /// <summary>For each gap in a column of evenly spaced lower bounds, what it does, as the end of a sentence.</summary>
    /// <param name="labels">The column.</param>
    /// <param name="breaks">If given, only a gap that one of these falls in matters.</param>
    public static IEnumerable<string> SkippedBounds(IReadOnlyList<string> labels, IEnumerable<double>? breaks = null)
    {
        var bounds = labels.Select(Read).Where(label => label?.Form == Form.Single).Select(label => label!.From).Distinct().Order().ToList();
        var widths = bounds.Zip(bounds.Skip(1), (a, b) => b - a).ToList();
        for (var k = 0; k < widths.Count; k++)
        {
            // The widths on either side; at an end of the column, the two next to it.
            var (one, other) = k == 0 ? (1, 2) : k == widths.Count - 1 ? (k - 1, k - 2) : (k - 1, k + 1);
            var usual = widths.ElementAtOrDefault(one);

            // A first band from 0 is often a catch-all.
            var isGap = usual > 0 && usual == widths.ElementAtOrDefault(other) && widths[k] >= 2 * usual && (k > 0 || bounds[0] > 0);
            if (isGap && breaks?.Any(at => at > bounds[k] && at < bounds[k + 1]) != false)
            {
                var band = new Band(bounds[k], bounds[k + 1]).Label();
                yield return $"the lower bounds skip {Wording.Number(bounds[k] + usual)}, so {Wording.Number(bounds[k])} stands for all of {band}";
            }
        }
    }

    /// <summary>Whether a label says that its figures are for only part of the year: "2024 (provisional and partial)".</summary>
    public static bool IsPartYear(string label) => PartYear().IsMatch(label);

    /// <summary>Whether the label is a bare number or date, which may be a lower bound or merely a code.</summary>
    public static bool IsBound(string label) => Read(label)?.Form == Form.Single;

    // "<10 mSv" and R's "(0.5,1e+03]" become labels that the strict reading takes.
    private static IEnumerable<string> ForOrder(IReadOnlyList<string> labels)
    {
        var unit = labels
            .Where(label => Read(label) is null)
            .Select(label => Unit().Match(label).Value)
            .Where(found => found.Length > 0)
            .MinBy(found => found.Length);

        // Bands in two units, such as months and years, cannot be compared by their numbers.
        unit = labels.Any(label => Read(label) is not null && Unit().Match(label).Value is ['y' or 'Y', ..]) ? null : unit;
        return labels
            .Select(label =>
                unit is null || Read(label) is not null ? label : Regex.Replace(label, Regex.Escape(unit) + "s?", "", RegexOptions.IgnoreCase).Trim()
            )
            .Select(label => label is ['(' or '[', .. var inner, ']'] && (label[0] == '(' || labels.Any(IsRightClosed)) ? $"[{inner})" : label);

        static bool IsRightClosed(string label) => label is ['(', .., ']'];
    }

    [GeneratedRegex(@"(?<=\d[+\])]?\s*)(?!e[+-]?\d|to\b)[\p{L}%]\S*", RegexOptions.IgnoreCase)]
    private static partial Regex Unit();

    [GeneratedRegex(@"\b(?:partial|incomplete|ytd|to date)\b", RegexOptions.IgnoreCase)]
    private static partial Regex PartYear();

    private static Label? Read(string label)
    {
        if (DateOnly.TryParseExact(label, "yyyy-MM-dd", CultureInfo.InvariantCulture, DateTimeStyles.None, out var date))
        {
            var year = Days.ToYear(Days.Of(date));
            return Of(Form.Single, year, year);
        }

        var text = WithoutRemark(label).ToUpperInvariant().Replace(" ", "", StringComparison.Ordinal);
        foreach (var (word, meaning) in Words)
        {
            text = text.Replace(word, meaning, StringComparison.Ordinal);
        }

        return text switch
        {
            ['[' or '(', .. var inner, ')'] when inner.Split(',', ';') is [var from, var to] => Of(Form.Interval, Bound(from), Bound(to)),
            ['[', .. var inner, ']'] when inner.Split(',', ';') is [var from, var to] => Range(Number(from), to),
            [.. var from, '+'] => Of(Form.Interval, Number(from), double.PositiveInfinity),
            ['>', '=', .. var from] => Of(Form.Interval, Number(from), double.PositiveInfinity),
            ['>', .. var from] => Of(Form.Above, Number(from), double.PositiveInfinity),
            ['<', '=', .. var to] => Range(Bottom(Number(to)), to),
            ['<', .. var to] => Of(Form.Interval, Bottom(Number(to)), Number(to)),
            _ when Number(text) is { } bound => label.Contains("year", StringComparison.OrdinalIgnoreCase)
                ? Range(bound, text)
                : Of(Form.Single, bound, bound),
            _ when text.Split('-') is [var from, ['<', .. var to]] => Of(Form.Interval, Number(from), Number(to)),
            _ when text.Split('-') is [var from, ""] => Of(Form.Interval, Number(from), double.PositiveInfinity),
            _ when text.Split('-') is [var from, var to] => Range(Number(from), to),
            _ => null,
        };
    }

    // "2022 (provisional)".
    private static string WithoutRemark(string label) =>
        label.IndexOf('(', StringComparison.Ordinal) is > 0 and var at && label[^1] == ')' && !label[at..].Any(char.IsAsciiDigit)
            ? label[..at]
            : label;

    // Ages start at 0; calendar years have no start.
    private static double Bottom(double? top) => top is > 1000 or <= 0 ? double.NegativeInfinity : 0;

    private static Label? Range(double? from, string last)
    {
        var to = Number(last);
        if (from >= 1000 && to < 100)
        {
            // 1950-54, 1995-04 and 1950-4.
            var cycle = last.Length == 1 ? 10 : 100;
            to = from + ((to - (from % cycle) + cycle) % cycle);
        }

        var decimals = last.IndexOf('.', StringComparison.Ordinal) is >= 0 and var point ? Math.Min(last.Length - point - 1, 15) : 0;
        return Of(Form.Range, from, to) is { } range ? range with { Next = Math.Round(range.To + Math.Pow(10, -decimals), decimals) } : null;
    }

    private static Label? Of(Form form, double? from, double? to) => from <= to ? new(form, from.Value, to.Value) : null;

    // R writes the bounds of its intervals as 1e+03.
    private static double? Bound(string text) =>
        Number(text) ?? (double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) ? value : null);

    private static double? Number(string text) =>
        text switch
        {
            "INF" or "+INF" => double.PositiveInfinity,
            "-INF" => double.NegativeInfinity,
            _ => double.TryParse(text, NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out var value)
            && double.IsFinite(value)
                ? value
                : null,
        };

    private sealed record Label(Form Form, double From, double To)
    {
        /// <summary>Where a range ends if its last value is included: 50 for <c>40-49</c>, 5 for <c>1-4.9</c>.</summary>
        public double Next { get; init; }
    }

    /// <summary>The labels of a column, each of which is read by its neighbours.</summary>
    private sealed class Column
    {
        private readonly List<double> starts;
        private readonly List<Label> ranges;
        private readonly bool openTop;

        // How many more of the ranges run up to the next band (40-44, 45-49) than share an end with it (40-45, 45-50).
        private readonly int inclusiveVotes;

        public Column(List<Label> labels, bool openTop)
        {
            starts = [.. labels.Where(label => label.Form != Form.Above).Select(label => label.From).Distinct().Order()];
            ranges = [.. labels.Where(label => label.Form == Form.Range)];
            this.openTop = openTop && labels.All(label => label.Form == Form.Single);
            inclusiveVotes = ranges.Sum(Vote);
        }

        public Band Resolve(Label label) =>
            label.Form switch
            {
                Form.Interval => new(label.From, label.To),
                Form.Range => new(label.From, End(label)),
                Form.Above => new(ranges.Find(range => range.To == label.From) is { } below ? End(below) : label.From, label.To),

                // CDC WONDER's code for "under 1 year" is 1, beside 1-4.
                _ when label.From == 1 && starts[0] == 1 && ranges.Exists(range => range.From == 1) => new(0, 1),
                _ when ranges.Count > 0 => new(label.From, label.From + 1),
                _ => new(label.From, EndOfBound(label.From)),
            };

        private int Vote(Label range) => (Starts(range.Next) ? 1 : 0) - (range.To > range.From && Starts(range.To) ? 1 : 0);

        private bool Starts(double value) => starts.BinarySearch(value) >= 0;

        private double End(Label range)
        {
            var vote = Vote(range) is not 0 and var own ? own : inclusiveVotes;
            return vote > 0 || range.From == range.To || (vote == 0 && double.IsInteger(range.To)) ? range.Next : range.To;
        }

        private double EndOfBound(double from)
        {
            var k = starts.BinarySearch(from);
            return k + 1 < starts.Count ? starts[k + 1]
                : openTop ? double.PositiveInfinity
                : from + (k > 0 && double.IsFinite(starts[k - 1]) ? from - starts[k - 1] : 1);
        }
    }
}
