using AtRisk.Aggregate;
using AtRisk.Analyze;

namespace AtRisk.Report;

/// <summary>
/// Plots of the stratum table itself. They add it up over everything but age and one other axis, so that no stratum,
/// not even one that is a single person, can be told apart.
/// </summary>
internal sealed class CohortPlots(ReportContent content)
{
    private const int MostOutcomes = 4;
    private const int FewestRecords = 10;
    private const int MostLevels = 400;
    private const int MostCells = 20_000;

    private readonly StratumTable table = content.Data.Table;
    private readonly SmallCounts small = new(content.SuppressBelow);
    private readonly double per = content.Results.FirstOrDefault(result => result.Per > 1)?.Per ?? 1000;

    public bool TooFewPersons => table.Ticks is not null && content.Data.Ledger.Used < FewestRecords;

    private string Unit => $"per {Wording.Fixed(per)} person-years";

    public List<Plot> All()
    {
        var (upward, sideways) = Axes(table);
        if (upward is null)
        {
            return [];
        }

        var up = new Margin(upward, content.Words);
        var across = sideways is null || TooFewPersons ? null : new Margin(sideways, content.Words);
        across = across?.Count * up.Count <= MostCells ? across : null;
        var outcomes = Commonest(table, small);
        List<Plot> plots = [];
        if (across is not null)
        {
            plots.Add(PersonYears(across, up));
        }

        if (outcomes.Count > 0 && up.Count > 1)
        {
            plots.Add(RatesAlong(up, outcomes));
        }

        plots.AddRange(across is null ? [] : outcomes.Select(outcome => Rates(across, up, outcome)));
        return plots;
    }

    public static (Variable? Up, Variable? Across) Axes(StratumTable table) =>
        table.HasPersonTime && table.Rows > 0 ? LexisAxes.Of([.. table.Variables.Where(variable => variable.Labels.Count <= MostLevels)]) : default;

    // Outcomes with a small total are not ranked: their order would tell of their counts.
    public static List<OutcomeCounts> Commonest(StratumTable table, SmallCounts small)
    {
        var shown = table.Outcomes.Where(outcome => outcome.Events.Sum() is > 0 and var total && !small.Hides(total)).ToList();
        return shown.Count <= MostOutcomes ? shown : [.. shown.OrderByDescending(outcome => outcome.Events.Sum()).Take(MostOutcomes)];
    }

    private Plot PersonYears(Margin across, Margin up)
    {
        var years = Sum(across, up, row => table.PersonYears[row]);
        return new HeatMap(across, up, Colours.Blues) { ShowFigures = !small.IsOn }.Draw(
            [
                .. years.Select(time =>
                    time == 0 ? HeatMap.Empty
                    : time < small.Below ? HeatMap.Withheld
                    : time
                ),
            ],
            "person-years",
            $"Person-years by {up.Words} and {across.Words}",
            "Blank cells have no follow-up." + (small.IsOn ? $" Grey cells have under {Wording.Count(small.Below, "person-year")}." : "")
        );
    }

    private Plot Rates(Margin across, Margin up, OutcomeCounts outcome)
    {
        var own = table.For(outcome).PersonYears;
        var years = Sum(across, up, row => own[row]);
        var events = Sum(across, up, row => outcome.Events[row]);
        return new HeatMap(across, up, Colours.Oranges) { ShowFigures = !small.IsOn }.Draw(
            [
                .. years.Select(
                    (time, cell) =>
                        time == 0 ? HeatMap.Empty
                        : small.Hides((long)events[cell]) ? HeatMap.Withheld
                        : per * events[cell] / time
                ),
            ],
            $"rates-{outcome.Name}",
            $"Rate of {content.Words.Outcome(outcome.Name)} by {up.Words} and {across.Words}",
            $"Crude rates {Unit}. A cell with little follow-up can have an extreme rate by chance."
                + (small.IsOn ? $" Grey cells have fewer than {Wording.Count(small.Below, "event")}." : "")
        );
    }

