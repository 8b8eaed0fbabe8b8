namespace AtRisk.Lexis.Tests;

/// <summary>Every metric against its definition, evaluated from the spells at single instants with none of the splitter's machinery.</summary>
public sealed class MetricTests
{
    private const double Year = 525_960;

    private static readonly Timekeeping Time = new(Clock.Dates, new());

    public static TheoryData<string, string, bool, double, double?> Rules
    {
        get
        {
            var rules = new TheoryData<string, string, bool, double, double?>();
            foreach (var metric in Metrics.All.Select(metric => metric.Key))
            {
                rules.Add(metric, nameof(Overlap.Error), false, 0, null);
                rules.Add(metric, nameof(Overlap.Sum), true, 2.5, null);
                rules.Add(metric, nameof(Overlap.Max), false, 10, null);
            }

            rules.Add("cumulative", nameof(Overlap.Error), false, 0, 4);
            rules.Add("cumulative", nameof(Overlap.Sum), true, 5, 10);
            rules.Add("duration", nameof(Overlap.Max), false, 1, 4);
            return rules;
        }
    }

    [Theory]
    [MemberData(nameof(Rules))]
    public void Each_segment_lies_in_the_band_and_has_the_mean_that_the_definition_gives(
        string metric,
        string overlap,
        bool amounts,
        double lag,
        double? window
    )
    {
        var (rule, breaks, persons) = Case(metric, overlap, amounts, lag, window);
        var grid = new Grid(Time, [], [new(rule, breaks)]);
        var (walk, lines, slots, fallen) = (new ScalarWalk(grid), Draw.Lines(persons, grid), new HashSet<int>(), false);
        for (var line = 0; line < persons.Length; line++)
        {
            var previous = -1;
            foreach (var segment in walk.Walk(lines, line).ToArray().Where(segment => segment.Ticks > 2))
            {
                // A tick in from each end, since a crossing is rounded to the nearest; then at a prime number of steps between, which misses the lone instants at which a peak touches a break.
                var values = Enumerable
                    .Range(0, 102)
                    .Select(k => Value(rule, persons[line].Spells, segment.From + 1 + ((segment.Ticks - 2) * (k / 101.0))))
                    .ToList();
                Assert.All(values, value => Assert.Equal(SlotOf(breaks, value), segment.Cell));
                if (double.IsFinite(values[0]))
                {
                    var allowed = 1e-9 + (0.03 * (values.Max() - values.Min()));
                    Assert.InRange(walk.Trajectories[0].Integral(segment.From, segment.To) / segment.Ticks, values.Min() - 0.02, values.Max() + 0.02);
                    Assert.Equal(
                        values.Average(),
                        walk.Trajectories[0].Integral(segment.From + 1, segment.To - 1) / (segment.Ticks - 2),
                        allowed + (0.005 * values.Max())
                    );
                }

                (fallen, previous) = (fallen || segment.Cell < previous, segment.Cell);
                slots.Add(segment.Cell);
            }
        }

        Assert.True(slots.Count >= 4, "too few bands were reached to test anything");
        Assert.Equal(window is not null || rule.Metric is CurrentLevel or AverageLevel or TimeSinceLast, fallen);
    }

    [Theory]
    [MemberData(nameof(Rules))]
    public void The_vector_walk_follows_several_histories_as_the_scalar_walk_does(
        string metric,
        string overlap,
        bool amounts,
        double lag,
        double? window
    )
    {
        var (rule, breaks, persons) = Case(metric, overlap, amounts, lag, window);
        var grid = new Grid(
            Time,
            [new(ScaleKind.Age, [20, 40, 60, 80], Time)],
            [new(rule, breaks), new(new() { Metric = new CurrentLevel(), Overlap = Overlap.Sum }, [0, 1, 3])]
        );
        var (scalar, vector) = (new Splitter(grid, 2, useVectors: false), new Splitter(grid, 2, useVectors: true));

        scalar.Add(Draw.Lines(persons, grid));
        vector.Add(Draw.Lines(persons, grid));

        Assert.Equal(Draw.Cells(scalar.Ticks), Draw.Cells(vector.Ticks));
        Assert.Equal(Draw.Cells(scalar.Events[0]), Draw.Cells(vector.Events[0]));
    }

