using System.Runtime.CompilerServices;

namespace AtRisk.Analyze;

/// <summary>
/// Each cell's hazard at some coefficients, over the background of the first cell of its stratum. Only ratios within a stratum
/// matter, and so a number far from 0, such as a calendar year, cannot overflow.
/// </summary>
internal sealed class RelativeRates
{
    private const int CellsInAPart = 16_384;

    private static readonly ByPart LogLinear = new(1, 0, 0);

    private readonly SparseDesign design;
    private readonly ByPart[]? slopes;

    /// <param name="likelihood">The model.</param>
    /// <param name="coefficients">Where.</param>
    /// <param name="structural">Every rate is 1, for the structure of the design.</param>
    /// <param name="live">The cells that count; all if null.</param>
    public RelativeRates(PartialLikelihood likelihood, double[] coefficients, bool structural = false, bool[]? live = null)
    {
        var (cells, form) = (likelihood.Cells, likelihood.Form);
        var strata = cells.OfRecords!.RiskStrata!;
        design = cells.Design;
        Coefficients = coefficients;
        IsStructural = structural;
        Live = live;
        Rates = new double[cells.Count];
        Shifts = new double[likelihood.Sets.Times.Starts.Length];
        slopes = form.IsCanonical() ? null : new ByPart[cells.Count];
        foreach (var (from, _) in likelihood.Groups)
        {
            Shifts[strata[cells.Rows[from]]] = design.Predictors(from, coefficients).Background;
        }

        likelihood.Sets.Records.Work.Each((cells.Count / CellsInAPart) + 1, part =>
        {
            for (var cell = part * CellsInAPart; cell < Math.Min(cells.Count, (part + 1) * CellsInAPart); cell++)
            {
                if (strata[cells.Rows[cell]] is >= 0 and var stratum && live?[cell] != false)
                {
                    var predictors = design.Predictors(cell, coefficients);
                    var shifted = predictors with { Background = predictors.Background - Shifts[stratum] };
                    (Rates[cell], var slope) = structural ? new(1, form.Pattern(predictors)) : form.Rate(shifted);
                    slopes?[cell] = slope;
                }
            }
        });
    }

    public double[] Coefficients { get; }

    public bool IsStructural { get; }

    public bool[]? Live { get; }

    /// <summary>0 for a cell that is in no risk set.</summary>
    public double[] Rates { get; }

    /// <summary>What was taken from the log hazards of each stratum.</summary>
    public double[] Shifts { get; }

    /// <summary>Those of a cell's log hazard.</summary>
    public ByPart SlopesOf(int cell) => slopes?[cell] ?? LogLinear;

    /// <summary>Adds a multiple of the gradient of a cell's log hazard.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddGradient(int cell, double weight, Span<double> sums)
    {
        if (slopes is not null)
        {
            design.AddGradient(cell, slopes[cell], weight, sums);
            return;
        }

        var columns = design.Columns(cell);
        var values = design.Values(cell);
        for (var k = 0; k < columns.Length; k++)
        {
            sums[columns[k]] += weight * values[k];
        }
    }
}
