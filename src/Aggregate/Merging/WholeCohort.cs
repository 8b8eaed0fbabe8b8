using System.Text.Json;

namespace AtRisk.Aggregate;

/// <summary>The checks of a run that no shard can make for itself.</summary>
internal static class WholeCohort
{
    /// <summary>Refuses merged shards where one run of the whole extract would have been refused.</summary>
    public static void Check(Tabulation merged)
    {
        var ledger = merged.Ledger;
        if (ledger.Used == 0)
        {
            throw new BadDataException("No shard has a record that can be used.\nCheck that the extract is complete.");
        }

        // A percentage that holds in every shard holds in their sum; a count need not.
        var bad = ledger.Counts.Where(count => count.Name == Ledger.BadRows).Sum(count => count.Count);
        if (merged.Provenance.Study["cohort"]?["max_rejects"] is { } limit && limit.GetValueKind() == JsonValueKind.Number && bad > (double)limit)
        {
            throw new BadDataException(
                $"The shards have {Wording.Count(bad, "bad record")} in all, and cohort.max_rejects allows {Wording.Number((double)limit)}.\n"
                    + "Correct the records in each shard's rejects.csv, or raise the limit."
            );
        }
    }
}
