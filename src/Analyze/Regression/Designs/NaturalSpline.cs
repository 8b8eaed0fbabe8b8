namespace AtRisk.Analyze;

/// <summary>
/// A basis of cubic splines that are straight beyond the boundary knots. It is the basis of R's <c>splines::ns</c>, so
/// that coefficients can be compared: B-splines less the first, rotated until two of them hold all the curvature at the ends.
/// </summary>
internal sealed class NaturalSpline
{
    private const int Order = 4;

    private readonly double[] knots;
    private readonly double[][] reflections;

    private NaturalSpline(double[] interior, double low, double high)
    {
        knots = [low, low, low, low, .. interior, high, high, high, high];
        Df = interior.Length + 1;
        reflections = [new double[Df + 2], new double[Df + 2]];
        for (var end = 0; end < 2; end++)
        {
            var v = reflections[end];
            AddBSplines(end == 0 ? low : high, derivative: 2, weight: 1, v);
            Reflect(v, end);
            v.AsSpan(0, end).Clear();
            var length = Math.Sqrt(v.Sum(x => x * x)) * (v[end] < 0 ? -1 : 1);
            for (var k = end; k < v.Length; k++)
            {
                v[k] = (v[k] / length) + (k == end ? 1 : 0);
            }
        }
    }

    public int Df { get; }

    /// <summary>The boundary knots, with the interior ones between them.</summary>
    public IReadOnlyList<double> Knots => knots[(Order - 1)..^(Order - 1)];

    /// <summary>Knots that are not given go at the range and the evenly spaced quantiles of the values.</summary>
    public static NaturalSpline For(string text, SplineRequest request, IEnumerable<double> values)
    {
        var sorted = values.Where(double.IsFinite).ToArray();
        Array.Sort(sorted);
        var (low, high) = request.Boundary is [var a, var b] ? (a, b) : (sorted.FirstOrDefault(), sorted.LastOrDefault());
        sorted = Array.FindAll(sorted, value => value >= low && value <= high);
        if (low == high || sorted.Length == 0)
        {
            throw new ModelFailedException($"{text} needs values that vary between its boundary knots");
        }

        var interior = request.Knots ?? [.. Enumerable.Range(1, request.Df - 1).Select(k => Quantiles.Of(sorted, (double)k / request.Df))];
        return interior.All(knot => knot > low && knot < high)
            ? new(interior, low, high)
            : throw new ModelFailedException(
                $"{text} has knots at {Wording.List([.. interior.Select(Wording.Number)])}, not all inside its range, {Wording.Number(low)} to {Wording.Number(high)}; "
                    + "give fewer df, or knots = c(...) inside the range"
            );
    }

    /// <summary>A column for each function of the basis. A value that is not finite stays as it is.</summary>
    /// <param name="values">Where it is wanted.</param>
    /// <param name="zeroAt">Where every function is 0, if not at the lower boundary knot.</param>
    public double[][] Basis(double[] values, double? zeroAt = null)
    {
        var shifts = zeroAt is { } zero ? Array.ConvertAll(Basis([zero]), column => column[0]) : new double[Df];
        double[][] columns = [.. Enumerable.Range(0, Df).Select(_ => new double[values.Length])];
        var row = new double[Df + 2];
        for (var i = 0; i < values.Length; i++)
        {
            Array.Fill(row, double.IsFinite(values[i]) ? 0 : values[i]);
            if (double.IsFinite(values[i]))
            {
                var inside = Math.Clamp(values[i], knots[0], knots[^1]);
                AddBSplines(inside, derivative: 0, weight: 1, row);
                if (inside != values[i])
                {
                    AddBSplines(inside, derivative: 1, weight: values[i] - inside, row);
                }

                Reflect(row, 2);
            }

            for (var k = 0; k < Df; k++)
            {
                columns[k][i] = row[k + 2] - shifts[k];
            }
        }

        return columns;
    }

    private void Reflect(double[] row, int count)
    {
        for (var r = 0; r < count; r++)
        {
            var v = reflections[r];
            var product = 0.0;
            for (var k = r; k < row.Length; k++)
            {
                product += v[k] * row[k];
            }

            for (var k = r; k < row.Length; k++)
            {
                row[k] -= product / v[r] * v[k];
            }
        }
    }

    private void AddBSplines(double x, int derivative, double weight, double[] row)
    {
        var span = Order - 1;
        while (span < knots.Length - Order - 1 && knots[span + 1] <= x)
        {
            span++;
        }

        for (var i = Math.Max(1, span - Order + 1); i <= span; i++)
        {
            row[i - 1] += weight * BSpline(i, Order, span, x, derivative);
        }
    }

    // The Cox-de Boor recurrence. Within the spans that a B-spline covers, its knots never all coincide.
    private double BSpline(int i, int order, int span, double x, int derivative)
    {
        if (order == 1)
        {
            return 1;
        }

        var lower = Math.Max(0, derivative - 1);
        var left = span < i + order - 1 ? BSpline(i, order - 1, span, x, lower) / (knots[i + order - 1] - knots[i]) : 0;
        var right = span > i ? BSpline(i + 1, order - 1, span, x, lower) / (knots[i + order] - knots[i + 1]) : 0;
        return derivative > 0 ? (order - 1) * (left - right) : ((x - knots[i]) * left) + ((knots[i + order] - x) * right);
    }
}
