using System.Runtime.CompilerServices;

namespace AtRisk.Analyze;

/// <summary>A figure for each of a model's three linear predictors.</summary>
internal readonly record struct ByPart(double Background, double Excess, double Modifier);

/// <summary>A design matrix that stores only what is not 0, row by row, with columns ascending: background, excess, modifiers.</summary>
internal sealed class SparseDesign(int[] starts, ushort[] columns, double[] values, int width, int firstExcess, int firstModifier)
{
    public int Rows => starts.Length - 1;

    public int Width => width;

    public int Entries => starts[^1];

    /// <summary>What each row's predictor of the excess starts from, if not 0.</summary>
    public double[]? Known { get; set; }

    public int FirstExcess => firstExcess;

    public int FirstModifier => firstModifier;

    public ReadOnlySpan<ushort> Columns(int row) => columns.AsSpan(starts[row], starts[row + 1] - starts[row]);

    public ReadOnlySpan<double> Values(int row) => values.AsSpan(starts[row], starts[row + 1] - starts[row]);

    public ModelPart PartOf(int column) =>
        column < firstExcess ? ModelPart.Background
        : column < firstModifier ? ModelPart.Excess
        : ModelPart.Modifier;

    /// <summary>The figure for the predictor that a column belongs to.</summary>
    public double Pick(int column, in ByPart figures) =>
        column < firstExcess ? figures.Background
        : column < firstModifier ? figures.Excess
        : figures.Modifier;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ByPart Predictors(int row, double[] coefficients)
    {
        double background = 0,
            excess = Known?[row] ?? 0, modifier = 0;
        var indexes = Columns(row);
        var entries = Values(row);
        for (var k = 0; k < indexes.Length; k++)
        {
            var column = indexes[k];
            var product = entries[k] * coefficients[indexes[k]];
            if (column < firstExcess)
            {
                background += product;
            }
            else if (column < firstModifier)
            {
                excess += product;
            }
            else
            {
                modifier += product;
            }
        }

        return new(background, excess, modifier);
    }

    /// <summary>The chain rule: adds weight times the gradient, in the coefficients, of something with these slopes in a row's predictors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddGradient(int row, in ByPart slopes, double weight, Span<double> gradient)
    {
        var indexes = Columns(row);
        var entries = Values(row);
        for (var k = 0; k < indexes.Length; k++)
        {
            gradient[indexes[k]] += weight * Pick(indexes[k], slopes) * entries[k];
        }
    }
}
