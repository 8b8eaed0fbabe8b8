using System.Numerics;
using AtRisk.Aggregate;

namespace AtRisk.Analyze;

/// <summary>
/// A table collapsed for one analysis: by groups, then strata, then levels of the exposure. Each row's cell is found once,
/// so a further outcome costs one pass over its counts.
/// </summary>
internal sealed class Layout
{
    private const int MostCells = 20_000_000;

    private readonly int[] cellOfRow;
    private readonly int baseline;
    private Scores? scores;
    private readonly List<Remark> warnings = [];

    /// <param name="table">The table.</param>
    /// <param name="scope">What to collapse it to.</param>
    /// <param name="everyStratum">Includes the strata that no row has, to which a standard may still give weight.</param>
    public Layout(StratumTable table, Scope scope, bool everyStratum = false)
    {
        Table = table;
        Scope = scope;
        Exposure = scope.Exposure is null ? null : table.FindVariable(scope.Exposure);
        Width = Exposure?.Labels.Count ?? 1;
        CheckSize(everyStratum ? scope.Strata.Aggregate(1.0, (cells, name) => cells * table.FindVariable(name)!.Labels.Count) : 1);
        By = new(table, scope.By, evenIfEmpty: scope.By.Count == 1);
        Strata = new(table, scope.Strata, everyStratum);
        CheckSize((double)By.Count * Strata.Count * Width);
        cellOfRow =
        [
            .. Enumerable
                .Range(0, table.Rows)
                .Select(row => (((By.OfRow[row] * Strata.Count) + Strata.OfRow[row]) * Width) + (Exposure?.Codes[row] ?? 0)),
        ];
        Times = Sum(table.PersonYears);
        Outcomes = scope.Outcomes.Count == 0 ? table.Outcomes : [.. scope.Outcomes.Select(name => table.FindOutcome(name)!)];
        if (Exposure is not null)
        {
            baseline = FindBaseline(Exposure);
            scores = scope.Scoring.Of(Exposure, table, scope);
        }
    }

    public StratumTable Table { get; private set; }

    public Scope Scope { get; }

    public IReadOnlyList<OutcomeCounts> Outcomes { get; }

    public LevelCombinations By { get; }

    public LevelCombinations Strata { get; }

    public Variable? Exposure { get; }

    /// <summary>The number of the exposure's levels, or 1.</summary>
    public int Width { get; }

    /// <summary>The person-years of every cell.</summary>
    public double[] Times { get; private set; }

    /// <summary>The same cells and warnings, with the time that is at risk of an outcome.</summary>
    public Layout For(OutcomeCounts outcome)
    {
        if (outcome.Own is null)
        {
            return this;
        }

        var own = (Layout)MemberwiseClone();
        own.Table = Table.For(outcome);
        own.Times = Sum(own.Table.PersonYears);
        own.scores = Exposure is null ? null : Scope.Scoring.Of(Exposure, own.Table, Scope);
        return own;
    }

    public int CellOf(int row) => cellOfRow[row];

    /// <summary>A column of the table, added up by cell.</summary>
    public double[] Sum<T>(T[] column)
        where T : INumber<T>
    {
        var cells = new double[By.Count * Strata.Count * Width];
        for (var row = 0; row < column.Length; row++)
        {
            cells[cellOfRow[row]] += double.CreateTruncating(column[row]);
        }

        return cells;
    }

    /// <summary>Cells added up by stratum, over all groups.</summary>
    public double[] ByStratum(double[] cells)
    {
        var sums = new double[Strata.Count];
        for (var cell = 0; cell < cells.Length; cell++)
        {
            sums[cell / Width % Strata.Count] += cells[cell];
        }

        return sums;
    }

    /// <summary>The cells of one by group.</summary>
    public double[] Part(double[] cells, int group) => cells[(group * Strata.Count * Width)..((group + 1) * Strata.Count * Width)];

    /// <summary>The strata of one by group at one level of the exposure.</summary>
    public double[] Column(double[] cells, int group, int level) =>
        [.. Enumerable.Range(group * Strata.Count, Strata.Count).Select(j => cells[(j * Width) + level])];

