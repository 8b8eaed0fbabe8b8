namespace AtRisk.Pipeline.Tests.NullWorlds;

/// <summary>Every estimator, with the truths that follow by hand from how a world is made. A new estimator gets a line here.</summary>
internal sealed class Probes(World world)
{
    private readonly string cluster = world.InFamilies ? "cluster = 'family'" : "cluster = 'id'";
    private readonly double ratio = world.ArmRatio;

    public static List<Probe> Of(World world)
    {
        var probes = new Probes(world);

        // Times that are rounded up add time at risk, and put every event at the end of a stay: no rate is then the true one.
        return [.. probes.Curves(), .. probes.Hazards(), .. world.HasTies ? [] : probes.Rates().Concat(probes.Models())];
    }

    private IEnumerable<Probe> Rates()
    {
        var (cancer, other) = (world.CancerRate, World.OtherRate("M"));
        yield return new(
            "rates",
            "outcome = 'cancer', exposure = 'arm', per = 1",
            new("rate", "arm=a", cancer),
            new("rate_ratio", "arm=b", ratio),
            new("rate_difference", "arm=b", cancer * (ratio - 1))
        );
        yield return new("rates", "outcome = 'cancer', exposure = 'treated', by = ['arm']", new Claim("rate_ratio", "arm=a, treated=yes", 1));
        yield return new(
            "smr",
            "outcome = 'other', by = ['dose'], excess_rate = true",
            new("smr", "dose=[0,2)", 1),
            new("excess_rate", "dose=[2,5)", 0),
            new("smr_ratio", "dose=[2,5)", 1),
            new("association", ""),
            new("trend", "")
        );
        yield return new(
            "direct",
            "outcome = 'other', by = ['arm'], over = 'sex', standard = 'internal'",
            new("rate_ratio", "arm=b", 1),
            new("rate_difference", "arm=b", 0),
            new("cmf", "arm=b", 1)
        );
        yield return new(
            "direct",
            $"outcome = 'attack', by = ['arm'], over = 'age', standard = 'internal', per = 1, {cluster}",
            new("direct_rate", "arm=a", World.AttackRate),
            new("rate_ratio", "arm=b", ratio)
        );
        yield return new("indirect", "outcome = 'other', by = ['arm'], crude_rate = 1, per = 1", new("smr", "arm=b", 1), new("indirect_rate", "arm=b", 1));
        yield return new(
            "mantel-haenszel",
            "outcome = 'other', exposure = 'arm', adjust = ['sex', 'age']",
            new("rate_ratio", "arm=b", 1),
            new("test", "arm=b"),
            new("homogeneity", "arm=b")
        );
        yield return new(
            "proportional-mortality",
            "outcome = 'cancer', all_causes = 'death', exposure = 'arm', by = ['sex']",
            new("proportion", "sex=M, arm=a", cancer / (cancer + other)),
            new("odds_ratio", "sex=M, arm=b", ratio)
        );
        yield return new("recurrent", "outcome = 'cancer', by = ['arm'], per = 1", new Claim("rate", "arm=a", cancer));
        yield return new(
            "cumulative-risk",
            "outcome = 'cancer', competing = ['other'], over = 'followup', by = ['sex', 'arm']",
            new("cumulative_risk", "sex=M, arm=a", Risk(cancer, other, 5)),
            new("cumulative_rate", "sex=M, arm=a", 5 * cancer)
        );
        if (world.ExcessPerDose == 0)
        {
            yield return new("rates", "outcome = 'stroke', per = 1", new Claim("rate", "", World.StrokeRate));
            yield return new(
                "cumulative-risk",
                "outcome = 'stroke', competing = ['death', 'fatal_stroke'], over = 'followup', by = ['sex']",
                new Claim("cumulative_risk", "sex=M", Risk(World.StrokeRate, cancer + other, 5))
            );
        }
    }

