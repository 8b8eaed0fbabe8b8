using AtRisk.Expressions;

namespace AtRisk.Analyze;

/// <summary>A model's rate, SMR or risk at every combination of some values, and as curves along the first number that has several.</summary>
internal sealed class PredictedRows(ModelEstimates estimates)
{
    private const int Steps = 80;

    private readonly Dictionary<string, (long Events, double Size)[]> totals = [];
    private readonly ModelCells cells = estimates.Model.Cells;
    private readonly IReadOnlyList<(string Name, IReadOnlyList<string> Values)> asked = estimates.Request.Predict;

    /// <summary>The banded variable of which a name is a bound, if the model reads that variable by the bound alone; otherwise empty.</summary>
    public static string BoundOf(string name, ModelSpec spec)
    {
        var stem = FormulaNames.Stem(name, "_from") + FormulaNames.Stem(name, "_to");
        var pieces = spec.Terms.SelectMany(term => term.Pieces).Where(piece => piece.Sources.Contains(stem)).ToList();
        var readsLevels = spec
            .NumberPieces.SelectMany(piece => piece.Expression.Nodes)
            .Any(node => node is Column { Type: DataType.Text } column && column.Name == stem);
        var byBound = pieces.Count > 0 && pieces.TrueForAll(piece => piece.Text.Contains(name, StringComparison.Ordinal));
        return !spec.Sources.Contains(name) && byBound && !readsLevels ? stem : "";
    }

    public IEnumerable<ResultRow> Rows() => asked.Count == 0 ? [] : Combinations(asked).Select(Row);

    public IEnumerable<PredictedCurves> Curves()
    {
        if (asked.FirstOrDefault(one => one.Values.Count > 1 && IsNumber(one.Name)) is not (not null, { } texts) along)
        {
            yield break;
        }

        var (least, most) = (texts.Min(Covariates.NumberIn)!.Value, texts.Max(Covariates.NumberIn)!.Value);
        var grid = Enumerable.Range(0, Steps + 1).Select(k => least + ((most - least) * k / Steps)).ToList();
        var series =
            from others in Combinations([.. asked.Where(one => one.Name != along.Name)])
            let rows = grid.ConvertAll(value => Row([.. others, (along.Name, Wording.Number(value))]))
            let points = grid.Zip(rows).Where(point => point.Second.Estimate is not null)
            select new PredictedSeries(
                [.. rows[0].Levels.SkipLast(1)],
                [
                    .. points.Select(point => new DosePoint(
                        point.First,
                        point.Second.Estimate!.Value,
                        point.Second.Lower,
                        point.Second.Upper,
                        point.Second.ReferenceEvents
                    )),
                ]
            );
        yield return new(estimates.Outcome, along.Name, estimates.Request.Predicted, [.. series.Where(one => one.Points.Count > 1)]);
    }

    private static IEnumerable<(string Name, string Value)[]> Combinations(IReadOnlyList<(string Name, IReadOnlyList<string> Values)> lists) =>
        lists.Aggregate(
            (IEnumerable<(string, string)[]>)
                [
                    [],
                ],
            (earlier, list) => earlier.SelectMany(some => list.Values.Select((string, string)[] (value) => [.. some, (list.Name, value)]))
        );

    private bool IsNumber(string name) => !cells.Covariates.Factors.ContainsKey(name);

    private ResultRow Row((string Name, string Value)[] values)
    {
        var pattern = new Covariates(1, [], []);
        var levels = new List<GroupLevel>();
        foreach (var (name, text) in values)
        {
            var number = Covariates.NumberIn(text) ?? double.NaN;
            if (BoundOf(name, cells.Spec) is { Length: > 0 } banded)
            {
                pattern.Factors[banded] = cells.Covariates.Factors[banded] with { Labels = [text], Bands = [new(number, number)], Codes = [0] };
            }
            else if (cells.Covariates.Numbers.ContainsKey(name))
            {
                pattern.Numbers[name] = [number];
            }

            var level = IsNumber(name)
                ? -1
                : Covariates.LevelOf(cells.Covariates.Factors[name], text, $"[analyses.{estimates.Request.Name}] predict");
            levels.Add(level < 0 ? new(name, text, level) : cells.Coding.Level(name, level));
            if (level >= 0)
            {
                pattern.Factors[name] = cells.Covariates.Factors[name] with { Codes = [level] };
            }
        }

        var row = new ResultRow(estimates.Outcome, estimates.Request.Predicted, Methods.Prediction)
        {
            Levels = levels,
            ReferenceEvents = EventsBehind(levels),
        };
        if (levels.Where(level => cells.Coding.LevelsOf(level.Variable)?.Contains(level.Index) == false).ToList() is [var empty, ..])
        {
            return row with { Notes = [$"no estimate: {empty.Text} has no cells"] };
        }

        var unset = Factors()
            .Where(name => !pattern.Factors.ContainsKey(name))
            .Select(name => cells.Coding.Level(name, cells.Coding.BaselineOf(name)))
            .ToList();
        unset.ForEach(level => pattern.Factors[level.Variable] = cells.Covariates.Factors[level.Variable] with { Codes = [level.Index] });
        return ModelPredictions
            .Filled(row, ModelPredictions.Level(estimates, cells.Coding.Encode(pattern), [(0, 1)]))
            .Noting(unset.Count > 0 ? $"at {string.Join(", ", unset.Select(level => estimates.Request.Words.Phrase(level)))}" : null)
            .Noting(values.Any(IsBeyondData) ? "beyond the range of the data" : null);
    }

    private (long Events, double Size)[] TotalsBy(string name) =>
        totals.TryGetValue(name, out var known) ? known : totals[name] = cells.TotalsBy(name);

    private IEnumerable<string> Factors() =>
        cells.Coding.Terms.SelectMany(term => term.Pieces).OfType<FactorPiece>().Select(factor => factor.Variable).Distinct();

    // A model with a column for every level gives that level's own rate back.
    private long EventsBehind(List<GroupLevel> levels) =>
        Factors()
            .Select(name =>
                TotalsBy(name)[
                    levels.Find(level => level.Variable == name) is { Variable: not null } own ? own.Index : cells.Coding.BaselineOf(name)
                ].Events
            )
            .Concat(cells.Coding.Terms.Select(estimates.LeastCellBehind).OfType<long>())
            .Append(cells.Events)
            .Min();

    private bool IsBeyondData((string Name, string Value) one)
    {
        var bounds = BoundOf(one.Name, cells.Spec) is { Length: > 0 } banded ? cells.Covariates.Factors[banded] : null;
        if (!IsNumber(one.Name) || Covariates.NumberIn(one.Value) is not { } value)
        {
            return false;
        }

        double Of(int row) =>
            bounds is null ? cells.Covariates.Numbers[one.Name][row]
            : one.Name.EndsWith("_to", StringComparison.Ordinal) ? bounds.Bands![bounds.Codes[row]].To
            : bounds.Bands![bounds.Codes[row]].From;
        return !Array.Exists(cells.Rows, row => Of(row) <= value) || !Array.Exists(cells.Rows, row => Of(row) >= value);
    }
}
