using System.Text.Json.Nodes;

namespace AtRisk.Aggregate;

/// <summary>What a table's files decided, by the section of the study. A table stored without it has empty lists.</summary>
/// <param name="Columns">The columns of the section's table, used or not.</param>
/// <param name="Searched">The columns in which an outcome was looked for.</param>
/// <param name="Periods">The labels of a <c>during</c> column, each of which is read by the others.</param>
internal sealed record TableReadings(
    IReadOnlyList<(string Section, List<string> Names)> Columns,
    IReadOnlyList<(string Section, List<string> Names)> Searched,
    IReadOnlyList<(string Section, List<string> Names)> Periods
)
{
    public static TableReadings From(JsonNode? json) => new(Lists(json?["columns"]), Lists(json?["searched"]), Lists(json?["periods"]));

    public JsonObject ToJson() =>
        new()
        {
            ["columns"] = Columns.ToJson(names => names.ToJson()),
            ["searched"] = Searched.ToJson(names => names.ToJson()),
            ["periods"] = Periods.ToJson(labels => labels.ToJson()),
        };

    private static List<(string, List<string>)> Lists(JsonNode? json) => json.Pairs(names => names.Texts());
}
