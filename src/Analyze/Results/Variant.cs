namespace AtRisk.Analyze;

/// <summary>One of several ways to the same figure, among which a study chooses. A statistic lists those that it has in one table, each with its formula.</summary>
/// <param name="Key">What a study or a command calls it.</param>
/// <param name="Name">For a table.</param>
/// <param name="Words">For a sentence.</param>
internal sealed record Variant(string Key, string Name, string Words)
{
    public static readonly Variant Exact = new("exact", "Exact", "exact");
    public static readonly Variant Byar = new("byar", "Byar", "Byar's");
    public static readonly Variant MidP = new("midp", "Mid-p", "mid-p");
    public static readonly Variant Score = new("score", "Score", "score");
    public static readonly Variant LikelihoodRatio = new("lr", "Likelihood ratio", "likelihood-ratio");
    public static readonly Variant SquareRoot = new("sqrt", "Square root", "square-root");
    public static readonly Variant Log = new("log", "Log scale", "log-scale");
    public static readonly Variant Wald = new("wald", "Wald", "Wald");
    public static readonly Variant Z = new("z", "Wald", "Wald");
    public static readonly Variant Corrected = new("cc", "Continuity-corrected", "continuity-corrected");
    public static readonly Variant CorrectedScore = new("score_cc", "Continuity-corrected", "continuity-corrected score");
    public static readonly Variant ConditionalWald = new("cond_wald", "Conditional Wald", "conditional Wald");
    public static readonly Variant TestBased = new("testbased", "Test-based", "test-based");
    public static readonly Variant Unconditional = new("unconditional", "Unconditional exact", "unconditional exact");
    public static readonly Variant Binomial = new("binomial", "Binomial", "binomial");
    public static readonly Variant Fisher = new("fisher", "Fisher", "Fisher's");
    public static readonly Variant Gamma = new("gamma", "Gamma", "gamma (Fay and Feuer 1997)");
    public static readonly Variant Dobson = new("dobson", "Dobson", "Dobson's (1991)");
    public static readonly Variant Pearson = new("pearson", "Pearson", "Pearson's");
    public static readonly Variant Holm = new("holm", "Holm", "Holm");
    public static readonly Variant Bonferroni = new("bonferroni", "Bonferroni", "Bonferroni");
    public static readonly Variant Sidak = new("sidak", "Sidak", "Sidak");
    public static readonly Variant Breslow = new("breslow", "Mantel-Haenszel", "Breslow's");
    public static readonly Variant MaximumLikelihood = new("ml", "Maximum likelihood", "maximum likelihood");
    public static readonly Variant GreenlandRobins = new("gr", "Mantel-Haenszel, Greenland-Robins", "Greenland and Robins's");
    public static readonly Variant OneStep = new("onestep", "One-step", "one-step");
    public static readonly Variant InverseVariance = new("iv", "Inverse variance", "inverse-variance");
    public static readonly Variant Median = new("median", "Strata unweighted", "unweighted");
    public static readonly Variant AllGroups = new("all_groups", "Weighted over all groups", "all-groups");
    public static readonly Variant Overlap = new("overlap", "Overlap of limits", "overlap");
    public static readonly Variant Standard = new("standard", "All groups", "all groups");
    public static readonly Variant Exposed = new("exposed", "Exposed groups", "exposed groups");
    public static readonly Variant Origin = new("origin", "Through the origin", "through the origin");
    public static readonly Variant LogLinear = new("log-linear", "Log-linear", "log-linear");
    public static readonly Variant Linear = new("linear", "Linear", "linear");

    public override string ToString() => Key;
}
