using AtRisk.Analyze;

namespace AtRisk.Report;

/// <summary>Lays out an analysis as a table for each measure that has limits, then tables of its tests and other figures.</summary>
/// <param name="result">The analysis.</param>
/// <param name="whole">Every field gets a column of its own, as a workbook wants, rather than what a paper would print.</param>
internal sealed class ResultLayout(AnalysisResult result, bool whole = false)
{
    private const string Tests = "Tests";
    private const string OtherFigures = "Other figures";
    private const string NotEstimated = "Not estimated";
    private const string ExcessCases = "Excess cases";
    private const string LagFit = "Fit at each lag";

    private readonly bool severalOutcomes = result.Rows.Any(row => row.Outcome != result.Rows[0].Outcome);
    private readonly Vocabulary words = result.Words;
    private readonly HashSet<ResultRow> counted = new(ResultRow.ByGroup);

    public List<DisplayTable> Tables()
    {
        if (!whole && result.Rows is [{ Method: var method }, ..] && method == DescribeAnalysis.Method)
        {
            return [DescriptionLayout.Of(result)];
        }

        counted.Clear();
        var ordered = result.Rows.Select(row => row with { Measure = words.Suiting(row.Outcome, row.Measure) }).OrderBy(LagOf).ToList();
        var estimated = ordered
            .Where(row => row.Lower is not null || row.Upper is not null || IsEstimate(row.Measure))
            .Select(row => row.Measure)
            .ToHashSet();
        var measures = ordered
            .Where(row => estimated.Contains(row.Measure))
            .GroupBy(row => (row.Measure, IsOfLagScan(row)))
            .OrderBy(rows => Place(rows.First()));
        var others = ordered.Where(row => !estimated.Contains(row.Measure)).GroupBy(Heading);
        return
        [
            .. measures.Select(rows => Estimates([.. rows])),
            .. others.Select(rows => Others(rows.Key, [.. rows.GroupBy(row => (row.Outcome, row.Measure)).SelectMany(alike => alike)])),
        ];
    }

    private static bool IsOfLagScan(ResultRow row) => row.Method == Methods.LagScan;

    // A scan's last row, the best lag, has no lag of its own.
    private static double LagOf(ResultRow row) => IsOfLagScan(row) ? row.Lag ?? double.MaxValue : -1;

    // A model lists its intercept first and its excess last, which is the reverse of their interest.
    private static (bool, MeasurePlace) Place(ResultRow row) => IsOfLagScan(row) ? (true, MeasurePlace.Usual) : (false, row.Measure.Place);

    private static string Heading(ResultRow row) =>
        row switch
        {
            _ when IsOfLagScan(row) => row.Measure == Measures.LikelihoodRatioTest ? "Tests at each lag" : LagFit,
            _ when row.Measure == Measures.ExcessCases => ExcessCases,
            _ when row.Measure == Measures.Model || row.Measure == LeftAnalysis.NotRun => NotEstimated,
            _ when row.Measure == Measures.AdjustedP => "P-values adjusted for multiple comparisons",
            _ => row.Measure.IsTest || row.PValue is not null ? Tests : OtherFigures,
        };

    private static bool IsEstimate(Measure measure) => measure.Scale != MeasureScale.Plain || measure.IsChief;

