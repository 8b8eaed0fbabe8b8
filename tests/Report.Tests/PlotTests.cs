using System.Xml.Linq;
using AtRisk.Analyze;
using CsCheck;

namespace AtRisk.Report.Tests;

public sealed class PlotTests
{
    private static readonly PlotAxis Decades = new(0.1, 10, IsLog: true, [0.1, 1, 10]);

    [Fact]
    public void Equal_ratios_are_equal_distances()
    {
        var (line, point) = Drawn(new(1, 0.5, 2));

        // 200 units hold two decades, so a doubling is 100 log10(2) = 30.1.
        Assert.Equal("M69.9 0H130.1", line);
        Assert.Equal(("100", Colours.Blue), (point.Attribute("cx")!.Value, point.Attribute("fill")!.Value));
    }

    [Fact]
    public void A_zero_count_is_a_hollow_point_off_the_log_axis_with_an_arrow()
    {
        var (line, point) = Drawn(new(0, 0, 1));

        Assert.StartsWith("M0 0H100M6 ", line);
        Assert.True((double)point.Attribute("cx")! < 0);
        Assert.Equal("#fff", point.Attribute("fill")!.Value);
    }

    [Theory]
    [InlineData(double.PositiveInfinity)]
    [InlineData(500.0)]
    [InlineData(null)]
    public void A_limit_that_is_open_missing_or_off_the_axis_ends_in_an_arrow(double? upper) =>
        Assert.StartsWith("M100 0H200M194 ", Drawn(new(2, 1, upper)).Line);

    [Fact]
    public void An_axis_holds_its_values_with_few_ticks() =>
        Gen.Select(Gen.Double[-20, 20], Gen.Double[-20, 20], Gen.Bool)
            .Sample(
                (a, b, negative) =>
                {
                    double[] values = [Math.Pow(10, a), Math.Pow(10, b)];
                    double[] signed = [negative ? -values[0] : values[0], values[1]];
                    var (log, linear) = (PlotAxis.Log(values), PlotAxis.Linear(signed));
                    Assert.All(values, value => Assert.InRange(log.FreeShare(value), -1e-6, 1 + 1e-6));
                    Assert.All(signed, value => Assert.InRange(linear.FreeShare(value), -1e-6, 1 + 1e-6));
                    Assert.InRange(log.Ticks.Count, 2, 8);
                    Assert.InRange(linear.Ticks.Count, 2, 9);
                },
                seed: "0000000000001",
                iter: 2000,
                threads: 1
            );

    [Fact]
    public void The_heat_maps_carry_person_years_and_rates_of_each_cell()
    {
        var plots = PlotFiles.Of(Made.Content()).ToDictionary();

        Assert.Equal(["1,000", "2,000", "4,000", "500"], Made.Texts(plots["person-years.svg"]).Skip(1).Take(4));

        // 17/1000, 3/2000, 62/4000 and 0/500, per 1,000.
        Assert.Equal(["17", "1.5", "16", "0"], Made.Texts(plots["rates-lung.svg"]).Skip(1).Take(4));
    }

    [Fact]
    public void Every_plot_is_well_formed_and_finite_whatever_the_figures_and_names()
    {
        DosePoint[] points = [new(0, 1, null, null, 9), new(5, 0, 0, double.PositiveInfinity, 0), new(9, double.PositiveInfinity, 2, null, 4)];
        var result = Made.Result(Made.Smr(Made.Hostile, 0, 0, 0, double.PositiveInfinity)) with
        {
            Name = "../" + Made.Hostile,
            Curves = [new(Made.Hostile, Made.Hostile, Measures.RateRatio, points, points)],
            LagProfiles =
            [
                new("a", Made.Hostile, Made.Hostile, Measures.ExcessRelativeRate, [new(5, 0, null, 1, -3), new(10, null, null, null, null)]),
            ],
            Residuals = [new("a", [0, 0], [0, double.NaN])],
        };

        var plots = PlotFiles.Of(Made.Content(result, result) with { Data = Made.Table(Made.Hostile) }).ToList();

        Assert.Equal(4 + (2 * 5), plots.DistinctBy(plot => plot.Name.ToUpperInvariant()).Count());
        Assert.All(plots, plot =>
        {
            Assert.Matches(@"^[\w-]+\.svg$", plot.Name);
            Assert.Empty(Made.Elements(plot.Svg, "script"));
            Assert.DoesNotMatch("NaN|Infinity", plot.Svg);
        });
    }

    [Fact]
    public void A_life_line_names_each_cut_and_event_in_order()
    {
        LifeSegment[] segments =
        [
            new(1955.5, 45, 1960, 49.5, "period reaches 1960"),
            new(1960, 49.5, 1960.5, 50, "age reaches 50"),
            new(1962, 51.5, 1963, 52.5, "<exit>"),
        ];

        var svg = LifeLinePlot.Svg(new("Person 7", segments, [new(1963, 52.5, "lung")], [1950, 1960, 1970], [40, 50, 60, double.PositiveInfinity]));

        Assert.Equal(
            ["entry", "period reaches 1960", "age reaches 50", "entry", "<exit>", "event: lung"],
            Made.Texts(svg).SkipWhile(text => text != "entry").Take(6)
        );
        Assert.Superset(new HashSet<string> { "1950", "1970", "40", "60" }, Made.Texts(svg).ToHashSet());
    }

    [Fact]
    public void A_life_line_with_no_time_is_still_drawn() =>
        Assert.DoesNotContain(
            "NaN",
            LifeLinePlot.Svg(new("Person 7", [new(1960, 50, 1960, 50, "exit")], [], [1960], [50])) + LifeLinePlot.Svg(new("Nobody", [], [], [], []))
        );

    private static (string Line, XElement Point) Drawn(Whisker whisker)
    {
        var svg = new Markup();
        whisker.Draw(svg, Decades, 200, Colours.Blue);
        var group = XElement.Parse($"<g>{svg}</g>");
        return (group.Element("path")!.Attribute("d")!.Value, group.Element("circle")!);
    }
}
