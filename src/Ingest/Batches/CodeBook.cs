using AtRisk.Lexis;

namespace AtRisk.Ingest;

/// <summary>The labels that a column's codes stand for, such as those of numbered age groups.</summary>
/// <param name="Setting">The study key that gives them.</param>
/// <param name="Labels">By the <see cref="Codes.Key"/> of each code.</param>
internal sealed record CodeBook(string Setting, IReadOnlyDictionary<string, string> Labels)
{
    /// <summary>Its name, if it is one of those built in.</summary>
    public string? Scheme { get; init; }

    /// <summary>Null for a number that is no code. Other text, such as "Total", stands for itself.</summary>
    public string? LabelOf(string code) =>
        Labels.TryGetValue(Codes.Key(code), out var label) ? label
        : double.TryParse(code, System.Globalization.CultureInfo.InvariantCulture, out _) ? null
        : code;
}
