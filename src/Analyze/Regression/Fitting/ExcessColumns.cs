using System.Buffers;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Four = System.Runtime.Intrinsics.Vector256<double>;

namespace AtRisk.Analyze;

/// <summary>
/// Some strata of an excess model whose design is mostly not 0, held column by column. It gives what <see cref="CountLikelihood"/> sums
/// cell by cell, about ten times as fast, which matters because the limits of such a model take thousands of passes.
/// </summary>
internal sealed class ExcessColumns
{
    private readonly SparseDesign design;
    private readonly bool isRelative;
    private readonly int[]? strata;
    private readonly double[][] columns;
    private readonly double[] counts;
    private readonly double[] sizes;

    /// <param name="likelihood">Of the model.</param>
    /// <param name="groups">The cells of each stratum; without strata, any one run of cells.</param>
    public ExcessColumns(ModelLikelihood likelihood, IReadOnlyList<(int From, int To)> groups)
    {
        design = likelihood.Design;
        isRelative = likelihood.Form == ModelForm.ExcessRelative;
        strata = likelihood.Cells.StratumStarts is null ? null : [.. groups.Select(group => group.To - group.From)];

        // The rows that fill the last vector have no time, and add nothing.
        var length = (groups.Sum(group => group.To - group.From) + 3) / 4 * 4;
        (counts, sizes) = (new double[length], new double[length]);
        columns = [.. Enumerable.Range(0, design.Width).Select(_ => new double[length])];
        foreach (var (row, cell) in groups.SelectMany(group => Enumerable.Range(group.From, group.To - group.From)).Index())
        {
            (counts[row], sizes[row]) = (likelihood.Cells.Counts[cell], likelihood.Cells.Sizes[cell]);
            for (var k = 0; k < design.Columns(cell).Length; k++)
            {
                columns[design.Columns(cell)[k]][row] = design.Values(cell)[k];
            }
        }
    }

    public static bool Suits(ModelLikelihood likelihood) =>
        likelihood.Form.HasExcess() && likelihood.Design is var design && (long)design.Rows * design.Width <= Math.Min(3L * design.Entries, 1 << 23);

    /// <summary>The log-likelihood, with at least <paramref name="barrier"/> events in each cell.</summary>
    public Curvature At(double[] coefficients, Information information, double barrier)
    {
        using var pass = new Pass(this, coefficients);
        var sum = new Curvature(information == Information.None ? 0 : design.Width) { Value = pass.IsValid ? pass.Value(barrier) : double.NaN };
        if (information != Information.None && !double.IsNaN(sum.Value))
        {
            pass.AddCurvature(information == Information.Observed, sum);
        }

        return sum;
    }

    /// <summary>The cells' time multiplied by their rates, summed.</summary>
    public double Expected(double[] coefficients)
    {
        using var pass = new Pass(this, coefficients);
        return pass.IsValid ? Vectors.Sum(pass.Means) : double.NaN;
    }

    private static Span<Four> Fours(Span<double> values) => MemoryMarshal.Cast<double, Four>(values);

