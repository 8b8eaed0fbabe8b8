using System.IO.Hashing;
using System.Text;
using AtRisk.Aggregate;
using AtRisk.Ingest;
using AtRisk.Lexis;

namespace AtRisk.StudyFile;

/// <summary>
/// Where the plans write what their table means, for <see cref="Tabulation.Definition"/>. A setting that is off has no entry, so a new
/// key leaves older tables as mergeable as they were. Stored tables hold these spellings: none may change.
/// </summary>
/// <param name="Digests">Of the contents of each map, matrix and file of rates, by its section.</param>
/// <param name="Time">How the cohort's time was counted; null for grouped data.</param>
internal sealed record Definition(IReadOnlyDictionary<string, string> Digests, Timekeeping? Time = null)
{
    public List<(string Key, string Value)> Entries { get; } = [];

    /// <summary>For <see cref="Tabulation.Addenda"/>.</summary>
    public List<(string Key, string Value)> Addenda { get; } = [];

    private string Prefix { get; init; } = "";

    private bool IsAddendum { get; init; }

    public static string Digest(IEnumerable<string> lines) =>
        Convert.ToHexStringLower(XxHash3.Hash(Encoding.UTF8.GetBytes(string.Join('\n', lines))));

    /// <summary>The same definition, taking keys that are relative to a section.</summary>
    public Definition Under(string section) => this with { Prefix = $"{Prefix}{section}." };

    /// <summary>The same, for a released key that some stored tables used without an entry. It has one even when it is off.</summary>
    public Definition AsAddenda() => this with { IsAddendum = true };

    public void Text(string key, string? value)
    {
        if (IsAddendum)
        {
            Addenda.Add((Prefix + key, value ?? "not set"));
        }
        else if (value is not null)
        {
            Entries.Add((Prefix + key, value));
        }
    }

    public void Flag(string key, bool isOn) => Text(key, isOn ? "true" : null);

    public void Number(string key, double? number) => Text(key, number is { } given ? Wording.Number(given) : null);

    public void List(string key, IEnumerable<string> texts) => Text(key, string.Join(", ", texts) is { Length: > 0 } joined ? joined : null);

    /// <summary>A list whose order means nothing.</summary>
    public void Set(string key, IEnumerable<string> texts) => List(key, texts.Order(NaturalOrder.Instance));

    /// <summary>What a small table holds, whatever its name and layout.</summary>
    public void Contents(string key, TableSource? table) => Text(key, table is null ? null : Digests[table.Section]);

    /// <summary>A calendar year as the cohort's clock shows it; null for an infinite one.</summary>
    public string? Instant(double year)
    {
        if (!double.IsFinite(year))
        {
            return null;
        }

        return Time?.Clock is { } clock && clock.Covers(clock.FromYear(year)) ? clock.Format(clock.FromYear(year)) : Wording.Number(year);
    }
}
