namespace AtRisk.Analyze;

/// <summary>Tests that some groups have the same curve.</summary>
internal static class CurveTests
{
    /// <summary>Mantel (1966), with the hypergeometric variance. Competing events censor.</summary>
    public static Significance? LogRank(IReadOnlyList<Lifetimes> groups)
    {
        var sums = new Curvature(groups.Count);
        foreach (var time in Lifetimes.EventTimes(groups))
        {
            RiskCounts[] counts = [.. groups.Select(group => group.At(time))];
            var n = counts.Sum(own => own.AtRisk);
            var d = counts.Sum(own => own.Events);
            var spread = n > 1 ? d * (n - d) / (n - 1) : 0;
            var shares = Array.ConvertAll(counts, own => own.AtRisk / n);
            for (var j = 0; j < counts.Length; j++)
            {
                sums.Score[j] += counts[j].Events - (d * shares[j]);
                sums.AddBetween(j, j, spread * shares[j]);
            }

            sums.ProfileOut(shares, 1 / spread);
        }

        return ChiSquare(sums);
    }

    /// <summary>Gray (1988), with equal weight at all times. Everyone must be at risk from the same start.</summary>
    public static Significance? Gray(IReadOnlyList<Lifetimes> groups)
    {
        var count = groups.Count;
        var sums = new Curvature(count);
        ushort[] columns = [.. Enumerable.Range(0, count).Select(j => (ushort)j)];

        // later[k][j] is what a change in group k's incidence does to group j's score at all the times still to come.
        var later = Array.ConvertAll(columns, _ => new double[count]);
        foreach (var step in GraySteps(groups))
        {
            Accrue(step, 1);
        }

        var effect = new double[count];
        foreach (var step in GraySteps(groups))
        {
            Accrue(step, -1);
            var atRisk = step.Groups.Sum(own => own.Weight * (1 - own.Incidence));
            foreach (var (k, own) in step.Groups.Index().Where(own => own.Item.Weight > 0))
            {
                var (n, d, others) = own.Counts;
                sums.Score[k] += d - (step.Events * own.Weight * (1 - own.Incidence) / atRisk);
                var ratio = own.FreeAfter > 0 ? (1 - step.PooledAfter) / own.FreeAfter : 0;
                if (step.Events > 0)
                {
                    var ties = step.Events > 1 ? 1 - ((step.Events - 1) / ((step.Weight * own.Free) - 1)) : 1;
                    for (var j = 0; j < count; j++)
                    {
                        effect[j] = step.Direct(j, k) + ((1 - ratio) * later[k][j]);
                    }

                    sums.Add(columns, effect, 0, ties * step.Events / (step.Weight * own.Weight));
                }

                if (others > 0)
                {
                    var ties = others > 1 ? 1 - ((others - 1) / (n - 1)) : 1;
                    sums.Add(columns, later[k], 0, ratio * ratio * ties * others / (own.Weight * own.Weight));
                }
            }
        }

        return ChiSquare(sums, without: count - 1);

        void Accrue(GrayStep step, int sign)
        {
            for (var k = 0; k < count && step.Events > 0; k++)
            {
                for (var j = 0; j < count; j++)
                {
                    later[k][j] += sign * step.Direct(j, k) * step.Events / (step.Weight * (1 - step.Pooled));
                }
            }
        }
    }

    private static IEnumerable<GrayStep> GraySteps(IReadOnlyList<Lifetimes> groups)
    {
        GrayGroup[] state = [.. groups.Select(_ => new GrayGroup(default, 1, 0))];
        var pooled = 0.0;
        foreach (var time in Lifetimes.EventTimes(groups))
        {
            state = [.. state.Zip(groups, (before, group) => new GrayGroup(group.At(time), before.FreeAfter, before.IncidenceAfter))];
            var step = new GrayStep(state, pooled);
            pooled = step.PooledAfter;
            yield return step;
        }
    }

    private static Significance? ChiSquare(Curvature sums, int without = -1)
    {
        var factor = new Cholesky(sums, [.. sums.Score.Select((_, j) => j != without)], 1e-9);
        return Significance.ChiSquare(Vectors.Dot(factor.Solve(sums.Score), sums.Score, sums.Score.Length), factor.Kept.Count(kept => kept));
    }

    /// <summary>A group at a time, with its chance of no event of either kind, and its incidence, just before.</summary>
    private readonly record struct GrayGroup(RiskCounts Counts, double Free, double Incidence)
    {
        /// <summary>Its size, had none left but by censoring.</summary>
        public double Weight => Counts.AtRisk > 0 ? Counts.AtRisk / Free : 0;

        public double FreeAfter => Counts.AtRisk > 0 ? Free * (1 - ((Counts.Events + Counts.Competing) / Counts.AtRisk)) : Free;

        public double IncidenceAfter => Counts.AtRisk > 0 ? Incidence + (Counts.Events / Weight) : Incidence;
    }

    /// <summary>All groups at a time, with the incidence that they share if they are alike, just before.</summary>
    private sealed record GrayStep(GrayGroup[] Groups, double Pooled)
    {
        public double Weight { get; } = Groups.Sum(group => group.Weight);

        public double Events { get; } = Groups.Sum(group => group.Counts.Events);

        public double PooledAfter => Pooled + (Events / Weight);

        /// <summary>What a step in group k's incidence does to group j's score at once.</summary>
        public double Direct(int j, int k) => Groups[j].Weight * ((j == k ? 1 : 0) - (Groups[k].Weight / Weight));
    }
}