    private readonly ref struct Pass : IDisposable
    {
        private readonly ExcessColumns of;
        private readonly double[] room;

        /// <summary>Finds each cell's expected count and the slopes of its log rate, as <see cref="ModelForms.Rate"/> does.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public Pass(ExcessColumns of, double[] coefficients)
        {
            this.of = of;
            room = ArrayPool<double>.Shared.Rent(7 * of.sizes.Length);
            room.AsSpan(0, 3 * of.sizes.Length).Clear();
            for (var j = 0; j < coefficients.Length; j++)
            {
                var predictor = Fours(Slopes(of.design.PartOf(j)));
                var column = Fours(of.columns[j])[..predictor.Length];
                var coefficient = Vector256.Create(coefficients[j]);
                for (var k = 0; k < predictor.Length; k++)
                {
                    predictor[k] += column[k] * coefficient;
                }
            }

            var first = Fours(Slopes(ModelPart.Background));
            var second = Fours(Slopes(ModelPart.Excess));
            var third = Fours(Slopes(ModelPart.Modifier));
            var means = Fours(Means);
            var sizes = Fours(of.sizes);
            var valid = Four.AllBitsSet;
            for (var k = 0; k < means.Length; k++)
            {
                var (background, modifier) = (Vector256.Exp(first[k]), Vector256.Exp(third[k]));
                var (own, excess) = (of.isRelative ? Four.One : background, second[k] * modifier);
                var total = own + excess;
                var inverse = Four.One / total;
                valid &= Vector256.GreaterThan(total, Four.Zero);
                means[k] = sizes[k] * (of.isRelative ? background * total : total);
                (first[k], second[k], third[k]) = (of.isRelative ? own : own * inverse, modifier * inverse, excess * inverse);
            }

            IsValid = Vector256.AllWhereAllBitsSet(valid);
        }

        /// <summary>Every rate is above 0.</summary>
        public bool IsValid { get; }

        public Span<double> Means => Row(3);

        private Span<double> Counts => Row(4);

        /// <summary>Puts in each stratum's own rate first.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public double Value(double barrier)
        {
            var counts = Fours(Counts);
            var means = Fours(Means);
            var given = Fours(of.counts);
            var sizes = Fours(of.sizes);
            for (var k = 0; k < counts.Length; k++)
            {
                counts[k] = Vector256.MaxNative(given[k], Vector256.Create(barrier)) & Vector256.GreaterThan(sizes[k], Four.Zero);
            }

            var from = 0;
            foreach (var length in of.strata ?? [])
            {
                var own = Means.Slice(from, length);
                TensorPrimitives.Multiply(own, Vectors.Sum(Counts.Slice(from, length)) / Vectors.Sum(own), own);
                from += length;
            }

            var halfDeviance = Four.Zero;
            for (var k = 0; k < counts.Length; k++)
            {
                var ratio = Vector256.ConditionalSelect(Vector256.Equals(counts[k], Four.Zero), Four.One, counts[k] / means[k]);
                halfDeviance += (counts[k] * Vector256.Log(ratio)) - (counts[k] - means[k]);
            }

            return -(halfDeviance[0] + halfDeviance[1] + (halfDeviance[2] + halfDeviance[3]));
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void AddCurvature(bool observed, Curvature sum)
        {
            var (design, columns) = (of.design, of.columns);
            var weights = Row(5);
            var weighted = Row(6);
            ReadOnlySpan<int> starts = [0, design.FirstExcess, design.FirstModifier, design.Width];
            for (var part = ModelPart.Background; part <= ModelPart.Modifier; part++)
            {
                TensorPrimitives.Subtract(Counts, Means, weights);
                TensorPrimitives.Multiply(weights, Slopes(part), weights);
                for (var j = starts[(int)part]; j < starts[(int)part + 1]; j++)
                {
                    sum.Score[j] = Vectors.Dot(weights, columns[j]);
                }

                for (var other = ModelPart.Background; other <= part; other++)
                {
                    FindWeights(part, other, observed, Fours(weights));
                    for (var j = starts[(int)part]; j < starts[(int)part + 1]; j++)
                    {
                        TensorPrimitives.Multiply(weights, columns[j], weighted);
                        for (var k = starts[(int)other]; k < starts[(int)other + 1] && k <= j; k++)
                        {
                            sum.AddBetween(j, k, Vectors.Dot(weighted, columns[k]));
                        }
                    }
                }
            }

            ProfileOutStrata(sum);
        }

        public void Dispose() => ArrayPool<double>.Shared.Return(room);

        private Span<double> Row(int k) => room.AsSpan(k * of.sizes.Length, of.sizes.Length);

        private Span<double> Slopes(ModelPart part) => Row((int)part);

        /// <summary>Each cell's information between one predictor and itself or an earlier one.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void FindWeights(ModelPart part, ModelPart other, bool observed, Span<Four> weights)
        {
            // The second derivative, as in ModelForms.Bend, is one of the two slopes or nothing.
            var isBent = observed && (other == ModelPart.Background ? part == other || of.isRelative : part == ModelPart.Modifier);
            var bend = Fours(Slopes(other == ModelPart.Excess ? other : part));
            var one = Fours(Slopes(part));
            var two = Fours(Slopes(other));
            var counts = Fours(Counts);
            var means = Fours(Means);
            for (var k = 0; k < weights.Length; k++)
            {
                var outer = (observed ? counts[k] : means[k]) * one[k] * two[k];
                weights[k] = isBent ? outer - ((counts[k] - means[k]) * bend[k]) : outer;
            }
        }

        private void ProfileOutStrata(Curvature sum)
        {
            if (of.strata is null)
            {
                return;
            }

            for (var part = ModelPart.Background; part <= ModelPart.Modifier; part++)
            {
                TensorPrimitives.Multiply(Slopes(part), Means, Slopes(part));
            }

            var (from, shared) = (0, new double[of.design.Width]);
            foreach (var length in of.strata)
            {
                for (var j = 0; j < shared.Length; j++)
                {
                    shared[j] = Vectors.Dot(Slopes(of.design.PartOf(j)).Slice(from, length), of.columns[j].AsSpan(from));
                }

                sum.ProfileOut(shared, Vectors.Sum(Means.Slice(from, length)));
                from += length;
            }
        }
    }
}
