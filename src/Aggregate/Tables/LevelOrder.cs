using System.Globalization;
using System.Text.RegularExpressions;
using AtRisk.Lexis;

namespace AtRisk.Aggregate;

/// <summary>The order of a variable's levels: as a table lists them, and as a trend ranks them.</summary>
internal static partial class LevelOrder
{
    private static readonly string[] Lowest = ["none", "never", "unexposed"];
    private static readonly string[] Roman = ["0", "I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X"];

    /// <summary>The levels of grouped data: as bands when every label is one, and otherwise by their codes.</summary>
    public static List<string> OfGrouped(IReadOnlyList<string> labels, StoredCodes? codes = null)
    {
        var bands = BandsOf(labels);
        var from = labels.Select((label, k) => (Label: label, From: bands is null ? 0 : bands[k]?.From ?? double.PositiveInfinity));
        return [.. from.OrderBy(level => level.From).ThenBy(level => level.Label, codes ?? StoredCodes.None).Select(level => level.Label)];
    }

    /// <summary>The variable with some levels first, in the order given. A category's gap stays first unless it is among them, and the missing level last.</summary>
    public static Variable Arrange(Variable variable, IReadOnlyList<string> first)
    {
        if (first.Count == 0 || variable.Bands is not null)
        {
            return variable;
        }

        var ranks = first.Select(Codes.Key).Index().DistinctBy(level => level.Item).ToDictionary(level => level.Item, level => level.Index);
        var spelt = first
            .Select(label => label.Trim())
            .Index()
            .DistinctBy(level => level.Item)
            .ToDictionary(level => level.Item, level => level.Index);

        // As spelt before as a code, since 01 and 1 may both be levels.
        int RankOf(int level) =>
            variable.Labels[level] is not Variable.MissingLabel and var label
            && (spelt.TryGetValue(label, out var rank) || ranks.TryGetValue(Codes.Key(label), out rank))
                ? rank
            : level == 0 && variable.Kind == VariableKind.Category ? -1
            : first.Count;
        var order = Enumerable.Range(0, variable.Labels.Count).OrderBy(RankOf).ToArray();
        var places = Enumerable.Range(0, order.Length).OrderBy(place => order[place]).ToArray();
        return variable with
        {
            Labels = Array.ConvertAll(order, level => variable.Labels[level]),
            Persons = variable.Persons is { } persons ? Array.ConvertAll(order, level => persons[level]) : null,
            Codes = Array.ConvertAll(variable.Codes, level => places[level]),
        };
    }

    /// <summary>The band of each level, and null for the missing one. Null unless every other level is a band.</summary>
    public static Band?[]? BandsOf(Variable variable) =>
        variable.Bands is { } bands ? [.. bands.Select(band => double.IsNaN(band.From) ? (Band?)null : band)] : BandsOf(variable.Labels);

    /// <summary>
    /// The levels other than the missing one, lowest first; null when their labels show no order. An order is shown by bands,
    /// or by a number, a Roman numeral or a letter in labels that are otherwise alike; failing that, by the codes of value
    /// labels, as long as the table keeps to them; never by the alphabet of whole words.
    /// </summary>
    public static List<int>? Ascending(Variable variable)
    {
        var known = Enumerable.Range(0, variable.Labels.Count).Where(k => variable.Labels[k] != Variable.MissingLabel).ToList();
        if (variable.Bands is not null)
        {
            return known;
        }

        var lowest = known.FindAll(k => Lowest.Contains(variable.Labels[k], StringComparer.OrdinalIgnoreCase));
        var rest = known.Except(lowest).ToList();
        var labels = rest.ConvertAll(k => variable.Labels[k]);
        return lowest.Count < 2 && Positions(labels) is { } positions && positions.Distinct().Count() == labels.Count
            ? [.. lowest, .. rest.Zip(positions).OrderBy(level => level.Second).Select(level => level.First)]
            : FollowCodes(variable.StoredCodes, known.ConvertAll(k => variable.Labels[k])) ? known
            : null;
    }

