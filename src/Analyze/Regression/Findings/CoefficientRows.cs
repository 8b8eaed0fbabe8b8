namespace AtRisk.Analyze;

/// <summary>A result row for each coefficient, and for each factor's baseline level.</summary>
internal static class CoefficientRows
{
    /// <summary>What the model was fitted for comes first: the excess before the background, the intercept last.</summary>
    public static IEnumerable<ResultRow> Of(ModelEstimates estimates) =>
        estimates
            .Model.Cells.Coding.Terms.OrderBy(term => term.Part == ModelPart.Background)
            .ThenBy(term => term.IsIntercept)
            .SelectMany(term => OfTerm(estimates, term));

    public static IEnumerable<ResultRow> OfTerm(ModelEstimates estimates, ModelTerm term)
    {
        var model = estimates.Model;
        var columns = Enumerable.Range(0, model.Columns.Count).Where(j => ReferenceEquals(model.Columns[j].Term, term)).ToList();
        var rows = columns.ConvertAll(j => Row(estimates, j));
        if (term.Pieces is not [FactorPiece { EveryLevel: false } factor] || columns.Count == 0)
        {
            return rows;
        }

        var level = model.Cells.Coding.Level(factor.Variable, model.Cells.Coding.BaselineOf(factor.Variable));
        var (events, size) = model.Cells.TotalsBy(factor.Variable)[level.Index];
        var baseline = Sized(new(estimates.Outcome, estimates.Measure(columns[0]), estimates.Request.Method), model.Spec, events, size) with
        {
            Levels = [level],
            Estimate = estimates.Reported(columns[0], 0),
            IsBaseline = true,
        };
        return rows.Select(row => row with { ReferenceEvents = Least(row.ReferenceEvents, events) })
            .Append(baseline)
            .OrderBy(row => row.Levels[0].Index);
    }

    public static ResultRow Row(ModelEstimates estimates, int j)
    {
        var column = estimates.Model.Columns[j];
        var estimate = estimates[j];
        double? Reported(double? value) => value is { } known ? estimates.Reported(j, known) : null;
        var row = new ResultRow(estimates.Outcome, estimates.Measure(j), estimates.Request.Method)
        {
            Levels = column.Levels,
            Term = column.Term.Pieces is [FactorPiece] ? null : TermOf(column, estimates.Support[j].Graded),
            Estimate = Reported(estimate.Value),
            Se = estimate.Se * (estimates.IsLogScale(j) && !column.IsSpline ? Reported(estimate.Value) : estimates.Multiplier(j)),
            Lower = Reported(estimate.Lower),
            Upper = Reported(estimate.Upper),
            Notes = Remark.Of(estimate.Note, Condition(estimates, column)),
        };
        row = estimate.Statistic is { } statistic ? LikelihoodRatios.Tested(row, statistic, 1) : row;
        var cells = estimates.Model.Cells;
        var support = estimates.Support[j];
        row = row with { ReferenceEvents = estimates.LeastCellBehind(column.Term) };
        if (column.Term.IsIntercept)
        {
            // The baseline rate can give away a small count at a baseline level, so it is suppressed along with it.
            var others = cells
                .Coding.Terms.Skip(1)
                .Select(term =>
                    Enumerable
                        .Range(0, cells.Design.Width)
                        .Where(k => ReferenceEquals(estimates.Model.Columns[k].Term, term) && !estimates.Support[k].Graded)
                        .Sum(k => estimates.Support[k].Events)
                );
            return row with
            {
                ReferenceEvents = others.Select(events => cells.Events - (long)events).Append(Least(row.ReferenceEvents, cells.Events)).Min(),
            };
        }

        if (column.Levels.Count > 0)
        {
            return OfLevels(row, cells, column, (long)support.Events, support.Size);
        }

        // A column of 0 and 1 marks a group just as a factor's level does.
        return support.Graded
            ? row
            : Sized(row, cells.Spec, (long)support.Events, support.Size) with
            {
                ReferenceEvents = Least(row.ReferenceEvents, cells.Events - (long)support.Events),
            };
    }

    // A level's slope, and its factor on the excess, are 0 where there is no dose. The row still counts the whole level.
    private static ResultRow OfLevels(ResultRow row, ModelCells cells, ModelColumn column, long eventsBehind, double sizeBehind)
    {
        if (column.Term.Part != ModelPart.Modifier && column.Term.Pieces.All(piece => piece is FactorPiece))
        {
            return Sized(row, cells.Spec, eventsBehind, sizeBehind);
        }

        var levels = column.Levels.Select(level => (cells.Covariates.Factors[level.Variable].Codes, level.Index)).ToArray();
        var own = Enumerable.Range(0, cells.Count).Where(i => Array.TrueForAll(levels, level => level.Codes[cells.Rows[i]] == level.Index)).ToList();
        var events = (long)own.Sum(i => cells.Counts[i]);
        return Sized(row, cells.Spec, events, own.Sum(i => cells.Sizes[i])) with
        {
            ReferenceEvents = events == eventsBehind ? row.ReferenceEvents : Least(row.ReferenceEvents, eventsBehind),
        };
    }

    // Beside an interaction, a term's own coefficient holds only where the interaction is 0.
    private static string? Condition(ModelEstimates estimates, ModelColumn column)
    {
        var others = estimates
            .Model.Cells.Coding.Terms.Where(term => !column.Term.IsIntercept && !column.IsSpline && term.Contains(column.Term))
            .SelectMany(term => term.Pieces)
            .Where(piece => column.Term.Pieces.All(own => own.Text != piece.Text))
            .DistinctBy(piece => piece.Text);
        var words = estimates.Request.Words;
        string Said(TermPiece piece) =>
            piece is FactorPiece { Variable: var name }
                ? words.Phrase(estimates.Model.Cells.Coding.Level(name, estimates.Model.Cells.Coding.BaselineOf(name)))
                : $"{words.Term(piece.Text)} = 0";
        return others.Any(piece => piece is FactorPiece { EveryLevel: true }) || !others.Any()
            ? null
            : $"at {Wording.Series([.. others.Select(Said)])}";
    }

    private static long Least(long? one, long other) => Math.Min(one ?? other, other);

    private static ResultTerm TermOf(ModelColumn column, bool graded) =>
        new(column.Name)
        {
            Family = column.Term.Text,
            PerUnit = graded && column.Term.Pieces.OfType<NumberPiece>().ToList() is [{ Spline: null }],
            Numbers = column.IsSpline || column.Term.IsIntercept ? null : [.. column.Term.Pieces.OfType<NumberPiece>().Select(piece => piece.Text)],
        };

    /// <summary>The row with its group's events, and its size in the column that suits the offset.</summary>
    public static ResultRow Sized(ResultRow row, ModelSpec spec, long events, double size) =>
        row with
        {
            Events = events,
            PersonYears = spec.OnExpected || spec.Trials is not null ? null : size,
            Expected = spec.OnExpected ? size : null,
        };
}
