using System.Text.Json.Nodes;

namespace AtRisk.Analyze;

/// <summary>
/// The keys of one section of a study. A wrong value is noted and a harmless one returned, so that every fault can be
/// reported at once. A key is valid if something asks for it.
/// </summary>
internal interface IKeys
{
    /// <summary>The dotted key of the section.</summary>
    string Path { get; }

    string KeyPath(string key);

    bool Has(string key);

    /// <summary>Whether the value is one text, for a key that takes several forms.</summary>
    bool IsText(string key);

    string? Text(string key);

    IReadOnlyList<string> Texts(string key);

    double? Number(string key);

    double Number(string key, double fallback, Func<double, bool> allowed, string rule);

    IReadOnlyList<double> Numbers(string key);

    int? Integer(string key, int least, int most = int.MaxValue);

    bool Flag(string key, bool fallback = false);

    /// <summary>One of the choices, of which the first is the default.</summary>
    string Choice(string key, params IReadOnlyList<string> choices);

    void Require(string key, string example);

    void Fail(string key, string reason, string remedy);

    /// <summary>Records what an absent key was taken to be.</summary>
    void Resolve(string key, JsonNode value);
}
