using AtRisk.Aggregate;

namespace AtRisk.Analyze;

/// <summary>How a cell's rate is made from the linear predictors: x'b for the background, u'g for the excess, z'c for its modifiers.</summary>
internal enum ModelForm
{
    /// <summary>exp(x'b).</summary>
    LogLinear,

    /// <summary>x'b.</summary>
    Additive,

    /// <summary>exp(x'b) (1 + u'g exp(z'c)).</summary>
    ExcessRelative,

    /// <summary>exp(x'b) + u'g exp(z'c).</summary>
    ExcessAbsolute,

    /// <summary>The reference rate + exp(x'b).</summary>
    ExcessHazard,

    /// <summary>A proportion with odds exp(x'b).</summary>
    Logistic,
}

/// <summary>Where standard errors come from.</summary>
internal enum ModelErrors
{
    Model,
    Scaled,
    Sandwich,
}

/// <summary>A model, apart from its outcome and its data.</summary>
/// <param name="Form">How the terms make a rate.</param>
/// <param name="Terms">In the order background, excess, modifiers.</param>
internal sealed record ModelSpec(ModelForm Form, IReadOnlyList<ModelTerm> Terms)
{
    /// <summary>The offset is the expected count, and not person-time.</summary>
    public bool OnExpected { get; init; }

    /// <summary>The column of persons, for a logistic model.</summary>
    public string? Trials { get; init; }

    /// <summary>Each combination of these variables has a background rate of its own, which is profiled out.</summary>
    public IReadOnlyList<string> Strata { get; init; } = [];

    /// <summary>Chosen baseline levels, as the user wrote them.</summary>
    public IReadOnlyDictionary<string, string> Baselines { get; init; } = new Dictionary<string, string>();

    public ModelErrors Errors { get; init; }

    public bool NeedsExpected => OnExpected || Form == ModelForm.ExcessHazard;

    /// <summary>It is fitted to the individual records, and not to the table's cells.</summary>
    public bool OnRecords { get; init; }

    /// <summary>What sandwich errors take for independent on the records: <see cref="CohortRecords.Person"/>, or a fixed characteristic.</summary>
    public string? Cluster { get; init; }

    /// <summary>Set for a Cox model.</summary>
    public CoxSpec? Cox { get; init; }

    /// <summary>Strata or a baseline hazard take the intercept's place.</summary>
    public bool HasFreeBackground => Strata.Count > 0 || Cox is not null;

    /// <summary>Every variable and numeric column that the model reads.</summary>
    public IEnumerable<string> Sources => Terms.SelectMany(term => term.Sources).Union(Strata);

    /// <summary>Those, and the bands of each exposure that it reads as a number or scale that it cuts, by which its findings are told.</summary>
    public List<string> SourcesWithBands(StratumTable table)
    {
        var exposures = Sources.Select(FormulaNames.Measured).Where(name => table.FindVariable(name)?.Kind == VariableKind.Exposure);
        var cut = Terms.SelectMany(term => term.Conditions).SelectMany(condition => condition.Reads).Select(FormulaNames.Measured);
        return [.. Sources.Union(exposures).Union(cut.Where(name => table.FindVariable(name) is not null))];
    }

    public IEnumerable<NumberPiece> NumberPieces => Terms.SelectMany(term => term.Pieces).OfType<NumberPiece>();

    /// <summary>The columns that a record may lack and still be of use, as no term needs them everywhere.</summary>
    public IReadOnlyList<string> MayLack =>
        [
            .. from source in Sources
            let readers = Terms.SelectMany(term => term.Pieces).Where(piece => piece.Sources.Contains(source))
            where readers.All(piece => piece is NumberPiece number && number.CanLack(source))
            select source,
        ];

    /// <summary>What a cell's rate is multiplied by, in words.</summary>
    public string SizeName =>
        Trials is not null ? "persons"
        : OnExpected ? "expected count"
        : "person-time";
}

/// <param name="Scale">The time scale along which risk sets are formed.</param>
/// <param name="Efron">Ties are taken by Efron's rule, and not Breslow's.</param>
internal sealed record CoxSpec(string Scale, bool Efron);

/// <summary>The data cannot support a model. The message becomes a note, and the other models still run.</summary>
internal sealed class ModelFailedException(string reason) : Exception(reason);
