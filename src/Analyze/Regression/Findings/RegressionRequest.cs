namespace AtRisk.Analyze;

/// <summary>A model, and what is to be reported of it.</summary>
/// <param name="Name">The study's name for the analysis.</param>
/// <param name="Spec">The model.</param>
/// <param name="Outcomes">Each is fitted on its own; empty for all.</param>
internal sealed record RegressionRequest(string Name, ModelSpec Spec, IReadOnlyList<string> Outcomes)
{
    public Confidence Confidence { get; init; } = Confidence.Default;

    public double Per { get; init; } = 1;

    /// <summary>Profile-likelihood limits: in the excess forms for the excess and its modifiers, in the others for every coefficient.</summary>
    public bool Profile { get; init; }

    /// <summary>A likelihood-ratio test of each term.</summary>
    public bool Tests { get; init; } = true;

    /// <summary>Whether to write each cell's fitted count and residuals; null leaves it to the size of the table.</summary>
    public bool? Fitted { get; init; }

    /// <summary>Other models to test against.</summary>
    public IReadOnlyList<(string Name, ModelSpec Spec)> Rivals { get; init; } = [];

    public IReadOnlyList<ModelContrast> Contrasts { get; init; } = [];

    /// <summary>The factors whose levels each get a model-based adjusted rate.</summary>
    public IReadOnlyList<string> AdjustedRates { get; init; } = [];

    /// <summary>The values to predict at, as the user wrote them: every combination of each name's.</summary>
    public IReadOnlyList<(string Name, IReadOnlyList<string> Values)> Predict { get; init; } = [];

    public Vocabulary Words { get; init; } = Vocabulary.None;

    /// <summary>The factor over whose levels each slope of the excess is averaged, if any.</summary>
    public string? AverageOver { get; init; }

    /// <summary>Rates are multiplied by this; ratios to expected counts are not.</summary>
    public double RateScale => Spec.OnExpected ? 1 : Per;

    /// <summary>The method that the coefficients come from.</summary>
    public Method Method =>
        Spec.Form switch
        {
            ModelForm.LogLinear when Spec.Cox is not null => Methods.CoxModel,
            ModelForm.ExcessRelative when Spec.Cox is not null => Methods.CoxExcessModel,
            ModelForm.LogLinear => Spec.OnExpected ? Methods.SmrModel : Methods.PoissonModel,
            ModelForm.Additive => Methods.AdditiveModel,
            ModelForm.ExcessRelative => Methods.ExcessRelativeModel,
            ModelForm.ExcessAbsolute => Methods.ExcessAbsoluteModel,
            ModelForm.ExcessHazard => Methods.ExcessHazardModel,
            ModelForm.Logistic => Methods.LogisticModel,
        };

    /// <summary>What the cell at every baseline has: a rate, a ratio to its expected count, or odds.</summary>
    public Measure Baseline => Choose(Measures.BaselineRate, Measures.BaselineSmr, Measures.BaselineOdds);

    /// <summary>The same, averaged over the table.</summary>
    public Measure Adjusted => Choose(Measures.AdjustedRate, Measures.AdjustedSmr, Measures.AdjustedRisk);

    public Measure Predicted => Choose(Measures.PredictedRate, Measures.PredictedSmr, Measures.PredictedRisk);

    /// <summary>The measure that compares two cells.</summary>
    public Measure Comparison =>
        Spec.Form.IsAbsolute()
            ? Choose(Measures.RateDifference, Measures.SmrDifference, Measures.OddsRatio)
            : Choose(Spec.Cox is null ? Measures.RateRatio : Measures.HazardRatio, Measures.RateRatio, Measures.OddsRatio);

    private Measure Choose(Measure ofRates, Measure ofSmrs, Measure ofProportions) =>
        Spec.Form == ModelForm.Logistic ? ofProportions
        : Spec.OnExpected ? ofSmrs
        : Spec.Form == ModelForm.ExcessHazard ? OfExcess(ofRates)
        : ofRates;

    private static Measure OfExcess(Measure measure) =>
        measure with
        {
            Id = measure.Id.Replace("rate", "excess_rate", StringComparison.Ordinal),
            Title = Wording.Capital(measure.Title.Replace("rate", "excess rate", StringComparison.OrdinalIgnoreCase)),
        };
}

/// <summary>Two covariate patterns, each as levels or numbers by name, as the user wrote them.</summary>
internal sealed record ModelContrast(string Name, IReadOnlyDictionary<string, string> Of, IReadOnlyDictionary<string, string> Against);
