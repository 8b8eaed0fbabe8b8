using System.Text.Json.Nodes;

namespace AtRisk.Aggregate;

/// <summary>The ledger as <c>run.json</c> and <c>strata.parquet</c> hold it.</summary>
internal static class LedgerJson
{
    /// <summary>Adds the ledger's members to <paramref name="json"/>.</summary>
    public static JsonObject Write(Ledger ledger, JsonObject json)
    {
        json["records"] = new JsonObject
        {
            ["read"] = ledger.Read,
            ["used"] = ledger.Used,
            ["rejected"] = ledger.Rejected,
            ["excluded"] = ledger.Excluded.Sum(excluded => excluded.Records),
            ["excluded_by"] = ledger.Excluded.ToJson(records => records),
            ["without_time"] = ledger.WithoutTime,
        };
        json["person_years"] = Flow(ledger.PersonYears.Total, ledger.PersonYears.Tabulated, ledger.PersonYears.Outside);
        if (ledger.Ticks is { } ticks)
        {
            json["ticks"] = Flow(ticks);
        }

        json["events"] = ledger.Events.ToJson(count => Flow(count));
        if (ledger.OwnTimes.Count > 0)
        {
            json["own_time"] = new JsonObject(
                ledger.OwnTimes.Select(own =>
                    KeyValuePair.Create(own.Outcome, (JsonNode?)new JsonObject { ["at_risk"] = own.AtRisk, ["not_at_risk"] = own.NotAtRisk })
                )
            );
        }

        json["counts"] = ledger.Counts.ToJson(count => count);
        return json;
    }

    public static Ledger Read(JsonNode json)
    {
        var records = json["records"]!;
        var years = json["person_years"]!;
        return new()
        {
            Read = (long)records["read"]!,
            Used = (long)records["used"]!,
            Rejected = (long)records["rejected"]!,
            Excluded = records["excluded_by"].Pairs(count => (long)count),
            WithoutTime = (long)records["without_time"]!,
            PersonYears = new((double)years["total"]!, (double)years["tabulated"]!, (double)years["outside"]!),
            Ticks = json["ticks"] is { } ticks ? WholeFlow(ticks) : null,
            Events = json["events"].Pairs(WholeFlow),
            Counts = json["counts"].Pairs(count => (long)count),
        };
    }

    private static JsonObject Flow(Flow<long> flow) => Flow(flow.Total, flow.Tabulated, flow.Outside);

    private static JsonObject Flow(JsonNode total, JsonNode tabulated, JsonNode outside) =>
        new()
        {
            ["total"] = total,
            ["tabulated"] = tabulated,
            ["outside"] = outside,
        };

    private static Flow<long> WholeFlow(JsonNode json) => new((long)json["total"]!, (long)json["tabulated"]!, (long)json["outside"]!);
}
