using System.IO.Hashing;
using System.Runtime.InteropServices;
using System.Text.Json.Nodes;

namespace AtRisk.Aggregate;

/// <summary>Writes a tabulation as <c>strata.parquet</c> holds it: the cells in columns, and all else in the file's metadata.</summary>
internal static class StoredTableWriter
{
    public const string Stem = "strata";
    public const string TableKey = "atrisk.table";

    /// <summary>The table and, for a lag scan, one more for each later lag, by file name without its ending.</summary>
    public static IEnumerable<(string Stem, Tabulation Data)> Parts(Tabulation data)
    {
        yield return (Stem, data);
        foreach (var lagged in data.LagScan?.Tables.Skip(1) ?? [])
        {
            var key = $"exposures.{data.LagScan!.Exposure}.lag";
            var definition = data.Definition.Select(entry => entry.Key == key ? (key, Wording.Number(lagged.Lag)) : entry);
            var part = data with { Table = lagged.Table, Ledger = lagged.Ledger, Definition = [.. definition], LagScan = null };
            yield return (Stem + LagSuffix(lagged.Lag), part);
        }
    }

    public static string LagSuffix(double lag) => "-lag-" + Wording.Number(lag);

    /// <summary>A digest of the figures, so that a damaged or edited file is never taken for the table that its metadata describe.</summary>
    public static string Checksum(StratumTable table)
    {
        var hash = new XxHash128();
        foreach (var column in StrataColumns.Of(table, withTicks: true))
        {
            if (column is FlatColumn.Numbers numbers)
            {
                Append(hash, numbers);
            }
            else
            {
                hash.Append(
                    column is FlatColumn.Text text
                        ? MemoryMarshal.AsBytes<int>(text.Codes)
                        : MemoryMarshal.AsBytes<long>(((FlatColumn.Counts)column).Values)
                );
            }
        }

        return Convert.ToHexStringLower(hash.GetCurrentHash());
    }

    /// <summary>Writes this table alone; see <see cref="Parts"/>.</summary>
    public static void Write(Stream stream, Tabulation data, CancellationToken cancellation)
    {
        var metadata = data.Provenance.ToMetadata(Provenance.FormatOf(data.Table));
        var described = Describe(data);
        if (data.Addenda.Count > 0)
        {
            described["addenda"] = data.Addenda.ToJson(value => value);
        }

        metadata[TableKey] = described.ToJsonString();
        ParquetColumns.Write(stream, StrataColumns.Of(data.Table, withTicks: true), metadata, cancellation);
    }

    private static void Append(XxHash128 hash, FlatColumn.Numbers numbers)
    {
        Span<long> bits = stackalloc long[512];
        for (var first = 0; first < numbers.Rows; first += bits.Length)
        {
            bits = bits[..Math.Min(bits.Length, numbers.Rows - first)];
            for (var k = 0; k < bits.Length; k++)
            {
                // NaN has many bit patterns, and a file keeps none of them.
                bits[k] = double.IsNaN(numbers[first + k]) ? -1 : BitConverter.DoubleToInt64Bits(numbers[first + k]);
            }

            hash.Append(MemoryMarshal.AsBytes(bits));
        }
    }

    private static JsonObject Describe(Variable variable)
    {
        var json = new JsonObject
        {
            ["name"] = variable.Name,
            ["kind"] = StoredTableReader.Kinds[(int)variable.Kind],
            ["labels"] = variable.Labels.ToJson(),
            ["bands"] = variable.Bands?.ToJson(band => new JsonArray(Wording.Number(band.From), Wording.Number(band.To))),
        };
        if (variable.Persons is { } persons)
        {
            json["persons"] = persons.ToJson(count => count);
        }

        if (variable.StoredCodes.Pairs is [_, ..] codes)
        {
            json["stored_codes"] = codes.ToJson(code => code);
        }

        if (variable.Spellings is { } spellings)
        {
            json["spellings"] = spellings.ToJson(rows => rows);
        }

        return json;
    }

    private static JsonObject Describe(OutcomeCounts outcome)
    {
        var json = new JsonObject { ["name"] = outcome.Name, ["expected"] = outcome.Expected is not null };
        if (outcome.Title is not null)
        {
            json["title"] = outcome.Title;
        }

        if (outcome.Causes is var (map, causes))
        {
            (json["map"], json["causes"]) = (map, causes.ToJson());
        }

        if (outcome.Own is not null)
        {
            json["own_time"] = true;
        }

        return json;
    }

    private static JsonObject Describe(Tabulation data) =>
        new()
        {
            ["axes"] = data.Table.Variables.ToJson(Describe),
            ["outcomes"] = data.Table.Outcomes.ToJson(Describe),
            ["numbers"] = data.Table.Numbers.ToJson(column => column.Name),
            ["persons"] = data.Table.Persons,
            ["has_person_time"] = data.Table.HasPersonTime,
            ["ticks_per_year"] = data.Table.Ticks is null ? null : data.Table.TicksPerYear,
            ["checksum"] = Checksum(data.Table),
            ["definition"] = data.Definition.ToJson(value => value),
            ["readings"] = data.Readings.ToJson(),
            ["ledger"] = LedgerJson.Write(data.Ledger, []),
            ["shard"] = data.Shard is { } shard
                ? new JsonObject
                {
                    ["index"] = shard.Index,
                    ["count"] = shard.Count,
                    ["by_file"] = shard.ByFile,
                }
                : null,
            ["lag_scan"] = data.LagScan is { } scan
                ? new JsonObject { ["exposure"] = scan.Exposure, ["lags"] = scan.Tables.ToJson(table => table.Lag) }
                : null,
            ["warnings"] = data.Warnings.ToJson(),
        };
}
