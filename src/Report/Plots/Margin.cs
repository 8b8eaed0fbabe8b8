using AtRisk.Aggregate;
using AtRisk.Analyze;
using AtRisk.Lexis;

namespace AtRisk.Report;

/// <summary>A variable laid along an axis: to scale when it is a time scale, and in equal steps otherwise. Empty levels at either end are left off.</summary>
internal sealed class Margin
{
    private readonly Variable variable;
    private readonly int[] places;
    private readonly double[] edges;

    public Margin(Variable variable, Vocabulary words)
    {
        this.variable = variable;
        Words = words.Variable(variable.Name);
        Heading = words.Heading(variable.Name);
        var used = new bool[variable.Labels.Count];
        foreach (var code in variable.Codes)
        {
            used[code] = true;
        }

        var first = Array.IndexOf(used, true);
        var last = Array.LastIndexOf(used, true);
        List<int> levels = [.. Enumerable.Range(first, last - first + 1)];
        var toScale =
            variable is { Kind: VariableKind.Age or VariableKind.Calendar or VariableKind.Scale, Bands: not null }
            && levels.Exists(level => double.IsFinite(variable.Bands[level].To - variable.Bands[level].From));
        if (variable.Bands is null && BandLabels.Parse(variable.Labels, LabelScale.Order) is var bands)
        {
            // Labels such as "<1" do not sort by themselves.
            levels = [.. levels.OrderBy(level => bands[level]?.From ?? double.PositiveInfinity)];
        }

        places = new int[used.Length];
        for (var place = 0; place < levels.Count; place++)
        {
            places[levels[place]] = place;
        }

        (edges, Ticks) = toScale
            ? ToScale([.. levels.Select(level => variable.Bands![level])], value => Tick(words, value))
            : InSteps([.. levels.Select(level => words.Level(LevelCombinations.Level(variable, level)))]);
    }

    public string Name => variable.Name;

    /// <summary>Its name inside a sentence.</summary>
    public string Words { get; }

    public string Heading { get; }

    public int Count => edges.Length - 1;

    /// <summary>Labels at shares of the axis.</summary>
    public IReadOnlyList<TickLabel> Ticks { get; }

    /// <summary>The place along the axis of a row of the table.</summary>
    public int PlaceOf(int row) => places[variable.Codes[row]];

    /// <summary>Where a place begins, as a share of the axis; <see cref="Count"/> gives 1.</summary>
    public double Edge(int place) => edges[place];

    private static (double[], TickLabel[]) InSteps(string[] labels) =>
        (
            [.. Enumerable.Range(0, labels.Length + 1).Select(k => (double)k / labels.Length)],
            [.. PlainText.ShortenedApart(labels, 14).Select((label, k) => new TickLabel((k + 0.5) / labels.Length, label))]
        );

    private static (double[], TickLabel[]) ToScale(Band[] bands, Func<double, string> label)
    {
        // An open band gets the usual width, and a catch-all such as 0 to 40 no more than twice that.
        List<double> widths = [.. bands.Select(band => band.To - band.From).Where(double.IsFinite).Order()];
        var usual = widths[(widths.Count - 1) / 2];
        double[] breaks = [bands[0].From, .. bands.Select(band => band.To)];
        var at = new double[breaks.Length];
        for (var k = 1; k < at.Length; k++)
        {
            var width = breaks[k] - breaks[k - 1];
            at[k] = at[k - 1] + (double.IsFinite(width) ? Math.Min(width, 2 * usual) : usual);
        }

        double[] shares = [.. at.Select(value => value / at[^1])];
        return (shares, [.. breaks.Select((value, k) => new TickLabel(shares[k], label(value)))]);
    }

    // Two decimals, or as many as tell one break from the next.
    private string Tick(Vocabulary words, double value)
    {
        var narrowest = variable.Bands!.Min(band => band.To - band.From);
        return double.IsInfinity(value) ? (value > 0 ? "∞" : "-∞")
            : words.Dated.Contains(Name) ? words.Value(Name, value)
            : Wording.Number(Math.Round(value, Math.Max(2, Digits.DecimalsFor(narrowest, 1))));
    }
}
