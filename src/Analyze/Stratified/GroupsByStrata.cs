namespace AtRisk.Analyze;

/// <summary>Events and their denominators, person-time or all deaths, for K groups in J strata. Cell (j, k) is at j K + k.</summary>
internal sealed record GroupsByStrata(int Groups, double[] Events, double[] Sizes)
{
    public int Strata => Events.Length / Groups;

    public RatePair Pair(int stratum, int group, int baseline) =>
        new(
            Events[(stratum * Groups) + group],
            Sizes[(stratum * Groups) + group],
            Events[(stratum * Groups) + baseline],
            Sizes[(stratum * Groups) + baseline]
        );

    /// <summary>A group's totals over the strata.</summary>
    public (double Events, double Size) Total(int group)
    {
        var events = 0.0;
        var size = 0.0;
        for (var cell = group; cell < Events.Length; cell += Groups)
        {
            events = events + Events[cell];
            size = size + Sizes[cell];
        }

        return (events, size);
    }

    /// <summary>The same without the groups that fail a condition, which keep their places but are empty.</summary>
    public GroupsByStrata Keeping(Func<int, bool> keep) =>
        new(Groups, [.. Events.Select((d, cell) => keep(cell % Groups) ? d : 0)], [.. Sizes.Select((n, cell) => keep(cell % Groups) ? n : 0)]);

    /// <summary>The Mantel-Haenszel ratio with each stratum weighted by the person-time of all groups, not just of the two.</summary>
    public double RatioOverAllGroups(int group, int baseline)
    {
        var numerator = 0.0;
        var denominator = 0.0;
        for (var j = 0; j < Strata; j++)
        {
            if (Pair(j, group, baseline) is var pair && CommonRatio.Informative(pair))
            {
                var time = StratumSum(Sizes, j);
                numerator = numerator + (pair.D1 * pair.N0 / time);
                denominator = denominator + (pair.D0 * pair.N1 / time);
            }
        }

        return numerator / denominator;
    }

    /// <summary>The Mantel-Haenszel odds ratio of the cause among deaths, with the variance of Robins, Breslow and Greenland (1986).</summary>
    public RatioEstimate OddsRatio(int group, int baseline)
    {
        var sumR = 0.0;
        var sumS = 0.0;
        var pr = 0.0;
        var mixed = 0.0;
        var qs = 0.0;
        for (var j = 0; j < Strata; j++)
        {
            if (Pair(j, group, baseline) is { N: >= 2 } t)
            {
                var r = t.D1 * (t.N0 - t.D0) / t.N;
                var s = (t.N1 - t.D1) * t.D0 / t.N;
                var p = (t.D1 + t.N0 - t.D0) / t.N;
                sumR = sumR + r;
                sumS = sumS + s;
                pr = pr + (p * r);
                mixed = mixed + (p * s) + ((1 - p) * r);
                qs = qs + ((1 - p) * s);
            }
        }

        return new(sumR / sumS, ((pr / (sumR * sumR)) + (mixed / (sumR * sumS)) + (qs / (sumS * sumS))) / 2);
    }

    /// <summary>Each group's events against those expected if all shared their stratum's rate or, among deaths, its proportion.</summary>
    public GroupContrast Contrast(bool amongDeaths = false)
    {
        var observed = new double[Groups];
        var expected = new double[Groups];
        var links = new double[Groups, Groups];
        for (var j = 0; j < Strata; j++)
        {
            var events = StratumSum(Events, j);
            var size = StratumSum(Sizes, j);
            var first = j * Groups;
            if (events == 0 || size == 0 || (amongDeaths && size < 2))
            {
                continue;
            }

            var scale = events / (size * size) * (amongDeaths ? (size - events) / (size - 1) : 1);
            for (var k = 0; k < Groups; k++)
            {
                observed[k] += Events[first + k];
                expected[k] += events * Sizes[first + k] / size;
                for (var l = k + 1; l < Groups && Sizes[first + k] > 0; l++)
                {
                    links[k, l] += scale * Sizes[first + k] * Sizes[first + l];
                }
            }
        }

        return new(observed, expected, links);
    }

    private double StratumSum(double[] cells, int stratum)
    {
        var sum = 0.0;
        foreach (var value in cells.AsSpan(stratum * Groups, Groups))
        {
            sum += value;
        }

        return sum;
    }
}

/// <summary>Observed and expected counts by group, with their covariance S.</summary>
/// <param name="Observed">By group.</param>
/// <param name="Expected">By group.</param>
/// <param name="Links">-S[k, l] for k below l. Each row of S adds up to 0, which gives its diagonal.</param>
internal sealed record GroupContrast(double[] Observed, double[] Expected, double[,] Links)
{
    /// <summary>
    /// (O - E)' S^- (O - E) on the rank of S. Groups are eliminated in turn with each pivot taken as the sum of its links,
    /// so that nothing is subtracted and the rank needs no tolerance (Grassmann, Taksar and Heyman 1985).
    /// </summary>
    public Significance? Association()
    {
        var links = (double[,])Links.Clone();
        var excess = Observed.Zip(Expected, (o, e) => o - e).ToArray();
        var statistic = 0.0;
        var rank = 0;
        for (var k = 0; k < excess.Length; k++)
        {
            var pivot = Enumerable.Range(k + 1, excess.Length - k - 1).Sum(l => links[k, l]);
            if (pivot == 0)
            {
                continue;
            }

            statistic = statistic + (excess[k] * excess[k] / pivot);
            rank = rank + 1;
            for (var l = k + 1; l < excess.Length; l++)
            {
                var share = links[k, l] / pivot;
                excess[l] += share * excess[k];
                for (var m = l + 1; m < excess.Length; m++)
                {
                    links[l, m] += share * links[k, m];
                }
            }
        }

        return Significance.ChiSquare(statistic, rank);
    }

    /// <summary>x'(O - E), with variance x' S x.</summary>
    public TrendScore Trend(IReadOnlyList<double> scores)
    {
        var u = 0.0;
        var variance = 0.0;
        for (var k = 0; k < scores.Count; k++)
        {
            u += scores[k] * (Observed[k] - Expected[k]);
            for (var l = k + 1; l < scores.Count; l++)
            {
                variance += Links[k, l] * Math.Pow(scores[k] - scores[l], 2);
            }
        }

        return new(u, variance);
    }
}
