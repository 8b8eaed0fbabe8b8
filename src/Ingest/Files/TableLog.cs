using System.Text.Json;
using System.Text.Json.Nodes;

namespace AtRisk.Ingest;

/// <summary>Delta, Iceberg and Hudi tables keep replaced files beside the current ones, and only their logs tell which is which.</summary>
internal static class TableLog
{
    private const string Export = "Export the table's current rows to plain Parquet files.";

    /// <summary>The files, less those that the log of a Delta table around them no longer counts.</summary>
    public static List<string> Current(List<string> files, List<string> readings)
    {
        var current = new List<string>();
        foreach (var table in files.GroupBy(file => Root(Path.GetDirectoryName(Path.GetFullPath(file))!)))
        {
            var live = table.Key is null ? null : DeltaFiles(table.Key);
            List<string> kept = [.. table.Where(file => live?.Contains(Path.GetFullPath(file)) ?? true)];
            current.AddRange(kept);
            if (live is not null)
            {
                readings.Add($"{Path.GetFileName(table.Key)}: a Delta table, whose log leaves out {Wording.Count(table.Count() - kept.Count, "file")}");
            }
        }

        return current;
    }

    private static string? Root(string folder)
    {
        var parent = Path.GetDirectoryName(folder);
        var metadata = Path.Combine(parent ?? folder, "metadata");
        var kind =
            Directory.Exists(Path.Combine(folder, ".hoodie")) ? "a Hudi"
            : Path.GetFileName(folder) == "data" && Directory.Exists(metadata) && Directory.EnumerateFiles(metadata, "*.metadata.json").Any()
                ? "an Iceberg"
            : null;
        return kind is not null
                ? throw new BadDataException($"{folder} is {kind} table, which may hold rows that were since replaced or deleted.\n{Export}")
            : Directory.Exists(Path.Combine(folder, "_delta_log")) ? folder
            : parent is not null && (Path.GetFileName(folder).Contains('=') || Directory.Exists(Path.Combine(parent, "_delta_log"))) ? Root(parent)
            : null;
    }

    /// <summary>Plays the log from its first commit.</summary>
    private static HashSet<string> DeltaFiles(string root)
    {
        var live = new HashSet<string>();
        var commits = Directory.GetFiles(Path.Combine(root, "_delta_log"), "????????????????????.json").Order(StringComparer.Ordinal).ToList();
        if (commits.Count == 0 || commits.Where((path, version) => Path.GetFileName(path) != $"{version:D20}.json").Any())
        {
            throw Refusal(root, "whose log does not go back to its first commit");
        }

        foreach (var line in commits.SelectMany(File.ReadLines).Where(line => !string.IsNullOrWhiteSpace(line)))
        {
            try
            {
                var action = JsonNode.Parse(line)!;
                if (
                    action["add"]?["deletionVector"] is not null
                    || (string?)action["metaData"]?["configuration"]?["delta.columnMapping.mode"] is "name" or "id"
                )
                {
                    throw Refusal(root, "with deletion vectors or renamed columns, which AtRisk does not read");
                }

                if ((action["add"] ?? action["remove"]) is { } file)
                {
                    var path = Path.GetFullPath(Uri.UnescapeDataString((string?)file["path"] ?? ""), root);
                    _ = action["add"] is null ? live.Remove(path) : live.Add(path);
                }
            }
            catch (Exception fault) when (fault is JsonException or InvalidOperationException or ArgumentException)
            {
                throw Refusal(root, "whose log is damaged");
            }
        }

        return live.FirstOrDefault(path => !File.Exists(path)) is { } lost
            ? throw Refusal(root, $"that lacks its file {Path.GetRelativePath(root, lost)}")
            : live;
    }

    private static BadDataException Refusal(string root, string what) => new($"{root} is a Delta table {what}.\n{Export}");
}
