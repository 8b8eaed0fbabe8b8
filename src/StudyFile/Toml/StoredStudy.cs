using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace AtRisk.StudyFile;

/// <summary>Turns the resolved settings that a table stores back into settings: the inverse of <see cref="Section.Resolved"/>.</summary>
internal static class StoredStudy
{
    private static readonly Origin Stored = new("the table's study", 0, "");

    public static Setting Settings(JsonObject study)
    {
        var settings = Of(study, inList: false);

        // Events that a program handed over in memory had no file, and only their id tells them from the cohort's own columns.
        var outcomes = ((SettingTable)settings.Value).GetValueOrDefault("outcomes")?.Value as SettingTable ?? [];
        foreach (var outcome in outcomes.Values.Select(section => section.Value).OfType<SettingTable>().Where(keys => keys.ContainsKey("id")))
        {
            outcome.TryAdd("file", new("", Stored));
        }

        return settings;
    }

    private static Setting Of(JsonNode? node, bool inList) =>
        new(
            node switch
            {
                JsonObject keys => Table(keys),
                JsonArray items => items.Select(item => Of(item, inList: true)).ToList(),
                _ => Plain(node, inList),
            },
            Stored
        );

    private static SettingTable Table(JsonObject keys)
    {
        var table = new SettingTable();
        foreach (var (key, value) in keys)
        {
            table[key] = Of(value, inList: false);
        }

        return table;
    }

    // JSON has no dates or infinities, so they are stored as text. An infinity outside a list is only ever a default, and "Inf" may be a column.
    private static object Plain(JsonNode? node, bool inList) =>
        (node?.GetValueKind(), node?.ToString() ?? "") switch
        {
            (JsonValueKind.True, _) => true,
            (JsonValueKind.False, _) => false,
            (JsonValueKind.Number, var number) => double.Parse(number, CultureInfo.InvariantCulture),
            (_, "Inf") when inList => double.PositiveInfinity,
            (_, "-Inf") when inList => double.NegativeInfinity,
            (_, var text) when DateOnly.TryParseExact(text, "yyyy-MM-dd", CultureInfo.InvariantCulture, DateTimeStyles.None, out var date) => date,
            (_, var text) => text,
        };
}
