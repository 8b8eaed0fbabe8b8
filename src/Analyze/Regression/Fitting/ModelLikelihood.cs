using System.Runtime.CompilerServices;

namespace AtRisk.Analyze;

/// <summary>Which matrix a pass over the cells sums.</summary>
internal enum Information
{
    /// <summary>Only the log-likelihood is wanted.</summary>
    None,
    Observed,
    Expected,

    /// <summary>Every cell weighs the same, so that the rank depends on the design alone.</summary>
    Structural,
}

/// <summary>
/// The likelihood of every form. A background stratum's rate has a closed form given the coefficients, so it is put in
/// at each pass and never becomes a column.
/// </summary>
internal sealed class ModelLikelihood
{
    private const int CellsWorthAThread = 16_384;
    private const int MostShares = 16;

    private readonly double[] counts;
    private readonly double[] sizes;
    private readonly int[] groupStarts;
    private readonly bool stratified;
    private readonly int shares;
    private readonly ParallelOptions work;
    private readonly FactorMargins? margins;

    public ModelLikelihood(ModelCells cells, ParallelOptions work)
        : this(cells, cells.Counts, work) => margins = FactorMargins.For(cells);

    private ModelLikelihood(ModelCells cells, double[] counts, ParallelOptions work)
    {
        Cells = cells;
        Design = cells.Design;
        Form = cells.Spec.Form;
        sizes = cells.Sizes;
        this.counts = counts;
        this.work = work;
        stratified = cells.StratumStarts is not null;
        Events = counts.Sum();

        // The shares depend on the data alone, so the sums are the same to the bit with any number of threads.
        shares = Math.Clamp(cells.Count / Math.Max(CellsWorthAThread, Design.Width * Design.Width), 1, MostShares);
        groupStarts = cells.StratumStarts ?? [.. Enumerable.Range(0, shares + 1).Select(k => (int)((long)cells.Count * k / shares))];
    }

    public ModelCells Cells { get; }

    public SparseDesign Design { get; }

    public ModelForm Form { get; }

    public double Events { get; }

    /// <summary>The cells of each stratum. One without events has rate 0 and says nothing of the coefficients, so it is not among them.</summary>
    public IEnumerable<(int From, int To)> Groups =>
        Enumerable.Range(0, groupStarts.Length - 1).Select(g => (groupStarts[g], groupStarts[g + 1])).Where(Informs);

    private bool[]? Live { get; init; }

    /// <summary>The likelihood with a fraction of an event in each empty cell, which holds every rate above 0: a logarithmic barrier.</summary>
    public ModelLikelihood WithBarrier(double fraction) => new(Cells, Array.ConvertAll(counts, count => Math.Max(count, fraction)), work);

    /// <summary>For the structure of the design in some of the cells alone.</summary>
    public ModelLikelihood Within(bool[] cells) => new(Cells, counts, work) { Live = cells };

    public Curvature At(double[] coefficients, Information information)
    {
        work.CancellationToken.ThrowIfCancellationRequested();
        if (margins is not null)
        {
            return margins.At(coefficients, information);
        }

        if (shares == 1)
        {
            return Share(0, coefficients, information);
        }

        var sums = new Curvature[shares];
        Parallel.For(0, shares, work, share => sums[share] = Share(share, coefficients, information));
        foreach (var sum in sums.Skip(1))
        {
            sums[0].Add(sum);
        }

        return sums[0];
    }

