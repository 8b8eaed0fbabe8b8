using AtRisk.Lexis;

namespace AtRisk.Pipeline;

/// <summary>Settles the person-years that rates are for, from their name or from what death rates can be.</summary>
internal static class RateUnit
{
    // Death rates from all causes at ages 50 to 85 usually lie within this factor of the curve below. Rates further off are left to the user.
    private const double Spread = 2.5;

    /// <summary>Writes <c>per</c>, or asks for it.</summary>
    /// <param name="draft">Where.</param>
    /// <param name="used">The columns of rates that the study uses.</param>
    /// <param name="allCauses">The columns that add up to the rate of death from all causes; empty if there are none.</param>
    /// <param name="age">The file's ages.</param>
    public static void Write(DraftText draft, IReadOnlyList<SampledColumn> used, IReadOnlyList<SampledColumn> allCauses, SampledColumn? age)
    {
        var stated = UsualNames
            .Words(used[0].Name)
            .Select(word => word == "100k" ? "100000" : word)
            .FirstOrDefault(word => word is "1000" or "10000" or "100000" or "1000000");
        if (stated is not null)
        {
            draft.Guess("per", stated, "by the column's name");
        }
        else if (age is not null && FromMortality(allCauses, age) is { } per)
        {
            draft.Guess("per", Wording.Number(per), "the only unit in which people die at such rates");
        }
        else
        {
            var highest = used.Max(column => column.Largest);
            draft.Demand("per", $"the person-years that a rate is for, such as 1 or 100000; the highest is {Wording.Number(highest)}");
        }
    }

    private static double? FromMortality(IReadOnlyList<SampledColumn> columns, SampledColumn age)
    {
        var bands = age.Values.Zip(BandLabels.Parse(age.Values, LabelScale.Ages)).ToDictionary();
        List<double> ratios =
        [
            .. from row in Enumerable.Range(0, age.Texts.Count)
            let band = bands.GetValueOrDefault(age.Texts[row])
            where band is { From: >= 50 and <= 85 } && band.Value.To - band.Value.From <= 10
            let rate = columns.Sum(column => column.ByRow[row])
            where rate > 0
            let ratio = rate / Math.Exp(-9.6 + (0.085 * (band!.Value.From + band.Value.To) / 2))
            orderby ratio
            select ratio,
        ];
        var typical = ratios.Count == 0 ? double.NaN : ratios[ratios.Count / 2];
        var per = Math.Pow(10, Math.Round(Math.Log10(typical)));

        // Counts of persons are near some power of ten too, but do not rise with age as rates do.
        var followsAge = ratios.Count > 0 && ratios[ratios.Count * 9 / 10] < 8 * ratios[ratios.Count / 10];
        return followsAge && per >= 1 && Math.Max(typical / per, per / typical) < Spread ? per : null;
    }
}