    private DisplayTable Estimates(List<ResultRow> rows)
    {
        var measure = rows[0].Measure;
        var shared = measure.IsPerTime ? Digits.DecimalsFor(Median(rows, row => Math.Abs(row.Estimate ?? 0)), 3) : 0;
        var level = Digits.Percent(result.Confidence);
        var estimate = new Column(measure.Brief, row => row.Estimate is null && !whole ? new("-") : CellOf(row.Estimate, Decimals(row)));
        List<Column> limits = whole
            ?
            [
                new($"Lower {level}", row => CellOf(row.Lower, Decimals(row))),
                new($"Upper {level}", row => CellOf(row.Upper, Decimals(row))),
                new("SE", row => Significant(row.Se, 3)),
            ]
            :
            [
                new($"{level} CI", row =>
                    row.Lower is null && row.Upper is null ? Cell.Empty : new($"{Limit(row, row.Lower)} to {Limit(row, row.Upper)}")
                ),
            ];

        // A paper gives the p-value of an estimate, and the statistic only for a test that stands alone.
        var statistics = whole || rows.Exists(row => row is { Estimate: null, Statistic: not null });
        var labels = Labels(rows, []);
        AddMethod(labels, rows);
        var outcome = severalOutcomes || rows[0].Outcome.Length == 0 ? "" : $": {words.Outcome(rows[0].Outcome)}";

        // The counts of a group are given once, with its first estimate.
        var isFirst = counted.Count == 0;
        var news = rows.Count(counted.Add);
        return Table(
            measure.WithUnit(result.Per) + (IsOfLagScan(rows[0]) ? " at each lag" : "") + outcome,
            rows,
            labels,
            [.. news > 0 || whole ? Counts(rows) : [], estimate, .. limits, .. TestColumns(statistics)],
            estimate
        ) with
        {
            Measure = measure,
            Prominence =
                IsOfLagScan(rows[0]) ? (rows.Count <= 12 ? Prominence.Supporting : Prominence.Minor)
                : isFirst || measure.IsChief ? Prominence.Main
                : Prominence.Minor,
        };

        string Limit(ResultRow row, double? limit) =>
            limit is { } value ? CellOf(value, measure.IsRatio && value >= 100 ? 0 : Decimals(row)).Text : "none";

        // The median of a curve along the calendar is a year.
        Cell CellOf(double? value, int decimals) =>
            measure.Scale == MeasureScale.Plain && result.Steps is [{ IsCalendar: true }, ..] ? Cell.Year(value, 2) : Cell.Of(value, decimals);

        int Decimals(ResultRow row)
        {
            var size = Math.Abs(row.Estimate ?? 0) is > 0 and < double.PositiveInfinity and var finite ? finite : Math.Abs(row.Upper ?? 0);

            // Close limits, as for a ratio per unit of dose, need digits enough to differ.
            var close = Digits.DecimalsFor(3 * ((row.Upper - row.Lower) ?? 0), 2);
            return measure.IsRatio ? Math.Max(2, close)
                : measure.IsRate ? Math.Max(shared, Digits.DecimalsFor(size, 2))
                : measure.IsPerTime ? Math.Max(shared, Digits.DecimalsFor((row.Upper - row.Lower) ?? size, 2))
                : Math.Max(
                    close,
                    Digits.DecimalsFor(Math.Max(size, double.IsFinite((row.Upper - row.Lower) ?? 0) ? ((row.Upper - row.Lower) ?? 0) / 10 : 0), 3)
                );
        }
    }

    private DisplayTable Others(string heading, List<ResultRow> rows)
    {
        // A column that would only repeat the heading is left out.
        var named = whole || heading is Tests or OtherFigures or NotEstimated || rows.Exists(row => row.Measure != rows[0].Measure);
        var labels = Labels(rows, named ? [new(heading == Tests ? "Test" : "Figure", Figure)] : []);
        AddMethod(labels, rows);
        List<Column> figures =
        [
            new(heading == ExcessCases ? "Excess" : "Value", row =>
                Cell.Of(row.Estimate, row.Estimate % 1 == 0 ? 0 : Math.Max(2, Digits.DecimalsFor(row.Estimate ?? 0, 3)))
            ),
        ];
        if (whole || heading == ExcessCases)
        {
            figures = [.. Counts(rows), .. figures, new("SE", row => Significant(row.Se, 3))];
        }

        var isSupporting = heading is Tests or LagFit or NotEstimated || rows[0].Measure == Measures.AdjustedP;
        return Table(heading, rows, labels, [.. figures, .. TestColumns(statistics: true)], estimate: null) with
        {
            Prominence = isSupporting ? Prominence.Supporting : Prominence.Minor,
        };
    }

    private static string Figure(ResultRow row) => row.Measure == Measures.Test ? row.Method.Name : row.Measure.Title;

    private List<Column> Counts(List<ResultRow> rows)
    {
        // Down a long list of causes, the cohort's person-time would only repeat itself.
        var sameTime =
            !whole && severalOutcomes && rows.Count > 1 && rows.TrueForAll(row => row.Levels.Count == 0 && row.PersonYears == rows[0].PersonYears);
        var timeDecimals = Math.Min(2, Digits.DecimalsFor(Median(rows, row => row.PersonYears), 3));
        return
        [
            new("Persons", row => sameTime || row.Time is not null ? Cell.Empty : Cell.Of(row.Persons, 0)),
            new("Events", row => Cell.Of(row.Events, 0)),
            new("Person-years", row => sameTime ? Cell.Empty : Cell.Of(row.PersonYears, timeDecimals)),
            new("Expected", row => Cell.Of(row.Expected, 2)),
        ];
    }

    private static List<Column> TestColumns(bool statistics)
    {
        var p = new Column("p", row => row.PValue is { } value ? new(Digits.P(value), value) : Cell.Empty);
        return statistics ? [new("Statistic", row => Cell.Of(row.Statistic, 2)), new("df", row => Cell.Of(row.Df, row.Df % 1 == 0 ? 0 : 1)), p] : [p];
    }

