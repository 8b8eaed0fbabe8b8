namespace AtRisk.Analyze;

/// <summary>What the design alone says about a model's columns: their sizes, and which of them the others explain.</summary>
internal sealed class ModelStructure
{
    // Sums of squares resolve a column to about the square root of this share of its length.
    private const double AliasTolerance = 1e-11;

    private readonly SparseDesign design;
    private readonly Curvature gram;
    private readonly double[] totals;
    private readonly (int Column, double[] Vector)[] nullVectors;

    /// <param name="likelihood">Of the model.</param>
    /// <param name="wanted">The columns to consider; all of them when null.</param>
    public ModelStructure(ModelLikelihood likelihood, bool[]? wanted = null)
    {
        design = likelihood.Design;
        Scales = new double[design.Width];
        totals = new double[design.Width];
        for (var i = 0; i < design.Rows; i++)
        {
            var columns = design.Columns(i);
            var values = design.Values(i);
            for (var k = 0; k < columns.Length; k++)
            {
                Scales[columns[k]] = double.MaxNative(Scales[columns[k]], Math.Abs(values[k]));
                totals[columns[k]] += values[k];
            }
        }

        gram = likelihood.At(Anywhere(), Information.Structural);
        wanted ??= [.. Scales.Select(_ => true)];
        var factor = Factor(wanted);
        Identified = factor.Kept;

        // In a Cox model a condition may hold only between a moving member's first and last risk sets, and so in no cell.
        foreach (var j in Enumerable.Range(0, design.Width).Where(j => Identified[j] && Scales[j] == 0))
        {
            Scales[j] = 1;
        }

        nullVectors =
        [
            .. Enumerable
                .Range(0, design.Width)
                .Where(j => wanted[j] && !Identified[j])
                .Select(j =>
                {
                    var vector = factor.Solve(gram.Row(j));
                    var noise = 1e-6 * Scales[j];
                    return (
                        j,
                        vector
                            .Select(
                                (value, k) =>
                                    k == j ? -1
                                    : Math.Abs(value) * Scales[k] > noise ? value
                                    : 0
                            )
                            .ToArray()
                    );
                }),
        ];

        if (likelihood.Form == ModelForm.ExcessRelative)
        {
            var atZero = new Cholesky(likelihood.At(new double[design.Width], Information.Structural), Identified, AliasTolerance);
            FlatAtZero = [.. Enumerable.Range(design.FirstExcess, design.FirstModifier - design.FirstExcess).Where(j => Identified[j] && !atZero.Kept[j])];
        }

        var crudeRate = likelihood.Cells.Events / likelihood.Cells.Size;
        for (var j = 0; j < Scales.Length; j++)
        {
            Scales[j] /= likelihood.Form.IsAbsolute() && !likelihood.Form.IsLogScale(design.PartOf(j)) ? crudeRate : 1;
        }
    }

    /// <summary>A change of 1 over this in a coefficient changes some cell's rate by about its own size.</summary>
    public double[] Scales { get; }

    /// <summary>False for an aliased column.</summary>
    public bool[] Identified { get; }

    /// <summary>The columns of a relative excess that the background has too. The likelihood is level where they are 0, and may peak on either side.</summary>
    public IReadOnlyList<int> FlatAtZero { get; } = [];

    /// <summary>Those of the wanted columns that a model of them alone can estimate.</summary>
    public bool[] IdentifiedAmong(bool[] wanted)
    {
        var kept = Factor(wanted).Kept;
        if (!kept.AsSpan(design.FirstExcess..design.FirstModifier).Contains(true))
        {
            kept.AsSpan(design.FirstModifier).Clear();
        }

        return kept;
    }

    /// <summary>Whether a function with this gradient has the same value whichever of the aliased columns is left out.</summary>
    /// <param name="gradient">Of the function.</param>
    /// <param name="unit">A large change in the function; a millionth of it is no change.</param>
    public bool IsEstimable(double[] gradient, double unit = 0) =>
        nullVectors.All(free =>
            Math.Abs(Vectors.Dot(free.Vector, gradient, gradient.Length))
            <= 1e-6 * (free.Vector.Zip(gradient, (a, b) => Math.Abs(a * b)).Sum() + (unit * Scales[free.Column]))
        );

    /// <summary>The same for one coefficient.</summary>
    public bool IsEstimable(int column) => nullVectors.All(free => free.Vector[column] == 0);

    /// <summary>The background coefficients that come nearest to giving every cell the same predictor.</summary>
    public double[] Constant(double predictor, bool[] free) =>
        Factor([.. free.Select((isFree, j) => isFree && j < design.FirstExcess)]).Solve([.. totals.Select(total => total * predictor)]);

    // A curved form's rank is that at almost any coefficients, so these are merely unlike one another, and keep every excess above -1.
    private double[] Anywhere()
    {
        double[] point = [.. Scales.Select((scale, j) => scale == 0 ? 0 : (1.5 + Math.Sin(j)) / 4 / scale)];
        var least = Enumerable.Range(0, design.FirstExcess < design.Width ? design.Rows : 0).Select(i => design.Predictors(i, point).Excess);
        var shrink = Math.Max(1, -2 * least.Append(0).Min());
        return Array.ConvertAll(point, value => value / shrink);
    }

    private Cholesky Factor(bool[] wanted) => new(gram, wanted, AliasTolerance);
}
