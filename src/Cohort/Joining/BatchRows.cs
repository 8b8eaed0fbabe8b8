using AtRisk.Ingest;

namespace AtRisk.Cohort;

/// <summary>Moves rows between batches.</summary>
internal static class BatchRows
{
    public static void Append(this Batch target, Batch source, int first, int count)
    {
        target.Reserve(target.Count + count);
        Copy(source, first, target, target.Count, count);
        target.Count += count;
    }

    /// <summary>Drops the rows that <paramref name="keep"/> refuses.</summary>
    public static void Retain(this Batch batch, Func<Batch, int, bool> keep)
    {
        var kept = 0;
        for (var row = 0; row < batch.Count; row++)
        {
            var first = row;
            while (row < batch.Count && keep(batch, row))
            {
                row++;
            }

            Copy(batch, first, batch, kept, row - first);
            kept += row - first;
        }

        batch.Count = kept;
    }

    /// <summary>Whether two rows agree in every column read.</summary>
    public static bool SameValues(this Batch batch, int a, int b) =>
        Enumerable
            .Range(0, batch.Columns.Count)
            .All(k =>
                batch.Columns[k].Kind switch
                {
                    ColumnKind.Id => true,
                    ColumnKind.Number => batch.Numbers(k)[a].Equals(batch.Numbers(k)[b]),
                    _ => batch.Ints(k)[a] == batch.Ints(k)[b],
                }
            );

    private static void Copy(Batch source, int from, Batch target, int to, int count)
    {
        if (count == 0)
        {
            return;
        }

        source.Places.AsSpan(from, count).CopyTo(target.Places.AsSpan(to));
        source.Bad.AsSpan(from, count).CopyTo(target.Bad.AsSpan(to));
        for (var k = 0; k < source.Columns.Count; k++)
        {
            switch (source.Columns[k].Kind)
            {
                case ColumnKind.Id:
                    target.CopyIds(to, source, from, count);
                    break;
                case ColumnKind.Number:
                    source.Numbers(k).AsSpan(from, count).CopyTo(target.Numbers(k).AsSpan(to));
                    break;
                default:
                    source.Ints(k).AsSpan(from, count).CopyTo(target.Ints(k).AsSpan(to));
                    break;
            }
        }
    }
}
