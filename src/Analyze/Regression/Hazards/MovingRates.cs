using static System.Numerics.Tensors.TensorPrimitives;

namespace AtRisk.Analyze;

/// <summary>One moving member's hazard in each of its risk sets, with the gradient of its logarithm, in vectors. One thread's.</summary>
internal sealed class MovingRates(PartialLikelihood likelihood, RelativeRates rates)
{
    private readonly List<double[]> scratch = [];
    private readonly List<ReadOnlyMemory<double>> gradients = [];
    private List<MovingColumn> columns = [];
    private Memory<double> hazard;
    private int length;
    private int taken;

    /// <summary>Visits each moving member of a block. The other methods then speak of that member.</summary>
    public void Each(int block, Action<Member> visit) => likelihood.Moving.Each(block, (member, own) =>
        {
            if (rates.Live?[member.Cell] != false)
            {
                Evaluate(member, own);
                visit(member);
            }
        });

    /// <summary>Adds its hazard to the first row of some sums, and the hazard's gradient to the rows after, if there are such.</summary>
    public void AddSums(double[][] sums, int offset)
    {
        var total = sums[0].AsSpan(offset, length);
        Add(total, hazard.Span, total);
        for (var k = 0; k < columns.Count && sums.Length > 1; k++)
        {
            var sum = sums[1 + columns[k].Column].AsSpan(offset, length);
            MultiplyAdd(Product(hazard, gradients[k]).Span, columns[k].Factor, sum, sum);
        }
    }

    /// <summary>Its hazard times a figure of each set, summed.</summary>
    public double Total(ReadOnlySpan<double> figures) => Vectors.Dot(hazard.Span, figures);

    /// <summary>Takes the gradient that its fitted events account for from a score.</summary>
    public void TakeFromScore(ReadOnlyMemory<double> baseline, Span<double> score)
    {
        var fitted = Product(hazard, baseline).Span;
        var total = Vectors.Sum(fitted);
        for (var k = 0; k < columns.Count; k++)
        {
            score[columns[k].Column] -= columns[k].Factor * Moment(fitted, total, gradients[k]);
        }
    }

    /// <summary>Adds what its fitted events give to the score and the information, as <see cref="ModelLikelihood"/> does for a cell without events.</summary>
    public void AddCurvature(ReadOnlyMemory<double> baseline, bool observed, Curvature sum)
    {
        var fitted = Product(hazard, baseline);
        var all = Vectors.Sum(fitted.Span);
        Span<double> totals = stackalloc double[columns.Count];
        for (var a = 0; a < columns.Count; a++)
        {
            var weighted = Product(fitted, gradients[a]).Span;
            totals[a] = gradients[a].IsEmpty ? all : Vectors.Sum(weighted);
            sum.Score[columns[a].Column] -= columns[a].Factor * totals[a];
            for (var b = 0; b <= a; b++)
            {
                // The hazard is linear in the excess, and a modifier's second derivative has its slope only once.
                var moment =
                    !observed || columns[b].Part == ModelPart.Background
                        ? gradients[a].IsEmpty
                            ? totals[b]
                            : Moment(weighted, totals[a], gradients[b])
                        : columns[a].Part == ModelPart.Excess
                            ? 0
                            : Moment(Product(fitted, gradients[b]).Span, totals[b], columns[a].Values);
                sum.AddBetween(columns[a].Column, columns[b].Column, columns[a].Factor * columns[b].Factor * moment);
            }
        }
    }

    private static double Moment(ReadOnlySpan<double> weights, double total, ReadOnlyMemory<double> values) =>
        values.IsEmpty ? total : Vectors.Dot(weights, values.Span);

    private void Evaluate(Member member, List<MovingColumn> own)
    {
        (columns, length, taken) = (own, member.End - member.First, 0);
        hazard = rates.IsStructural ? Filled(1) : Power(ModelPart.Background, -rates.Shifts[likelihood.Sets.Times.Strata[member.First]]);
        var (ofExcess, ofModifiers) = own is [.., { Part: not ModelPart.Background }] ? ApplyExcess() : default;
        gradients.Clear();
        foreach (var column in own)
        {
            var slope = column.Part switch
            {
                ModelPart.Excess => ofExcess,
                ModelPart.Modifier => ofModifiers,
                _ => default,
            };
            gradients.Add(Product(slope, column.Values));
        }
    }

    /// <summary>Multiplies the hazard by 1 + excess x modifier, and returns the slopes of its logarithm in the two predictors.</summary>
    private (Memory<double> OfExcess, Memory<double> OfModifiers) ApplyExcess()
    {
        var excess = Predictor(ModelPart.Excess, 0);
        var modifier = rates.IsStructural ? Filled(1) : Power(ModelPart.Modifier, 0);
        var relative = Take().Span;
        Multiply(excess.Span, modifier.Span, excess.Span);
        Add(excess.Span, 1, relative);
        if (!rates.IsStructural)
        {
            Multiply(hazard.Span, relative, hazard.Span);
            hazard.Span[0] = Min<double>(relative) > 0 ? hazard.Span[0] : double.NaN;
        }

        Divide(1, relative, relative);
        Multiply(modifier.Span, relative, modifier.Span);
        Multiply(excess.Span, relative, excess.Span);
        return (modifier, excess);
    }

    private Memory<double> Power(ModelPart part, double shift)
    {
        var values = Predictor(part, shift);
        foreach (var column in columns)
        {
            if (column.Part == part && !column.Values.IsEmpty)
            {
                Exp(values.Span, values.Span);
                return values;
            }
        }

        values.Span.Fill(Math.Exp(values.Span[0]));
        return values;
    }

    private Memory<double> Predictor(ModelPart part, double constant)
    {
        foreach (var column in columns)
        {
            constant += column.Part == part && column.Values.IsEmpty ? rates.Coefficients[column.Column] * column.Factor : 0;
        }

        var values = Filled(constant);
        foreach (var column in columns)
        {
            if (column.Part == part && !column.Values.IsEmpty)
            {
                MultiplyAdd(column.Values.Span, rates.Coefficients[column.Column], values.Span, values.Span);
            }
        }

        return values;
    }

    /// <summary>Empty values stand for ones.</summary>
    private ReadOnlyMemory<double> Product(ReadOnlyMemory<double> some, ReadOnlyMemory<double> others)
    {
        if (some.IsEmpty || others.IsEmpty)
        {
            return some.IsEmpty ? others : some;
        }

        var product = Take();
        Multiply(some.Span, others.Span, product.Span);
        return product;
    }

    private Memory<double> Filled(double value)
    {
        var values = Take();
        values.Span.Fill(value);
        return values;
    }

    private Memory<double> Take()
    {
        if (taken == scratch.Count)
        {
            scratch.Add(new double[likelihood.Sets.BlockLength]);
        }

        return scratch[taken++].AsMemory(0, length);
    }
}
