namespace AtRisk.Analyze;

/// <summary>How the search for one profile-likelihood limit ended.</summary>
internal enum LimitKind
{
    Found,

    /// <summary>The likelihood never falls far enough.</summary>
    Open,

    /// <summary>A rate reaches 0 before the likelihood has fallen far enough.</summary>
    Boundary,
    Failed,
}

/// <summary>A limit, or for <see cref="LimitKind.Boundary"/> the coefficient at the boundary.</summary>
internal readonly record struct ProfileLimit(LimitKind Kind, double Value)
{
    public double? Known => Kind is LimitKind.Found or LimitKind.Open ? Value : null;

    /// <summary>Why it is missing or open.</summary>
    public string? Trouble(string side, Func<double, string> shown) =>
        Kind switch
        {
            LimitKind.Open => $"no {side} limit exists, as the likelihood never falls far enough",
            LimitKind.Boundary => $"no {side} limit exists, as a rate reaches 0 first, at {shown(Value)}",
            LimitKind.Failed => $"the search for the {side} limit did not converge",
            _ => null,
        };
}
