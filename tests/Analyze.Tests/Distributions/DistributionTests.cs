using AtRisk.Analyze;

namespace AtRisk.Tests;

/// <summary>Expected values are from R 4.2: pgamma, qgamma, pbinom, qbeta, pnorm and qnorm.</summary>
public class DistributionTests
{
    [Theory]
    [InlineData(0.25, 22, 3.9818439106186456e-35, 1)]
    [InlineData(10000000, 10000000, 0.50004205220872378, 0.49995794779127634)]
    [InlineData(9884000, 10000000, 3.6587677878252615e-297, 1)]
    [InlineData(10117000, 10000000, 1, 1.196633334966792e-297)]
    [InlineData(690, 0.5, 1, 4.6611584556740716e-302)]
    [InlineData(0.125, 0.5, 0.38292492254802624, 0.61707507745197387)]
    [InlineData(1e-10, 29, 1.1314103289764546e-321, 1)]
    [InlineData(30, 31, 0.45164848742208874, 0.54835151257791126)]
    public void Gamma_tails_keep_ten_digits_to_1e_300_and_ten_million_events(double x, double shape, double lower, double upper)
    {
        Close(lower, GammaDistribution.Tails(x, shape).Lower);
        Close(upper, GammaDistribution.Tails(x, shape).Upper);
    }

    [Theory]
    [InlineData(0.025000000000000001, 1, 0.025317807984289876, 3.688879454113934)]
    [InlineData(0.001, 15557.5, 15174.904292282201, 15945.795346697734)]
    [InlineData(0.025000000000000001, 10000000, 9993802.9968842678, 10006198.8974216)]
    [InlineData(1e-300, 3, 1.8171205928321743e-100, 703.19649760046127)]
    [InlineData(9.9999999999999998e-13, 10000000, 9977771.1676432285, 10022261.154996721)]
    [InlineData(0.025000000000000001, 0.0625, 1.3741392668005518e-26, 0.68750262095194592)]
    public void Gamma_quantiles_invert_either_tail(double p, double shape, double lower, double upper)
    {
        Close(lower, GammaDistribution.Quantile(p, shape));
        Close(upper, GammaDistribution.UpperQuantile(p, shape));
    }

    [Theory]
    [InlineData(14, 5, 0.75, 0.99848307156639926, 0.0065131280942350876)]
    [InlineData(5000000, 5000000, 1, 0.50012615662294702, 0.50012615662294702)]
    [InlineData(5058000, 4942000, 1, 1, 6.938905810668859e-295)]
    [InlineData(3, 10000000, 9.5367431640625e-07, 0.014471576566652445, 0.99595868191704606)]
    [InlineData(0, 990, 1, 9.5566194534722505e-299, 1)]
    [InlineData(10000000, 3, 1048576, 0.99595868191704606, 0.014471576566652445)]
    public void Binomial_tails_include_the_count_itself(double successes, double failures, double odds, double lower, double upper)
    {
        Close(lower, BinomialDistribution.Tails(successes, failures, odds).Lower, 1e-9);
        Close(upper, BinomialDistribution.Tails(successes, failures, odds).Upper, 1e-9);
    }

    [Theory]
    [InlineData(0.025000000000000001, 14, 6, 0.95301306280503473)]
    [InlineData(0.025000000000000001, 5000000, 5000000, 0.99876117783921359)]
    [InlineData(0.025000000000000001, 1, 10000000, 2.5317808016339431e-09)]
    [InlineData(0.025000000000000001, 10000000, 2, 1794802.1817838191)]
    public void Beta_quantiles_keep_their_precision_at_both_ends(double p, double a, double b, double odds) =>
        Close(odds, BetaDistribution.OddsQuantile(p, a, b), 1e-9);

    [Theory]
    [InlineData(-37, 5.7255712225245771e-300)]
    [InlineData(-20, 2.7536241186062337e-89)]
    [InlineData(-8, 6.2209605742717849e-16)]
    [InlineData(-2, 0.022750131948179212)]
    [InlineData(-0.5, 0.30853753872598694)]
    [InlineData(1, 0.84134474606854293)]
    public void Normal_tails_and_quantiles_reach_1e_300(double z, double lower)
    {
        Close(lower, NormalDistribution.Lower(z), 1e-9);
        Close(z, NormalDistribution.Quantile(lower));
    }

    private static void Close(double expected, double actual, double relative = 1e-10) =>
        Assert.Equal(expected, actual, Math.Abs(expected) * relative);
}
