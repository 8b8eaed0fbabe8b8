using System.IO.Hashing;
using System.Text;
using System.Text.Json.Nodes;

namespace AtRisk.Aggregate;

/// <summary>What a stored file was made from. It holds no folder and no time, so the same inputs give the same bytes anywhere.</summary>
/// <param name="Study">The resolved settings that made it.</param>
/// <param name="Inputs">The files of the extract, in the study's order.</param>
internal sealed record Provenance(JsonObject Study, IReadOnlyList<SourceFile> Inputs)
{
    /// <summary>The newest format that this program reads.</summary>
    public const int Format = 2;

    public const string FormatKey = "atrisk.format_version";
    public const string VersionKey = "atrisk.version";

    private const string StudyKey = "atrisk.study";
    private const string InputsKey = "atrisk.inputs";
    private const string ExtractsKey = "atrisk.extracts";
    private const string OthersKey = "atrisk.other_studies";

    public static string Version { get; } = typeof(Provenance).Assembly.GetName().Version!.ToString(3);

    /// <summary>A digest of each extract that the table adds up: one, or one for each merged site.</summary>
    public IReadOnlyList<string> Extracts { get; init; } = [Digest(Inputs.Select(input => input.Fingerprint ?? "").Order(StringComparer.Ordinal))];

    /// <summary>In a sum of sites, the settings of those whose settings were not <see cref="Study"/>.</summary>
    public IReadOnlyList<JsonObject> OtherStudies { get; init; } = [];

    /// <summary>The least count that may be published; 0 for any. It is kept here so that the rule travels with a table.</summary>
    public int SuppressBelow => (int?)Study["output"]?["suppress_below"] ?? 0;

    public Provenance WithSuppression(int minimum)
    {
        var study = Study.DeepClone().AsObject();
        study.Remove("output");
        if (minimum > 0)
        {
            study["output"] = new JsonObject { ["suppress_below"] = minimum };
        }

        return this with { Study = study };
    }

    /// <summary>The oldest format that holds a table, so that a program which would misread it refuses it, and no other.</summary>
    public static int FormatOf(StratumTable table) => table.HasOwnTimes ? 2 : 1;

    public static string Digest(IEnumerable<string> parts) =>
        Convert.ToHexStringLower(XxHash128.Hash(Encoding.UTF8.GetBytes(string.Join('\n', parts))));

    public static Provenance From(IReadOnlyDictionary<string, string> metadata) =>
        new(
            JsonNode.Parse(metadata[StudyKey]).Composed()!.AsObject(),
            JsonNode
                .Parse(metadata[InputsKey])
                .Each(input => new SourceFile((string)input["file"]!, (long)input["bytes"]!, (string?)input["fingerprint"]))
        )
        {
            Extracts = JsonNode.Parse(metadata[ExtractsKey]).Texts(),
            OtherStudies = JsonNode.Parse(metadata.GetValueOrDefault(OthersKey, "[]")).Each(study => study.AsObject()),
        };

    public Dictionary<string, string> ToMetadata(int format)
    {
        var metadata = new Dictionary<string, string>
        {
            [FormatKey] = Wording.Number(format),
            [VersionKey] = Version,
            [StudyKey] = Study.ToJsonString(),
            [InputsKey] = Inputs
                .ToJson(input => new JsonObject
                {
                    ["file"] = input.Name,
                    ["bytes"] = input.Bytes,
                    ["fingerprint"] = input.Fingerprint,
                })
                .ToJsonString(),
            [ExtractsKey] = Extracts.ToJson().ToJsonString(),
        };
        if (OtherStudies.Count > 0)
        {
            metadata[OthersKey] = OtherStudies.ToJson(study => study.DeepClone()).ToJsonString();
        }

        return metadata;
    }
}

/// <summary>An input by its bare name. It has no fingerprint when it was left to another shard.</summary>
internal sealed record SourceFile(string Name, long Bytes, string? Fingerprint);