    [Fact]
    public void Amounts_that_add_up_to_a_break_reach_it_despite_binary_rounding()
    {
        var (clock, cuts) = (Clock.DecimalYears(0), new Buffer<Cut>());
        var axis = new HistoryAxis(new() { Amounts = true }, [0, 0.8, double.PositiveInfinity]);
        var trajectory = new Trajectory(axis.Rule, clock);
        trajectory.Follow([new(0, 3_000_000, 0.7), new(5_000_000, 5_000_000, 0.1)]);

        axis.FindCuts(trajectory, 0, 9_000_000, cuts);

        Assert.Equal([new(0, 1), new(5_000_000, 2)], cuts.Span.ToArray());
    }

    [Fact]
    public void The_mean_of_a_running_average_is_its_integral()
    {
        // Level 1 for a year and then 3: at t years the average is 3 - 2/t, whose mean from 1 to 2 is 3 - 2 ln 2.
        var trajectory = new Trajectory(new() { Metric = new AverageLevel() }, Clock.DecimalYears(0));
        trajectory.Follow([new(0, 1_000_000, 1), new(1_000_000, 2_000_000, 3)]);

        Assert.Equal(3 - (2 * Math.Log(2)), trajectory.Integral(1_000_000, 2_000_000) / 1_000_000, 1e-12);
    }

    private static (ExposureRule, double[], Person[]) Case(string metric, string overlap, bool amounts, double lag, double? window)
    {
        var rule = new ExposureRule
        {
            Metric = Metrics.Named(metric)!,
            Overlap = Enum.Parse<Overlap>(overlap),
            Amounts = amounts,
            Lag = lag,
            Window = window,
        };
        var spells = Draw.Spells(overlapping: rule.Overlap != Overlap.Error, instants: rule.Metric is not AverageLevel);
        return (rule, [double.NegativeInfinity, 0, 0, 0.25, 1, 2, 4, 10], Draw.Cohort(seed: metric.Length + overlap.Length, 60, spells));
    }

    private static int SlotOf(double[] breaks, double value) => value == 0 ? 2 : breaks.Count(bound => bound - (1e-12 * Math.Max(0, bound)) <= value);

    private static double Value(ExposureRule rule, Spell[] spells, double instant)
    {
        var now = instant - (rule.Lag * Year);
        var since = now - (rule.Window * Year) ?? double.NegativeInfinity;
        double Level(double t)
        {
            var levels = spells
                .Where(spell => spell.Start <= t && t < spell.End)
                .Select(spell => rule.Amounts ? spell.Value * Year / (spell.End - spell.Start) : spell.Value)
                .Append(0);
            return rule.Overlap == Overlap.Max ? levels.Max() : levels.Sum();
        }

        // The level is constant between one start or end and the next.
        var edges = spells
            .SelectMany(spell => new double[] { spell.Start, spell.End })
            .Append(now)
            .Select(t => Math.Clamp(t, since, now))
            .Distinct()
            .Order()
            .ToList();
        var exposed = edges
            .Zip(edges.Skip(1), (from, to) => (From: from, To: to, Level: Level((from + to) / 2)))
            .Where(stretch => stretch.Level > 0)
            .ToList();
        var doses = spells
            .Where(spell => rule.Amounts && spell.Start == spell.End && spell.Value > 0 && spell.Start <= now && spell.Start > since)
            .ToList();
        var duration = exposed.Sum(stretch => stretch.To - stretch.From) / Year;
        var cumulative = (exposed.Sum(stretch => stretch.Level * (stretch.To - stretch.From)) / Year) + doses.Sum(dose => dose.Value);
        List<double> moments = [.. exposed.SelectMany(stretch => new[] { stretch.From, stretch.To }), .. doses.Select(dose => (double)dose.Start)];
        return rule.Metric switch
        {
            CumulativeExposure => cumulative,
            ExposureDuration => duration,
            CurrentLevel => Level(now),
            PeakLevel => exposed.Select(stretch => stretch.Level).Append(Level(now)).Max(),
            AverageLevel => duration > 0 ? cumulative / duration : Level(now),
            _ when moments.Count == 0 => double.NegativeInfinity,
            TimeSinceFirst => (now - moments.Min()) / Year,
            _ => (now - moments.Max()) / Year,
        };
    }
}