    /// <summary>One by group's totals at each level of the exposure, as rows ready for their figures.</summary>
    public ComparedGroups Compare(string outcome, int group, double[] events, double[]? expected = null)
    {
        var levels = By.Levels(group);
        var part = new GroupsByStrata(Width, Part(events, group), Part(Times, group));
        var withExpected = expected is null ? null : part with { Sizes = Part(expected, group) };
        var rows = Enumerable
            .Range(0, Width)
            .Select(k => new ResultRow(outcome)
            {
                Levels = Exposure is null ? levels : [.. levels, LevelCombinations.Level(Exposure, k)],
                Events = (long)part.Total(k).Events,
                PersonYears = Table.HasPersonTime ? part.Total(k).Size : null,
                Expected = withExpected?.Total(k).Size,
            })
            .ToList();
        var whole = new ResultRow(outcome)
        {
            Levels = levels,
            Events = rows.Sum(row => row.Events),
            PersonYears = Table.HasPersonTime ? rows.Sum(row => row.PersonYears) : null,
            Expected = expected is null ? null : rows.Sum(row => row.Expected),
        };
        return new(whole, rows, baseline, scores);
    }

    /// <summary>The events of each cell, less those of cells for which <paramref name="sizeOf"/> is 0: no rate can be made of them.</summary>
    public double[] EventsWithTime(OutcomeCounts outcome, Func<int, double> sizeOf)
    {
        var events = Sum(outcome.Events);
        var lost = 0L;
        for (var cell = 0; cell < events.Length; cell++)
        {
            if (events[cell] > 0 && sizeOf(cell) == 0)
            {
                lost += (long)events[cell];
                events[cell] = 0;
            }
        }

        if (lost > 0)
        {
            Warn(
                Remark.Counting(lost, _ =>
                    $"Some events of {outcome.Name} fall in strata where nobody has any follow-up. No rate can be made of them, so they are left out."
                )
            );
        }

        return events;
    }

    public void RequirePersonTime(string method)
    {
        if (!Table.HasPersonTime)
        {
            throw Scope.Fault($"method \"{method}\" needs person-years, and the table has none", "Name their column in table.person_years.");
        }
    }

    public void Warn(Remark warning) => warnings.Add(warning);

    /// <summary>The result, with adjusted p-values added if the scope asks for them.</summary>
    public AnalysisResult Result(string title, string methods, List<ResultRow> rows, Reporting options)
    {
        if (Scope.Multiple.Count > 0)
        {
            var adjusted = AdjustedFigures.Of(rows, Scope.Multiple, Scope.Comparisons).ToList();
            rows.AddRange(adjusted);
            methods +=
                $" P-values of the same kind were adjusted together, across outcomes and groups ({Wording.Series([.. Scope.Multiple.Select(method => method.Words)])}).";
            methods += Scope.Comparisons is { } examined ? $" The adjustment allows for at least {Wording.Count(examined, "comparison")}." : "";
            if (adjusted.Count == 0)
            {
                Warn("The analysis has no p-values to adjust for multiple comparisons.");
            }
        }

        if (Table.HasPersonTime && Outcomes.Any(HasEventsWithoutTime))
        {
            methods += " Cells were added together first, so an event in a cell with no person-time counts wherever its group or stratum has some.";
        }

        return new(Scope.Name, title, methods, rows)
        {
            Confidence = options.Level.Level,
            Per = options.Per,
            Warnings = [.. warnings.DistinctBy(warning => warning.Text)],
        };
    }

    private bool HasEventsWithoutTime(OutcomeCounts outcome)
    {
        var row = 0;
        var years = Table.For(outcome).PersonYears;
        while (row < Table.Rows && (outcome.Events[row] == 0 || years[row] > 0))
        {
            row++;
        }

        return row < Table.Rows;
    }

    private void CheckSize(double cells)
    {
        if (cells > MostCells)
        {
            throw Scope.Fault(
                $"its variables make {Wording.Fixed(cells)} cells, and the limit is {Wording.Fixed(MostCells)}",
                "Use fewer variables, or coarser bands."
            );
        }
    }

    private int FindBaseline(Variable exposure)
    {
        if (Scope.Baseline is not { } wanted)
        {
            return exposure.Codes.Where((_, row) => !Table.HasPersonTime || Table.PersonYears[row] > 0).DefaultIfEmpty(0).Min();
        }

        var levels = Enumerable.Range(0, exposure.Labels.Count);
        var matches = levels
            .Where(k => exposure.Labels[k].Equals(wanted, StringComparison.OrdinalIgnoreCase))
            .Concat(
                levels.Where(k =>
                    Covariates.NumberIn(wanted) is { } number && (exposure.Bands?[k].From ?? Covariates.NumberIn(exposure.Labels[k])) == number
                )
            )
            .Concat(levels.Where(k => exposure.Bands is { } bands && Wording.Number(bands[k].From) == wanted));
        return matches.Cast<int?>().FirstOrDefault()
            ?? throw Scope.Fault(
                $"{exposure.Name} has no level {Wording.Quote(wanted)}",
                $"Set baseline to one of {Wording.Printable(Wording.List(exposure.Labels))}."
            );
    }
}
