using System.Globalization;
using System.Text.Json.Nodes;
using AtRisk.Aggregate;

namespace AtRisk.Report;

/// <summary>The settings that made a table, as the methods text needs them.</summary>
internal sealed class TableSettings(Tabulation data)
{
    /// <summary>The value of a key of the table's definition.</summary>
    public string? this[string key] => data.Definition.FirstOrDefault(setting => setting.Key == key).Value;

    public static string Years(double years) => $"{Wording.Number(years)} year{(years == 1 ? "" : "s")}";

    /// <summary>Of a list, the first.</summary>
    public double? Number(string key) =>
        double.TryParse(this[key]?.Split(',')[0], NumberStyles.Float, CultureInfo.InvariantCulture, out var number) && double.IsFinite(number)
            ? number
            : null;

    /// <summary>"1 January 1980", or a decimal year.</summary>
    public string? Date(string key) =>
        DateOnly.TryParseExact(this[key], "yyyy-MM-dd", CultureInfo.InvariantCulture, DateTimeStyles.None, out var date)
            ? date.ToString("d MMMM yyyy", CultureInfo.InvariantCulture)
            : this[key];

    /// <summary>The sections under a parent that have a key, each with its value.</summary>
    public IEnumerable<(string Name, string Value)> Each(string parent, string key) =>
        from setting in data.Definition
        where setting.Key.Length > parent.Length + key.Length + 2
        where setting.Key.StartsWith(parent + ".", StringComparison.Ordinal) && setting.Key.EndsWith("." + key, StringComparison.Ordinal)
        select (setting.Key[(parent.Length + 1)..^(key.Length + 1)], setting.Value);

    /// <summary>What the study said, where the definition does not: tables that differ in it can still be added.</summary>
    public JsonNode? InStudy(params string[] path) => path.Aggregate((JsonNode?)data.Provenance.Study, (node, key) => (node as JsonObject)?[key]);
}
