namespace AtRisk.Analyze;

/// <summary>The methods of the built-in analyses. One that a single analysis uses may as well be declared beside it.</summary>
internal static class Methods
{
    /// <summary>Of a row that so far says only whose figure it is.</summary>
    public static readonly Method None = new("", "");

    public static readonly MethodFamily RateLimits = new("rate.ci");
    public static readonly MethodFamily SmrLimits = new("smr.ci");
    public static readonly MethodFamily SmrTest = new("smr.test");
    public static readonly MethodFamily ProportionLimits = new("prev.ci");
    public static readonly MethodFamily ProportionTest = new("prop.test");
    public static readonly MethodFamily DirectLimits = new("dsr.ci");
    public static readonly MethodFamily RatioLimits = new("rr.ci");
    public static readonly MethodFamily RatioTest = new("rr.test");
    public static readonly MethodFamily DifferenceLimits = new("rd.ci");
    public static readonly MethodFamily StratifiedTest = new("strat.test");
    public static readonly MethodFamily Homogeneity = new("strat.homog");
    public static readonly MethodFamily Multiple = new("multi");

    public static readonly Method CrudeRate = new("rate.crude", "Crude");
    public static readonly Method BinomialRate = new("rate.se.binomial", "Binomial");
    public static readonly Method Smr = new("smr.estimate", "Observed over expected");
    public static readonly Method UncertainStandard = new("smr.var.ref", "With the standard's error");
    public static readonly Method Multipliers = new("smr.multipliers", "Exact");
    public static readonly Method SignificanceFactors = new("smr.factors", "Exact");
    public static readonly Method RecurrentRate = new("recur.rate", "Poisson");
    public static readonly Method KthEvent = new("recur.kth", "Up to the k-th event");
    public static readonly Method Dispersion = new("recur.dispersion", "Scaled for clustering");
    public static readonly Method SteadyState = new("prev.steady", "Steady state");
    public static readonly Method PoissonProbability = new("dist.poisson", "Poisson");

    public static readonly Method Ratio = new("rr.estimate", "Crude");
    public static readonly Method MedianUnbiasedRatio = new("rr.estimate.midp", "Median-unbiased");
    public static readonly Method SmrRatio = new("smrcmp.rr", "Crude");
    public static readonly Method SmrRatioExact = new("smrcmp.ci.exact", "Exact");
    public static readonly Method SmrRatioApproximate = new("smrcmp.ci.approx", "Continuity-corrected");
    public static readonly Method SmrRatioExactTest = new("smrcmp.test.exact", "Exact");
    public static readonly Method SmrRatioCorrectedTest = new("smrcmp.test.cc", "Continuity-corrected");
    public static readonly Method SmrDifferenceTest = new("smrcmp.test.z", "Wald");
    public static readonly Method SmrAssociation = new("smrcmp.test.assoc", "All groups");
    public static readonly Method SmrTrend = new("smrcmp.test.trend", "All groups");
    public static readonly Method SmrTrendExposed = new("smrcmp.trend.exposed", "Exposed groups");
    public static readonly Method SmrTrendOrigin = new("smrcmp.trend.origin", "Through the origin");
    public static readonly Method InternalRatio = new("internal.rr", "Exact");
    public static readonly Method InternalTest = new("internal.test", "All groups");

    public static readonly Method DirectRate = new("dsr.estimate", "Direct");
    public static readonly Method BinomialDirectRate = new("dsr.var.binomial", "Binomial");
    public static readonly Method DirectRatio = new("dsr.ratio", "Log scale");
    public static readonly Method DirectDifference = new("dsr.test.z", "Wald");
    public static readonly Method ModelAdjusted = new("dsr.model", "From the model");
    public static readonly Method Cmf = new("cmf.estimate", "Direct");
    public static readonly Method CmfLimits = new("cmf.ci", "Log scale");
    public static readonly Method IndirectRate = new("isr.estimate", "Indirect");

