namespace AtRisk.Analyze;

/// <summary>
/// The events of one time. By Efron's rule (1977) the j-th of d has a risk set that lacks the share f = j / d of each case;
/// by Breslow's (1974), f is 0. With w the weight of that set as a share of the whole, these are sums over the events.
/// </summary>
/// <param name="LogSizes">Of ln w.</param>
/// <param name="Hazard">Of 1 / w.</param>
/// <param name="Spared">Of f / w: the part of the hazard that the cases themselves do not meet.</param>
/// <param name="A">Of 1 / w².</param>
/// <param name="B">Of f / w².</param>
/// <param name="C">Of f² / w².</param>
internal readonly record struct TiedEvents(double LogSizes, double Hazard, double Spared, double A, double B, double C)
{
    public static TiedEvents Breslow(double events) => new(0, events, 0, events, 0, 0);

    /// <param name="events">How many there are.</param>
    /// <param name="share">The cases' share of the set's weight.</param>
    public static TiedEvents Efron(int events, double share)
    {
        double logSizes = 0, product = 1, hazard = 0, spared = 0, a = 0, b = 0, c = 0;
        for (var j = 0; j < events; j++)
        {
            var f = (double)j / events;
            var inverse = 1 / (1 - (f * share));
            product *= inverse;
            if (product > 1e100 || j == events - 1)
            {
                (logSizes, product) = (logSizes - Math.Log(product), 1);
            }

            hazard += inverse;
            spared += f * inverse;
            a += inverse * inverse;
            b += f * inverse * inverse;
            c += f * f * inverse * inverse;
        }

        return new(logSizes, hazard, spared, a, b, c);
    }
}

/// <summary>A risk set with events, as a sweep comes to it. Its arrays are used again for the next.</summary>
/// <param name="Time">Its number among the event times.</param>
/// <param name="Events">Its events.</param>
/// <param name="Weight">The sum of its members' hazards.</param>
/// <param name="Mean">Their gradients, each times its share of the weight, summed.</param>
/// <param name="OfCases">The same sum over the cases alone, where the rule for ties needs it.</param>
/// <param name="Ties">What the rule for ties makes of them.</param>
internal readonly record struct SweptSet(int Time, int Events, double Weight, double[] Mean, double[] OfCases, TiedEvents Ties);