    /// <summary>Why scores in a list cannot be meant as they are paired: they rise down the table, whose levels do not. Null if they can.</summary>
    public static string? DoubtAboutScores(Variable variable, IReadOnlyList<double> scores) =>
        Ascending(variable) is { } ascending
        && !ascending.SequenceEqual(ascending.Order())
        && scores.Zip(scores.Skip(1)).All(pair => pair.First < pair.Second)
            ? $"the scores rise, but the table lists {variable.Name} as {Wording.List(variable.Labels)}; give the scores in that order"
        : AreByAlphabet(variable, scores)
            ? $"the scores suit the alphabet, but the table lists {variable.Name} by its codes, as {Wording.List(variable.Labels)}; give the scores in that order"
        : null;

    // They would follow the codes of value labels if they were dealt out by the alphabet, and as they stand they do not.
    private static bool AreByAlphabet(Variable variable, IReadOnlyList<double> scores)
    {
        static bool IsSorted(IEnumerable<double> values) => values.SequenceEqual(values.Order()) || values.SequenceEqual(values.OrderDescending());
        var labels = variable.Labels.Where(label => label != Variable.MissingLabel).ToList();
        var alphabet = labels.Order(StoredCodes.None).ToList();
        return FollowCodes(variable.StoredCodes, labels) && !IsSorted(scores) && IsSorted(labels.Select(label => scores[alphabet.IndexOf(label)]));
    }

    private static bool FollowCodes(StoredCodes codes, List<string> labels) => labels.Exists(codes.Has) && labels.SequenceEqual(labels.Order(codes));

    private static Band?[]? BandsOf(IReadOnlyList<string> labels)
    {
        var bands = BandLabels.Parse(labels, LabelScale.Order);
        return labels.Where((label, k) => bands[k] is null && label != Variable.MissingLabel).Any() ? null : bands;
    }

    private static List<(double From, double To)>? Positions(List<string> labels)
    {
        // The 0 beside 0-10 is the band of exactly 0, and comes first.
        if (BandsOf(labels) is { } bands)
        {
            return [.. bands.Select((band, k) => (band!.Value.From, BandLabels.IsBound(labels[k]) ? band.Value.From : band.Value.To))];
        }

        var numbered = labels.ConvertAll(label => Numbered().Match(label));
        if (numbered.TrueForAll(match => match.Success))
        {
            return [.. numbered.Select(match => (double.Parse(match.Value, CultureInfo.InvariantCulture), 0.0))];
        }

        var marks = labels.ConvertAll(label => Marked().Match(label.ToUpperInvariant()));
        if (!marks.TrueForAll(match => match.Success) || marks.DistinctBy(match => match.Groups["stem"].Value).Count() > 1)
        {
            return null;
        }

        var texts = marks.ConvertAll(match => match.Groups["mark"].Value);
        var values =
            texts.TrueForAll(text => text.All(char.IsAsciiDigit)) ? texts.ConvertAll(text => double.Parse(text, CultureInfo.InvariantCulture))
            : texts.TrueForAll(Roman.Contains) ? texts.ConvertAll(text => (double)Array.IndexOf(Roman, text))
            : texts.TrueForAll(text => text.Length == 1 && text[0] - 'A' < texts.Count + 1) ? texts.ConvertAll(text => (double)text[0])
            : null;
        return values?.ConvertAll(value => (value, 0.0));
    }

    // "1 low", "2: medium", "3. high", but not "6 months".
    [GeneratedRegex(@"^[0-9]+(?=\s*[.:)=_-]?\s*(?!day|week|month|year|hour|yr)\p{L}{3})", RegexOptions.IgnoreCase)]
    private static partial Regex Numbered();

    // "Q1", "stage III", "group B".
    [GeneratedRegex(@"^(?:(?<stem>[^0-9<>]*?)(?<mark>[0-9]+)|(?<stem>(?:.*[ _-])?)(?<mark>[A-Z]+))$")]
    private static partial Regex Marked();
}
