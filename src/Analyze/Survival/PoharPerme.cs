using System.Numerics.Tensors;

namespace AtRisk.Analyze;

/// <summary>
/// Net survival (Pohar Perme, Stare and Estève 2012) in product-limit form. With W the weight at risk, the expected part between
/// two exits is the integral of W' / W, and so exactly the logarithm of W's growth. Those at one rate grow alike, and are one sum.
/// </summary>
internal sealed class PoharPerme
{
    private readonly Dictionary<double, int> places = [];
    private readonly double[] rates;
    private readonly double[] weights;
    private readonly double[] growth;
    private readonly int[] members;
    private int now;
    private int lastStep;

    private PoharPerme(IEnumerable<double> met, int start)
    {
        rates = [.. met.Where(rate => !double.IsNaN(rate) && places.TryAdd(rate, places.Count))];
        weights = new double[rates.Length];
        growth = new double[rates.Length];
        members = new int[rates.Length];
        now = start;
    }

    /// <param name="changes">Those of one group, each with whether it is an event. There is at least one.</param>
    /// <param name="times">Ascending. The curve has a point at each of these, as at each entry and exit, and ends at the last.</param>
    /// <param name="cancellation">Stops it.</param>
    public static List<CurveValue> Curve(IEnumerable<(RateChange Change, bool IsEvent)> changes, int[] times, CancellationToken cancellation)
    {
        var all = changes.Where(one => one.Change.Time <= times[^1]).OrderBy(one => one.Change.Time).ToArray();
        int[] stops =
        [
            .. all.Select(one => one.Change).Where(one => double.IsNaN(one.Before + one.After)).Select(one => one.Time).Union(times).Order(),
        ];
        var sums = new PoharPerme(all.Select(one => one.Change.After), stops[0]);
        List<CurveValue> curve = [];
        double survival = 1,
            spread = 0,
            earlier = 0;
        var next = 0;
        foreach (var stop in stops)
        {
            cancellation.ThrowIfCancellationRequested();
            for (; next < all.Length && all[next].Change.Time < stop; next++)
            {
                sums.Apply(all[next].Change);
            }

            var weight = sums.GrowTo(stop);
            var (atRisk, lost, squares) = (sums.members.Sum(), 0.0, 0.0);
            for (; next < all.Length && all[next].Change.Time == stop; next++)
            {
                var (change, isEvent) = all[next];
                sums.Apply(change);
                atRisk -= isEvent ? 1 : 0;
                lost += isEvent ? change.Weight / weight : 0;
                squares += isEvent ? Math.Pow(change.Weight / weight, 2) : 0;
            }

            survival *=
                earlier == 0 ? 1
                : atRisk == 0 ? 0
                : weight / earlier * (1 - lost);

            // With equal weights this is Greenwood's d / (n (n - d)).
            spread += atRisk > 0 ? squares / (1 - lost) : 0;
            earlier = Vectors.Sum(sums.weights);
            curve.Add(new(stop, survival, survival * survival * spread));
        }

        return curve;
    }

    // The sums stand as of the last stop, so a weight goes in and out as it would have been then.
    private void Apply(RateChange change)
    {
        foreach (var (rate, sign) in (ReadOnlySpan<(double, int)>)[(change.Before, -1), (change.After, 1)])
        {
            if (places.TryGetValue(rate, out var place))
            {
                members[place] += sign;
                weights[place] = members[place] == 0 ? 0 : weights[place] + (sign * change.Weight * Math.Exp(-rate * (change.Time - now)));
            }
        }
    }

    private double GrowTo(int time)
    {
        if (time - now != lastStep || lastStep == 0)
        {
            lastStep = time - now;
            TensorPrimitives.Multiply(rates, lastStep, growth);
            TensorPrimitives.Exp(growth, growth);
        }

        now = time;
        TensorPrimitives.Multiply(weights, growth, weights);
        return Vectors.Sum(weights);
    }
}