    private IEnumerable<Probe> Models()
    {
        Claim[] nothing = [new("rate_ratio", "dose_mean", 1), new("rate_ratio", "age_mean", 1), new("rate_ratio", "arm=b", ratio)];
        const string Means = "formula = 'cancer ~ arm + dose_mean + age_mean";
        yield return new("poisson", Means + "'", [.. nothing, new("likelihood_ratio_test", "dose_mean")]);
        yield return new("poisson", $"{Means}', {cluster}", [.. nothing, new("wald_test", "dose_mean")]);
        yield return new("poisson", Means + " + bmi', tests = false", [.. nothing, new("rate_ratio", "bmi", 1)]);
        yield return new(
            "poisson",
            "formula = 'cancer ~ arm + treated + since_mean', tests = false, per = 1, adjusted_rates = ['arm'], "
                + "predict = { arm = 'b', since_mean = 2 }, "
                + "contrasts.later = { of = { treated = 'yes', since_mean = 2 }, against = { treated = 'no', since_mean = 0 } }",
            new("rate_ratio", "treated=yes", 1),
            new("rate_ratio", "since_mean", 1),
            new("rate_ratio", "later", 1),
            new("adjusted_rate", "arm=a", world.CancerRate),
            new("predicted_rate", "arm=b, since_mean=2", world.CancerRate * ratio)
        );
        yield return new("poisson", "formula = 'cancer ~ arm + since_mean + bmi', tests = false", new Claim("rate_ratio", "since_mean", 1));
        yield return new(
            "poisson",
            $"formula = 'attack ~ arm + dose_mean + bmi', strata = ['age'], tests = false, {cluster}",
            new("rate_ratio", "arm=b", ratio),
            new("rate_ratio", "dose_mean", 1),
            new("rate_ratio", "bmi", 1)
        );
        yield return new("poisson", "formula = 'other ~ dose_mean + bmi', offset = 'expected', tests = false", new Claim("rate_ratio", "dose_mean", 1));
        yield return new(
            "poisson",
            "formula = 'death ~ arm + dose_mean', form = 'excess-hazard', tests = false",
            new("excess_rate_ratio", "arm=b", ratio),
            new("excess_rate_ratio", "dose_mean", 1)
        );
        var (excess, slope) = (world.ExcessPerDose, world.ExcessPerDose * World.StrokeRate);
        const string Strokes = "formula = 'stroke ~ 1', excess = 'dose_mean', tests = false, per = 1";
        yield return new("poisson", Strokes + ", form = 'err', strata = ['sex']", new Claim("excess_relative_rate", "dose_mean", excess));
        yield return new("poisson", Strokes + ", form = 'ear'", new Claim("excess_absolute_rate", "dose_mean", slope));
        yield return new("poisson", "formula = 'stroke ~ dose_mean', form = 'additive', tests = false, per = 1", new Claim("rate_difference", "dose_mean", slope));
        yield return new("logistic", "formula = 'heavy ~ arm', trials = 'n'", new Claim("odds_ratio", "arm=b", 1));
    }

    private IEnumerable<Probe> Hazards()
    {
        const string Along = "scale = 'followup'";
        yield return new(
            "cox",
            $"formula = 'cancer ~ arm + dose + bmi', {Along}, strata = ['sex']",
            [
                new("hazard_ratio", "arm=b", ratio),
                new("hazard_ratio", "dose=[2,5)", 1),
                new("hazard_ratio", "bmi", 1),
                .. UnlessTied(new("proportional_hazards", "arm")),
            ]
        );
        yield return new(
            "cox",
            $"formula = 'other ~ treated + since_value + dose_value', {Along}, strata = ['sex'], tests = false",
            [new("hazard_ratio", "treated=yes", 1), new("hazard_ratio", "dose_value", 1), .. UnlessTied(new("hazard_ratio", "since_value", 1))]
        );
        yield return new(
            "cox",
            $"formula = 'attack ~ arm + bmi', {Along}, strata = ['sex'], tests = false, {cluster}",
            new("hazard_ratio", "arm=b", ratio),
            new("hazard_ratio", "bmi", 1)
        );
        if (!world.HasTies)
        {
            yield return new(
                "cox",
                "formula = 'other ~ arm + dose', scale = 'age', strata = ['sex'], ties = 'breslow', tests = false",
                new Claim("hazard_ratio", "arm=b", 1)
            );
            yield return new(
                "cox",
                $"formula = 'stroke ~ 1', form = 'err', excess = 'dose_value', {Along}, tests = false",
                new Claim("excess_relative_rate", "dose_value", world.ExcessPerDose)
            );
        }
    }

    private IEnumerable<Probe> Curves()
    {
        var (cancer, other) = (world.CancerRate, World.OtherRate("M"));
        var (early, last) = (world.Recorded(2), world.Recorded(5));
        const string Along = "scale = 'followup'";
        yield return new(
            "survival",
            $"outcome = 'death', {Along}, by = ['sex', 'arm']",
            new("survival", "sex=M, arm=a, followup=2", Math.Exp(-(cancer + other) * early)),
            new("survival", "sex=M, arm=b, followup=5", Math.Exp(-((cancer * ratio) + other) * last))
        );
        yield return new("survival", $"outcome = 'other', {Along}, by = ['treated']", new Claim("test", ""));
        yield return new(
            "survival",
            $"outcome = 'cancer', competing = ['other'], {Along}, by = ['sex', 'arm']",
            new Claim("cumulative_incidence", "sex=M, arm=a, followup=5", Risk(cancer, other, last))
        );
        if (!world.EntersLate && ratio == 1)
        {
            yield return new("survival", $"outcome = 'cancer', competing = ['other'], {Along}, by = ['coin']", new Claim("test", ""));
        }

        yield return new(
            "net-survival",
            $"outcome = 'death', {Along}, by = ['arm']",
            new("net_survival", "arm=a, followup=2", Math.Exp(-cancer * early)),
            new("net_survival", "arm=b, followup=4", Math.Exp(-cancer * ratio * world.Recorded(4)))
        );
    }

    private Claim[] UnlessTied(Claim claim) => world.HasTies ? [] : [claim];

    private static double Risk(double rate, double others, double years) => rate / (rate + others) * (1 - Math.Exp(-(rate + others) * years));
}
