using AtRisk.Aggregate;

namespace AtRisk.Analyze;

/// <summary>Each slope of the excess, averaged without weights over the levels of a factor, such as the sexes.</summary>
internal static class MeanSlopes
{
    private static readonly Method Averaged = new("reg.mean_slope", "Averaged");

    public static IEnumerable<ResultRow> Of(ModelEstimates estimates)
    {
        var model = estimates.Model;
        if (estimates.Request.AverageOver is not { } over || model.Cells.Coding.LevelsOf(over) is not { } met)
        {
            return [];
        }

        var levels = met.Where(level => model.Cells.Coding.Level(over, level).Label != Variable.MissingLabel).ToList();
        var all = Enumerable.Range(0, model.Columns.Count).ToList();
        int[] At(int level, IEnumerable<int> columns) =>
            [.. columns.Where(j => model.Columns[j].Levels.All(own => own.Variable != over || own.Index == level))];
        var modifiers = all.FindAll(j =>
            model.Columns[j].Term is { Part: ModelPart.Modifier, Pieces: [FactorPiece factor] } && factor.Variable == over
        );
        return from j in all
               where levels.Count > 1 && model.Columns[j] is { Term.Part: ModelPart.Excess, IsSpline: false }
               group j by NameWithout(over, model.Columns[j]) into columns
               let slope = new MeanSlope([.. levels.Select(level => (At(level, columns), At(level, modifiers)))])
               select Row(estimates, slope, columns.First(), columns.Key.Length == 0 ? $"mean over {over}" : $"{columns.Key}, mean over {over}");
    }

    private static string NameWithout(string over, ModelColumn column) =>
        string.Join(
            ':',
            column
                .Levels.Where(level => level.Variable != over)
                .Select(level => level.Text)
                .Concat(column.Term.Pieces.OfType<NumberPiece>().Select(piece => piece.Text))
        );

    private static ResultRow Row(ModelEstimates estimates, MeanSlope slope, int column, string name)
    {
        var (model, level) = (estimates.Model, estimates.Request.Confidence);
        var measure = estimates.Measure(column);
        var row = new ResultRow(estimates.Outcome, measure with { Id = "mean_" + measure.Id, Title = measure.Title + ", averaged" }, Averaged)
        {
            Term = name,
            ReferenceEvents = model.Cells.TotalsBy(estimates.Request.AverageOver!).Where(total => total.Size > 0).Min(total => total.Events),
        };
        var (value, gradient) = slope.At(model.Coefficients);
        if (slope.Columns.Any(j => model.StandingOf(j) != Standing.Finite))
        {
            return row with
            {
                Notes = ["no estimate: a level's slope has no finite value; give each level its own, as in excess = \"dose_mean:sex\""],
            };
        }

        var (se, unit) = (model.StandardError(gradient), estimates.Multiplier(column));
        row = row with { Estimate = value * unit, Se = se * unit };
        if (!estimates.Request.Profile || model.Dispersion is null)
        {
            return row.WithLimits(se > 0 ? Interval.Wald(value, se.Value, level).Times(unit) : null, model.WhyNoErrors);
        }

        var (lower, upper) = slope.Limits(model, estimates.Known, level);
        string Shown(double limit) => ModelWording.Rounded(limit * unit);
        return (row with { Lower = lower.Known * unit, Upper = upper.Known * unit })
            .Noting("profile-likelihood limits")
            .Noting(lower.Trouble("lower", Shown))
            .Noting(upper.Trouble("upper", Shown));
    }
}
