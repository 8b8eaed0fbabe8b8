using static AtRisk.Analyze.MeasurePlace;
using static AtRisk.Analyze.MeasureScale;

namespace AtRisk.Analyze;

/// <summary>The measures of the built-in analyses. One that a single analysis gives may as well be declared beside it.</summary>
internal static class Measures
{
    /// <summary>Of a row that so far says only whose figure it is.</summary>
    public static readonly Measure None = new("", "", Plain);

    // Rates and their comparisons
    public static readonly Measure Rate = new("rate", "Rate", MeasureScale.Rate);
    public static readonly Measure DirectRate = new("direct_rate", "Directly standardised rate", MeasureScale.Rate);
    public static readonly Measure IndirectRate = new("indirect_rate", "Indirectly standardised rate", MeasureScale.Rate);
    public static readonly Measure Smr = new("smr", "Observed over expected (SMR)", Ratio) { Brief = "SMR", IsChief = true };
    public static readonly Measure Cmf = new("cmf", "Comparative mortality figure", Ratio) { Brief = "CMF" };
    public static readonly Measure Pmr = new("pmr", "Proportional mortality ratio", Ratio) { Brief = "PMR" };
    public static readonly Measure RateRatio = new("rate_ratio", "Rate ratio", Ratio) { IsChief = true };
    public static readonly Measure HazardRatio = new("hazard_ratio", "Hazard ratio", Ratio) { IsChief = true };
    public static readonly Measure OddsRatio = new("odds_ratio", "Odds ratio", Ratio) { IsChief = true };
    public static readonly Measure SmrRatio = new("smr_ratio", "Ratio of SMRs", Ratio) { IsChief = true };
    public static readonly Measure CrudeRatio = new("crude_ratio", "Crude rate ratio", Ratio);
    public static readonly Measure StratumRatio = new("stratum_ratio", "Rate ratio in each stratum", Ratio);
    public static readonly Measure RateDifference = new("rate_difference", "Rate difference", MeasureScale.RateDifference);
    public static readonly Measure SmrDifference = new("smr_difference", "SMR difference", Difference);
    public static readonly Measure Proportion = new("proportion", "Proportion", Plain);
    public static readonly Measure Prevalence = new("prevalence", "Prevalence", Plain);
    public static readonly Measure Dispersion = new("dispersion", "Dispersion", Plain) { IsTest = true };
    public static readonly Measure IntervalsMissing = new("intervals_missing", "Intervals missing", Plain);
    public static readonly Measure Intercept = new("intercept", "Intercept", Plain);
    public static readonly Measure Slope = new("slope", "Slope", Plain);

    // Tests
    public static readonly Measure Test = new("test", "Test", Plain) { IsTest = true };
    public static readonly Measure UpperTail = new("upper_tail", "Upper tail", Plain) { IsTest = true };
    public static readonly Measure LowerTail = new("lower_tail", "Lower tail", Plain) { IsTest = true };
    public static readonly Measure Association = new("association", "Association", Plain) { IsTest = true };
    public static readonly Measure Homogeneity = new("homogeneity", "Homogeneity", Plain) { IsTest = true };
    public static readonly Measure Trend = new("trend", "Trend", Plain) { IsTest = true };
    public static readonly Measure StratumTrend = new("stratum_trend", "Trend over strata", Plain) { IsTest = true };
    public static readonly Measure AdjustedP = new("adjusted_p", "Adjusted p", Plain);
    public static readonly Measure LikelihoodRatioTest = new("likelihood_ratio_test", "Likelihood ratio", Plain) { IsTest = true };

