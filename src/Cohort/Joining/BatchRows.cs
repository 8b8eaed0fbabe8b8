using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using AtRisk.Ingest;

namespace AtRisk.Cohort;

/// <summary>Moves rows between batches, and to and from bytes.</summary>
internal static class BatchRows
{
    /// <summary>Encoded rows start with the id, the place, whether the row is bad, and the row's length.</summary>
    private const int Head = 16 + 8 + 1 + 4;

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

    /// <summary>A table's rows as bytes, for sorting by id and for temporary files.</summary>
    public sealed class Codec(IReadOnlyList<ColumnRequest> columns)
    {
        private readonly int[] ints = [.. Enumerable.Range(0, columns.Count).Where(k => columns[k].Kind is ColumnKind.Level or ColumnKind.Date)];
        private readonly int[] numbers = [.. Enumerable.Range(0, columns.Count).Where(k => columns[k].Kind == ColumnKind.Number)];

        private int FixedLength => Head + (4 * ints.Length) + (8 * numbers.Length);

        public static IdKey IdOf(ReadOnlySpan<byte> row) => MemoryMarshal.Read<IdKey>(row);

        public static Place PlaceOf(ReadOnlySpan<byte> row) => MemoryMarshal.Read<Place>(row[16..]);

        public static int LengthOf(ReadOnlySpan<byte> row) => MemoryMarshal.Read<int>(row[25..]);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public int Length(Batch batch, int row) => FixedLength + (batch.Ids[row].IsLong ? batch.LongIds[row].Length : 0);

        /// <param name="batch">The rows.</param>
        /// <param name="row">Which to write.</param>
        /// <param name="bytes">Exactly <see cref="Length"/> long.</param>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Write(Batch batch, int row, Span<byte> bytes)
        {
            MemoryMarshal.Write(bytes, batch.Ids[row]);
            MemoryMarshal.Write(bytes[16..], batch.Places[row]);
            bytes[24] = batch.Bad[row] ? (byte)1 : (byte)0;
            MemoryMarshal.Write(bytes[25..], bytes.Length);
            bytes = bytes[Head..];
            foreach (var column in ints)
            {
                MemoryMarshal.Write(bytes, batch.Ints(column)[row]);
                bytes = bytes[4..];
            }

            foreach (var column in numbers)
            {
                MemoryMarshal.Write(bytes, batch.Numbers(column)[row]);
                bytes = bytes[8..];
            }

            if (!bytes.IsEmpty)
            {
                batch.LongIds[row].CopyTo(bytes);
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Read(ReadOnlySpan<byte> bytes, Batch batch, int row)
        {
            (batch.Ids[row], batch.Places[row], batch.Bad[row]) = (IdOf(bytes), PlaceOf(bytes), bytes[24] != 0);
            bytes = bytes[Head..LengthOf(bytes)];
            foreach (var column in ints)
            {
                batch.Ints(column)[row] = MemoryMarshal.Read<int>(bytes);
                bytes = bytes[4..];
            }

            foreach (var column in numbers)
            {
                batch.Numbers(column)[row] = MemoryMarshal.Read<double>(bytes);
                bytes = bytes[8..];
            }

            if (!bytes.IsEmpty)
            {
                batch.LongIds.Set(row, bytes);
            }
        }
    }
}