    private static Cell Significant(double? value, int digits) =>
        Cell.Of(value, value % 1 == 0 ? 0 : Math.Max(1, Digits.DecimalsFor(value ?? 0, digits)));

    private static double Median(List<ResultRow> rows, Func<ResultRow, double?> figure)
    {
        var values = new List<double>();
        foreach (var row in rows)
        {
            if (figure(row) is > 0 and < double.PositiveInfinity and var value)
            {
                values.Add(value);
            }
        }

        values.Sort();
        return values.Count == 0 ? 0 : values[values.Count / 2];
    }

    // The outcome, what the figure is, then a column for each variable; or for a model, whose rows are of different variables, the term and its level.
    private List<Label> Labels(List<ResultRow> rows, List<Label> what)
    {
        var outcome = new Label("Outcome", row => words.OutcomeHeading(row.Outcome));
        List<Label> labels = [.. severalOutcomes || whole ? [outcome] : Array.Empty<Label>(), .. what];
        var deepest = rows.MaxBy(row => row.Levels.Count)!.Levels;
        var all = what.Count > 0 ? "" : "All";
        if (IsOfLagScan(rows[0]))
        {
            labels.Add(new("Lag", row => row.Lag is { } lag ? Wording.Number(lag) : ""));
            labels.Add(new("Term", words.Subject));
        }
        else if (rows.TrueForAll(row => row.Term is null && Variables(row).TrueForAll(deepest.Select(level => level.Variable).Contains)))
        {
            foreach (var level in deepest)
            {
                labels.Add(
                    new(words.Heading(level.Variable), row =>
                        Variables(row).IndexOf(level.Variable) is >= 0 and var at ? words.Level(row.Levels[at]) : all
                    )
                );
            }

            if (rows.Find(row => row.Time is not null)?.Time is { } first)
            {
                labels.Add(new(words.Heading(first.Scale), row => row.Time is { } time ? words.Value(time.Scale, time.Years) : ""));
            }
        }
        else if (what.Count == 0 && rows.Exists(IsLevel))
        {
            labels.Add(new("Term", row => IsLevel(row) ? words.Heading(row.Levels[0].Variable) : Subject(row)));
            labels.Add(new("Level", row => IsLevel(row) ? words.Level(row.Levels[0]) : ""));
        }
        else
        {
            labels.Add(new(what.Count > 0 ? "For" : "Term", Subject));
        }

        return labels.Count > 0 ? labels : [outcome];

        string Subject(ResultRow row) => row.Group.Length == 0 ? all : words.Subject(row);

        static List<string> Variables(ResultRow row) => [.. row.Levels.Select(level => level.Variable)];

        static bool IsLevel(ResultRow row) => row is { Levels: [_], Term: null };
    }

    // The method is named only where it tells rows apart; the methods paragraph has it otherwise.
    private void AddMethod(List<Label> labels, List<ResultRow> rows)
    {
        if (whole || rows.GroupBy(Figure).Sum(alike => alike.Distinct(ResultRow.ByGroup).Count()) < rows.Count)
        {
            labels.Add(new("Method", row => whole ? row.Method.Id : row.Method.Name));
        }
    }

    private DisplayTable Table(string caption, List<ResultRow> rows, List<Label> labels, List<Column> figures, Column? estimate)
    {
        labels.RemoveAll(label => labels.Count > 1 && rows.TrueForAll(row => label.Of(row).Length == 0));
        figures.RemoveAll(column => rows.TrueForAll(row => column.Of(row).Text.Length == 0));
        return new(caption, [.. labels.Select(label => label.Header)], [.. figures.Select(column => column.Header)], [.. rows.Select(Row)])
        {
            EstimateColumn = estimate is null ? -1 : figures.IndexOf(estimate),
        };

        DisplayRow Row(ResultRow row) =>
            new([.. labels.Select(label => label.Of(row))], [.. figures.Select(column => column.Of(row))])
            {
                Note = OnlyRepeatsCount(row) && figures.Exists(column => column.Header == "Events") ? null : row.NoteWith(words.Phrase),
                Whisker = estimate is not null && row.Estimate is { } value ? new(value, row.Lower, row.Upper) : null,
                Source = row,
            };
    }

    private static bool OnlyRepeatsCount(ResultRow row) => row is { Events: 0, Estimate: 0, Against: null, Notes: [{ Text: Remark.NoEvents }] };

    private sealed record Label(string Header, Func<ResultRow, string> Of);

    private sealed record Column(string Header, Func<ResultRow, Cell> Of);
}
