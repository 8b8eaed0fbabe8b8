using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using AtRisk.Aggregate;
using AtRisk.Ingest;

namespace AtRisk.Pipeline;

/// <summary>What a later run needs from <c>run.json</c>.</summary>
/// <param name="Inputs">The files that the table was made from, by their full paths.</param>
/// <param name="Outputs">Every other file that the run wrote, by its name in the folder.</param>
/// <param name="TableKey">A digest of the program, the settings and the files that made the table.</param>
internal sealed record RunRecord(IReadOnlyList<InputFile> Inputs, IReadOnlyList<InputFile> Outputs, string? TableKey)
{
    public const string FileName = "run.json";

    private const string Program = "atrisk";

    /// <summary>Null when the folder has no <c>run.json</c>, or one that is damaged or not ours.</summary>
    public static RunRecord? TryRead(string folder)
    {
        var path = Path.Combine(folder, FileName);
        try
        {
            if (!File.Exists(path) || JsonNode.Parse(File.ReadAllBytes(path)) is not JsonObject json || (string?)json["program"] != Program)
            {
                return null;
            }

            var inputs = json["inputs"]?.AsArray().Where(input => input?["role"] is null).Select(input => FileFrom(input!)) ?? [];
            return new([.. inputs], json["outputs"].Each(FileFrom).FindAll(file => IsInside(file.Path)), (string?)json["table_key"]);
        }
        catch (Exception fault)
            when (fault is JsonException or InvalidOperationException or FormatException or ArgumentException or NullReferenceException)
        {
            return null;
        }
    }

    public static void Write(Stream stream, RunOutcome run, RunClock clock, IReadOnlyList<InputFile> outputs)
    {
        var json = new JsonObject
        {
            ["program"] = Program,
            ["version"] = Provenance.Version,
            ["format_version"] = Provenance.FormatOf(run.Data.Table),
            ["runtime_version"] = Environment.Version.ToString(),
            ["started"] = clock.Started,
            ["reused"] = run.Table.Reused,
            ["shard"] = run.Data.Shard is { } shard ? $"{Wording.Number(shard.Index)}/{Wording.Number(shard.Count)}" : null,
        };
        LedgerJson.Write(run.Data.Ledger, json);
        json["persons"] = run.Data.Table.Persons;
        json["warnings"] = run.Warnings.ToJson();
        json["study"] = run.Provenance.Study.DeepClone();
        json["inputs"] = new JsonArray([
            .. run.Table.Inputs.Select(file => ToJson(file)),
            .. run.AnalysisInputs.Select(file => ToJson(file, "analysis")),
        ]);
        json["outputs"] = outputs.ToJson(file => ToJson(file));
        json["table_key"] = run.Table.Key;
        json["timings"] = clock.Seconds.ToJson(seconds => Math.Round(seconds, 3));
        using (
            var writer = new Utf8JsonWriter(
                stream,
                new()
                {
                    Indented = true,
                    NewLine = "\n",
                    Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
                }
            )
        )
        {
            json.WriteTo(writer);
        }

        stream.WriteByte((byte)'\n');
    }

    // The names are those that the next run will remove, so none may lead out of the folder.
    private static bool IsInside(string name) => !Path.IsPathRooted(name) && !name.Split('/', '\\').Any(part => part is "" or "." or "..");

    private static InputFile FileFrom(JsonNode json) => new(json["file"]!.GetValue<string>(), (long)json["bytes"]!, (string)json["fingerprint"]!);

    private static JsonObject ToJson(InputFile file, string? role = null)
    {
        var json = new JsonObject
        {
            ["file"] = file.Path,
            ["bytes"] = file.Bytes,
            ["fingerprint"] = file.Fingerprint,
        };
        if (file.Query is var (database, query, rows))
        {
            (json["database"], json["query"], json["rows"]) = (database, query, rows);
        }

        if (role is not null)
        {
            json["role"] = role;
        }

        return json;
    }
}
