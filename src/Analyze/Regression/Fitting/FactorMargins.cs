using System.Runtime.CompilerServices;

namespace AtRisk.Analyze;

/// <summary>
/// A shorter way to the likelihood of a log-linear model of factors alone. Its score and information are sums of fitted
/// counts over two-way margins. So the factors are bundled into a few larger ones, a cell's fitted count is a product of
/// one number for each bundle, and it is added to one table for each pair of bundles: no exponential, logarithm or
/// matrix update for each cell.
/// </summary>
internal sealed class FactorMargins
{
    private const int MostPatterns = 128;

    private readonly ModelCells cells;
    private readonly Bundle[] bundles;
    private readonly double[] means;
    private readonly double[] eventsByColumn;
    private readonly double saturated;

    private FactorMargins(ModelCells cells, Bundle[] bundles)
    {
        this.cells = cells;
        this.bundles = bundles;
        means = new double[cells.Count];
        eventsByColumn = new double[cells.Design.Width];
        foreach (var bundle in bundles)
        {
            var events = new double[bundle.Columns.Length];
            for (var i = 0; i < cells.Count; i++)
            {
                events[bundle.Codes[i]] += cells.Counts[i];
            }

            for (var pattern = 0; pattern < events.Length; pattern++)
            {
                Array.ForEach(bundle.Columns[pattern], column => eventsByColumn[column] += events[pattern]);
            }
        }

        for (var i = 0; i < cells.Count; i++)
        {
            saturated += cells.Counts[i] == 0 ? 0 : cells.Counts[i] * (Math.Log(cells.Counts[i] / cells.Sizes[i]) - 1);
        }
    }

    /// <summary>Null for any other kind of model, and when the tables would be larger than the cells that they sum.</summary>
    public static FactorMargins? For(ModelCells cells)
    {
        var terms = cells.Coding.Terms;
        if (cells.Spec.Form != ModelForm.LogLinear || cells.StratumCount > 0 || terms.Any(term => term.Pieces.Any(piece => piece is not FactorPiece)))
        {
            return null;
        }

        double Patterns(IEnumerable<ModelTerm> bundle) =>
            bundle.SelectMany(term => term.Sources).Distinct().Aggregate(1.0, (count, name) => count * cells.Covariates.Factors[name].Labels.Count);

        var most = Math.Min(MostPatterns, Math.Sqrt(cells.Count) / 2);
        List<List<ModelTerm>> groups = [];
        foreach (var term in terms.OrderByDescending(term => Patterns([term])))
        {
            if (groups.Find(group => Patterns([.. group, term]) <= Math.Max(most, Patterns(group))) is { } home)
            {
                home.Add(term);
            }
            else
            {
                groups.Add([term]);
            }
        }

        var entries = groups.SelectMany((group, b) => groups.Take(b).Select(other => Patterns(group) * Patterns(other))).Sum();
        return groups.Count > 1 && entries <= cells.Count ? new(cells, [.. groups.Select(group => Bundle.Of(cells, group))]) : null;
    }

    public Curvature At(double[] coefficients, Information information)
    {
        if (information == Information.Structural)
        {
            Array.Fill(means, 1);
        }
        else
        {
            cells.Sizes.CopyTo(means, 0);
            foreach (var bundle in bundles)
            {
                Multiply(means, bundle.Codes, Array.ConvertAll(bundle.Columns, columns => Math.Exp(columns.Sum(column => coefficients[column]))));
            }
        }

        var sum = new Curvature(coefficients.Length);
        var margins = Array.ConvertAll(bundles, bundle => new double[bundle.Columns.Length]);
        for (var b = 1; b < bundles.Length; b++)
        {
            for (var a = 0; a < b; a++)
            {
                // Each bundle's own margin is taken from just one of its tables.
                AddPair(bundles[a], bundles[b], sum, a == 0 && b == 1 ? margins[a] : null, a == 0 ? margins[b] : null);
            }
        }

        double[] ones = [.. coefficients.Select(_ => 1.0)];
        foreach (var (bundle, margin) in bundles.Zip(margins))
        {
            for (var pattern = 0; pattern < margin.Length; pattern++)
            {
                sum.Add(bundle.Columns[pattern], ones, -margin[pattern], margin[pattern]);
            }
        }

        Vectors.Along(sum.Score, eventsByColumn, 1).CopyTo(sum.Score, 0);
        sum.Value = Vectors.Dot(eventsByColumn, coefficients, coefficients.Length) - margins[0].Sum() - saturated;
        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Multiply(double[] means, int[] codes, double[] factors)
    {
        for (var i = 0; i < means.Length; i++)
        {
            means[i] *= factors[codes[i]];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddPair(Bundle first, Bundle second, Curvature sum, double[]? firstMargin, double[]? secondMargin)
    {
        var rows = first.Codes;
        var columns = second.Codes;
        var fitted = means;
        var width = second.Columns.Length;
        var table = new double[first.Columns.Length * width];
        for (var i = 0; i < fitted.Length; i++)
        {
            table[(rows[i] * width) + columns[i]] += fitted[i];
        }

        for (var a = 0; a < first.Columns.Length; a++)
        {
            for (var b = 0; b < width; b++)
            {
                var mean = table[(a * width) + b];
                firstMargin?[a] += mean;
                secondMargin?[b] += mean;
                sum.AddBetween(first.Columns[a], second.Columns[b], mean);
            }
        }
    }

    /// <summary>Some terms taken together: each cell's pattern of their levels, and the columns that are 1 in each pattern.</summary>
    private sealed record Bundle(int[] Codes, ushort[][] Columns)
    {
        public static Bundle Of(ModelCells cells, List<ModelTerm> terms)
        {
            var codes = new int[cells.Count];
            var patterns = 1;
            var rows = cells.Rows;
            foreach (var variable in terms.SelectMany(term => term.Sources).Distinct().Select(name => cells.Covariates.Factors[name]))
            {
                var levels = variable.Codes;
                for (var i = 0; i < codes.Length; i++)
                {
                    codes[i] += patterns * levels[rows[i]];
                }

                patterns *= variable.Labels.Count;
            }

            var examples = new int?[patterns];
            for (var i = 0; i < codes.Length; i++)
            {
                examples[codes[i]] = i;
            }

            bool IsOwn(ushort column) => terms.Exists(term => ReferenceEquals(term, cells.Coding.Columns[column].Term));
            return new(
                codes,
                Array.ConvertAll(examples, example => example is { } cell ? Array.FindAll(cells.Design.Columns(cell).ToArray(), IsOwn) : [])
            );
        }
    }
}