    private Plot RatesAlong(Margin along, List<OutcomeCounts> outcomes)
    {
        var series = outcomes.ConvertAll(outcome => Whiskers(along, outcome));

        // The limits of a band with almost no follow-up must not squeeze the rest.
        var drawn = series.SelectMany(points => points.OfType<Whisker>()).Where(point => point.Estimate > 0).ToList();
        var rates = PlotAxis.Log(drawn.SelectMany(point => new[] { Math.Max(point.Lower!.Value, point.Estimate / 4), point.Upper!.Value }));
        var chart = new Chart(new(0, 1, IsLog: false, []), along.Heading, rates, $"Rate {Unit} (log scale)").Grid();
        TickLabels.Below(chart.Svg, chart.Bottom + 23, [.. along.Ticks.Select(tick => tick with { At = chart.X(tick.At) })]);
        for (var edge = 0; edge <= along.Count && along.Count <= 40; edge++)
        {
            chart.Svg.Add($"<path d='M{chart.X(along.Edge(edge))} {chart.Bottom}v5' stroke='{Colours.Rule}'/>");
        }

        var legend = PlainText.ShortenedApart(outcomes.ConvertAll(outcome => content.Words.OutcomeHeading(outcome.Name)), 26);
        for (var k = 0; k < series.Count; k++)
        {
            for (var place = 0; place < along.Count; place++)
            {
                var width = along.Edge(place + 1) - along.Edge(place);
                var shift = (k - ((series.Count - 1) / 2.0)) * Math.Min(0.018, width / (series.Count + 1));
                if (series[k][place] is { } point)
                {
                    chart.Add(along.Edge(place) + (width / 2) + shift, point, Colours.Series[k]);
                }
            }

            var x = 30 + (k % 2 * 205);
            var y = Chart.Height + 16 + (k / 2 * 18);
            chart.Svg.Add(
                $"<circle cx='{x}' cy='{y - 4}' r='4' fill='{Colours.Series[k]}'/><text x='{x + 10}' y='{y}' font-size='12'>{legend[k]}</text>"
            );
        }

        var caption =
            $"Crude rates with exact 95% limits{(table.Outcomes.Count > MostOutcomes ? ", for the commonest outcomes" : "")}. "
            + (series.Exists(points => points.Any(point => point?.Estimate == 0)) ? "A hollow point below the axis is a band with no events." : "")
            + (small.IsOn ? $" Bands with fewer than {Wording.Count(small.Below, "event")} are left out, with any that would give one away." : "");
        return chart.ToPlot($"rates-by-{along.Name}", $"Rates by {along.Words}", caption) with { Height = Chart.Height + 50 };
    }

    private Whisker?[] Whiskers(Margin along, OutcomeCounts outcome)
    {
        var (codes, own) = (table.FindVariable(along.Name)!.Codes, table.For(outcome).PersonYears);
        var bands = content.Withheld.Where(count => count.Outcome == outcome.Name && count.Kind == MarginKind.Band);
        var withheld = bands.Select(band => band.Code).ToHashSet();
        var years = Sum(null, along, row => withheld.Contains(codes[row]) ? 0 : own[row]);
        return [.. Sum(null, along, row => outcome.Events[row]).Select((count, place) => Rate((long)count, years[place]))];
    }

    private Whisker? Rate(long events, double years)
    {
        if (years <= 0 || small.Hides(events))
        {
            return null;
        }

        var tail = Confidence.Default.Tail;
        return new(
            per * events / years,
            events == 0 ? 0 : per * GammaDistribution.Quantile(tail, events) / years,
            per * GammaDistribution.UpperQuantile(tail, events + 1) / years
        );
    }

    private double[] Sum(Margin? across, Margin up, Func<int, double> figure)
    {
        var columns = across?.Count ?? 1;
        var sums = new double[columns * up.Count];
        for (var row = 0; row < table.Rows; row++)
        {
            sums[(up.PlaceOf(row) * columns) + (across?.PlaceOf(row) ?? 0)] += figure(row);
        }

        return sums;
    }
}
