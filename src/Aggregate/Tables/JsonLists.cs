using System.Text.Json.Nodes;
using AtRisk.Lexis;

namespace AtRisk.Aggregate;

/// <summary>Lists to and from JSON, without the reflection that would slow the start of every run.</summary>
internal static class JsonLists
{
    public static JsonArray ToJson<T>(this IEnumerable<T> items, Func<T, JsonNode?> convert) => new([.. items.Select(convert)]);

    public static JsonArray ToJson(this IEnumerable<string> texts) => texts.ToJson(text => text);

    public static JsonObject ToJson<T>(this IEnumerable<(string Key, T Value)> pairs, Func<T, JsonNode?> convert)
    {
        var json = new JsonObject();
        foreach (var (key, value) in pairs)
        {
            json[key] = convert(value);
        }

        return json;
    }

    /// <summary>A copy with accents spelt as every reader spells them. A table of an earlier release has them as its study and data did.</summary>
    public static JsonNode? Composed(this JsonNode? json) =>
        json switch
        {
            JsonObject => json.Pairs(value => value).Select(pair => (Accents.Compose(pair.Key), pair.Value)).ToJson(Composed),
            JsonArray items => items.ToJson(Composed),
            JsonValue value when value.TryGetValue(out string? text) => Accents.Compose(text),
            _ => json?.DeepClone(),
        };

    /// <summary>The items of an array; none when it is absent.</summary>
    public static List<T> Each<T>(this JsonNode? array, Func<JsonNode, T> convert) => [.. (array?.AsArray() ?? []).Select(item => convert(item!))];

    public static List<string> Texts(this JsonNode? array) => array.Each(item => (string)item!);

    /// <summary>The members of an object, in order; none when it is absent.</summary>
    public static List<(string Key, T Value)> Pairs<T>(this JsonNode? json, Func<JsonNode, T> convert) =>
        [.. (json?.AsObject() ?? []).Select(pair => (pair.Key, convert(pair.Value!)))];
}