    public static readonly Method MantelHaenszel = new("strat.mh", "Mantel-Haenszel");
    public static readonly Method GreenlandRobins = new("strat.mh.var.gr", "Mantel-Haenszel, Greenland-Robins");
    public static readonly Method CommonMaximumLikelihood = new("strat.ml", "Maximum likelihood");
    public static readonly Method CommonExact = new("strat.exact", "Exact");
    public static readonly Method OneStep = new("strat.onestep", "One-step");
    public static readonly Method InverseVariance = new("strat.iv", "Inverse variance");
    public static readonly Method CommonTestBased = new("strat.ci.testbased", "Test-based");
    public static readonly Method Unweighted = new("strat.median", "Strata unweighted");
    public static readonly Method RatioOverAllGroups = new("strat.k.rr", "Weighted over all groups");
    public static readonly Method GroupAssociation = new("strat.k.test", "All groups");
    public static readonly Method GroupTrend = new("strat.k.trend", "All groups");
    public static readonly Method StratumTrend = new("strat.trend", "Score");
    public static readonly Method StratumTrendModel = new("strat.trend.model", "Maximum likelihood");

    public static readonly Method ShareOfDeaths = new("pmr.proportion", "Exact");
    public static readonly Method Pmr = new("pmr.ratio", "Exact");
    public static readonly Method OddsAmongDeaths = new("pmr.or", "Mantel-Haenszel");
    public static readonly Method AssociationAmongDeaths = new("pmr.test", "All groups");
    public static readonly Method TrendAmongDeaths = new("pmr.trend", "All groups");

    public static readonly Method PoissonModel = new("reg.poisson", "Poisson model");
    public static readonly Method SmrModel = new("reg.smr", "Model of the SMR");
    public static readonly Method AdditiveModel = new("reg.additive", "Additive model");
    public static readonly Method ExcessRelativeModel = new("reg.linear_rr", "Excess relative model");
    public static readonly Method ExcessAbsoluteModel = new("reg.ear", "Excess absolute model");
    public static readonly Method ExcessHazardModel = new("reg.excess_hazard", "Excess hazard model");
    public static readonly Method Prediction = new("reg.predict", "Prediction");
    public static readonly Method LogisticModel = new("reg.logistic", "Logistic model");
    public static readonly Method CoxModel = new("cox.model", "Cox model");
    public static readonly Method CoxExcessModel = new("cox.err", "Excess relative Cox model");
    public static readonly Method Contrast = new("reg.contrast", "Contrast");
    public static readonly Method LikelihoodRatio = new("reg.lrt", "Likelihood ratio");
    public static readonly Method GoodnessOfFit = new("reg.gof", "Goodness of fit");
    public static readonly Method Scale = new("reg.scale", "Pearson");
    public static readonly Method LogLikelihood = new("reg.loglik", "Likelihood");
    public static readonly Method RSquared = new("reg.r2", "Cox and Snell");
    public static readonly Method LagScan = new("reg.lag", "Lag scan");
    public static readonly Method SampleFit = new("design.fit", "Conditional likelihood");

    public static readonly Method ExactPower = new("power.exact", "Exact");
    public static readonly Method ApproximatePower = new("power.approx", "Approximate");
    public static readonly Method DetectableSmr = new("power.detectable", "Detectable SMR");
    public static readonly Method TwoRatePower = new("power.two", "Approximate");
    public static readonly Method DetectableRate = new("power.two.detectable", "Approximate");
    public static readonly Method ExactSize = new("size.exact", "Exact");
    public static readonly Method ApproximateSize = new("size.approx", "Approximate");
    public static readonly Method TwoRateSize = new("size.two", "Approximate");
    public static readonly Method PersonTime = new("size.persontime", "From the rate");
    public static readonly Method CaseCohortSize = new("design.casecohort.size", "Expected size");
}