    /// <summary>Each cell's fitted count; with <paramref name="kept"/>, its count under those coefficients but the same stratum rates.</summary>
    public double[] Fitted(double[] coefficients, double[]? kept = null)
    {
        var fitted = new double[counts.Length];
        foreach (var (from, to) in Groups)
        {
            var level = StratumRate(from, to, coefficients);
            for (var i = from; i < to; i++)
            {
                var rate = RateOf(i, kept ?? coefficients).Value;
                fitted[i] = sizes[i] * (Form == ModelForm.Logistic ? BinomialDistribution.Share(rate) : level * rate);
            }
        }

        return fitted;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Sloped RateOf(int cell, double[] coefficients) => Form.Rate(Design.Predictors(cell, coefficients));

    private bool Informs((int From, int To) group) => !stratified || Cells.Counts.AsSpan(group.From..group.To).ContainsAnyExcept(0);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double StratumRate(int from, int to, double[] coefficients)
    {
        if (!stratified)
        {
            return 1;
        }

        double events = 0,
            expected = 0;
        for (var i = from; i < to; i++)
        {
            events += counts[i];
            expected += sizes[i] * RateOf(i, coefficients).Value;
        }

        return events / expected;
    }

    private Curvature Share(int share, double[] coefficients, Information information)
    {
        var sum = new Curvature(information == Information.None ? 0 : Design.Width);
        var shared = stratified && information != Information.None ? new double[Design.Width] : null;
        var groups = groupStarts.Length - 1L;
        for (var g = (int)(groups * share / shares); g < groups * (share + 1) / shares && !double.IsNaN(sum.Value); g++)
        {
            if (Informs((groupStarts[g], groupStarts[g + 1])))
            {
                AddGroup(groupStarts[g], groupStarts[g + 1], coefficients, information, sum, shared);
            }
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddGroup(int from, int to, double[] coefficients, Information information, Curvature sum, double[]? shared)
    {
        var structural = information == Information.Structural;
        var level = structural ? 1 : StratumRate(from, to, coefficients);
        double halfDeviance = 0,
            total = 0;
        for (var i = from; i < to && !double.IsNaN(halfDeviance); i++)
        {
            if (Live?[i] == false)
            {
                continue;
            }

            var (rate, slopes) = structural ? new(1, Form.Pattern(Design.Predictors(i, coefficients))) : RateOf(i, coefficients);
            var (count, mean) = structural ? (1, 1) : (counts[i], sizes[i] * level * rate);
            var weight = mean;
            if (Form == ModelForm.Logistic && !structural)
            {
                var spared = BinomialDistribution.Share(1 / rate);
                mean = sizes[i] * BinomialDistribution.Share(rate);
                weight = mean * spared;
                halfDeviance += HalfDeviance(sizes[i] - count, sizes[i] * spared);
            }

            halfDeviance += HalfDeviance(count, mean);
            if (information == Information.None)
            {
                continue;
            }

            if (Form.IsCanonical())
            {
                sum.Add(Design.Columns(i), Design.Values(i), count - mean, weight);
            }
            else
            {
                AddCurved(i, slopes, count, mean, information == Information.Observed, sum);
            }

            if (shared is not null)
            {
                total += mean;
                Design.AddGradient(i, slopes, mean, shared);
            }
        }

        sum.Value -= halfDeviance;
        if (shared is not null)
        {
            sum.ProfileOut(shared, total);
            Array.Clear(shared);
        }
    }

    // With g the slopes of the log rate and s the rate's second derivatives over the rate, the score is (d - m) g,
    // the expected information m g g', and the observed information d g g' - (d - m) s.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddCurved(int cell, in ByPart g, double count, double mean, bool observed, Curvature sum)
    {
        var (outer, bent) = observed ? (count, count - mean) : (mean, 0);
        ReadOnlySpan<ByPart> weights =
        [
            Mix(outer * g.Background, g, -bent, Form.Bend(ModelPart.Background, g)),
            Mix(outer * g.Excess, g, -bent, Form.Bend(ModelPart.Excess, g)),
            Mix(outer * g.Modifier, g, -bent, Form.Bend(ModelPart.Modifier, g)),
        ];
        var residuals = Mix(count - mean, g, 0, default);
        var columns = Design.Columns(cell);
        var values = Design.Values(cell);
        for (var a = 0; a < columns.Length; a++)
        {
            ref readonly var weight = ref weights[(int)Design.PartOf(columns[a])];
            sum.Score[columns[a]] += Design.Pick(columns[a], residuals) * values[a];
            for (var b = 0; b <= a; b++)
            {
                sum.AddBetween(columns[a], columns[b], Design.Pick(columns[b], weight) * values[a] * values[b]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ByPart Mix(double a, in ByPart x, double b, in ByPart y) =>
        new((a * x.Background) + (b * y.Background), (a * x.Excess) + (b * y.Excess), (a * x.Modifier) + (b * y.Modifier));

    // The plain form: a search needs absolute precision only, and this is its inner loop.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double HalfDeviance(double count, double mean) => count == 0 ? mean : (count * Math.Log(count / mean)) - (count - mean);
}