    // Models
    public static readonly Measure ExcessRelativeRate = new("excess_relative_rate", "Excess relative rate", Difference)
    {
        Brief = "ERR",
        IsChief = true,
        Place = First,
    };
    public static readonly Measure ExcessAbsoluteRate = new("excess_absolute_rate", "Excess absolute rate", MeasureScale.RateDifference)
    {
        Brief = "EAR",
        IsChief = true,
        Place = First,
    };
    public static readonly Measure ExcessSmr = new("excess_smr", "Excess SMR", Difference) { Place = First };
    public static readonly Measure ExcessRatio = new("excess_ratio", "Factor on the excess", Ratio) { IsChief = true, Place = First };
    public static readonly Measure ExcessCases = new("excess_cases", "Excess cases", Plain);
    public static readonly Measure BaselineRate = new("baseline_rate", "Baseline rate", MeasureScale.Rate) { Place = Last };
    public static readonly Measure BaselineSmr = new("baseline_smr", "Baseline SMR", Plain) { Place = Last };
    public static readonly Measure BaselineOdds = new("baseline_odds", "Baseline odds", Plain) { Place = Last };
    public static readonly Measure Coefficient = new("coefficient", "Coefficient", Plain) { Place = Last };
    public static readonly Measure AdjustedRate = new("adjusted_rate", "Adjusted rate", MeasureScale.Rate);
    public static readonly Measure AdjustedSmr = new("adjusted_smr", "Adjusted SMR", Plain);
    public static readonly Measure AdjustedRisk = new("adjusted_risk", "Adjusted risk", Plain);
    public static readonly Measure PredictedRate = new("predicted_rate", "Predicted rate", MeasureScale.Rate) { IsChief = true };
    public static readonly Measure PredictedSmr = new("predicted_smr", "Predicted SMR", Ratio) { Brief = "SMR", IsChief = true };
    public static readonly Measure PredictedRisk = new("predicted_risk", "Predicted risk", MeasureScale.Probability)
    {
        Brief = "Risk",
        IsChief = true,
    };
    public static readonly Measure Model = new("model", "Model", Plain);
    public static readonly Measure FittedCells = new("fitted_cells", "Fitted cells", Plain);
    public static readonly Measure Deviance = new("deviance", "Deviance", Plain) { IsTest = true };
    public static readonly Measure Pearson = new("pearson", "Pearson", Plain) { IsTest = true };
    public static readonly Measure PearsonChiSquare = new("pearson_chi_square", "Pearson χ²", Plain) { IsTest = true };
    public static readonly Measure DeviancePerDf = new("deviance_per_df", "Deviance per df", Plain);
    public static readonly Measure PearsonPerDf = new("pearson_per_df", "Pearson per df", Plain);
    public static readonly Measure Scale = new("scale", "Scale", Plain);
    public static readonly Measure LogLikelihood = new("log_likelihood", "Log-likelihood", Plain);
    public static readonly Measure LogLikelihoodKernel = new("log_likelihood_kernel", "Log-likelihood kernel", Plain);
    public static readonly Measure LagLogLikelihood = new("lag_log_likelihood", "Log-likelihood", Plain);
    public static readonly Measure BestLag = new("best_lag", "Best lag", Plain);
    public static readonly Measure Aic = new("aic", "AIC", Plain);
    public static readonly Measure RSquared = new("r_squared", "R²", Plain);
    public static readonly Measure RSquaredRescaled = new("r_squared_rescaled", "R², rescaled", Plain);

    // Calculators
    public static readonly Measure Probability = new("probability", "Probability", Plain);
    public static readonly Measure AtMost = new("at_most", "At most", Plain);
    public static readonly Measure AtLeast = new("at_least", "At least", Plain);
    public static readonly Measure Multipliers = new("multipliers", "Multipliers", Plain);
    public static readonly Measure SignificanceFactors = new("significance_factors", "Significance factors", Plain);
    public static readonly Measure Power = new("power", "Power", Plain);
    public static readonly Measure AttainedAlpha = new("attained_alpha", "Attained alpha", Plain);
    public static readonly Measure Expected = new("expected", "Expected", Plain);
    public static readonly Measure DetectableSmr = new("detectable_smr", "Detectable SMR", Plain);
    public static readonly Measure DetectableRate = new("detectable_rate", "Detectable rate", MeasureScale.Rate);
    public static readonly Measure PersonYears = new("person_years", "Person-years", Plain);
    public static readonly Measure Subjects = new("subjects", "Subjects", Plain);
    public static readonly Measure Subcohort = new("subcohort", "Subcohort", Plain);
}
