using System.Text;

namespace AtRisk.Ingest;

/// <summary>Rows as columns, in buffers that are used again and again. The arrays may be longer than <see cref="Count"/>.</summary>
internal sealed class Batch(IReadOnlyList<ColumnRequest> columns)
{
    public const int NoDate = int.MinValue;

    private readonly int[][] ints = [.. columns.Select(_ => Array.Empty<int>())];
    private readonly double[][] numbers = [.. columns.Select(_ => Array.Empty<double>())];
    private readonly object?[][] values = [.. columns.Select(_ => Array.Empty<object?>())];
    private IdKey[] ids = [];
    private Place[] places = [];
    private bool[] bad = [];

    public IReadOnlyList<ColumnRequest> Columns => columns;

    public bool HasIds { get; } = columns.Any(column => column.Kind == ColumnKind.Id);

    /// <summary>The batch's number in its scan.</summary>
    public long Sequence { get; set; }

    public int Count { get; set; }

    public IdKey[] Ids => ids;

    /// <summary>The text of the rows whose id <see cref="IdKey.IsLong"/>.</summary>
    public LongIds LongIds { get; } = new();

    /// <summary>Where that text is to be found instead, for rows that came without it.</summary>
    public Func<IdKey, string>? LongIdText { get; set; }

    public Place[] Places => places;

    /// <summary>Rows with a problem. They stay in the batch, with their id, so that the whole person can be left out; their other values mean nothing.</summary>
    public bool[] Bad => bad;

    public List<RowProblem> Problems { get; } = [];

    public int[] Ints(int column) => ints[column];

    public double[] Numbers(int column) => numbers[column];

    public object?[] Values(int column) => values[column];

    public string? IdText(int row) =>
        !HasIds || ids[row].IsMissing ? null
        : ids[row].IsLong ? LongIdText?.Invoke(ids[row]) ?? Encoding.UTF8.GetString(LongIds[row])
        : ids[row].InlineText();

    /// <summary>Copies the ids of a run of rows from a batch, which may be this one if they move towards its start.</summary>
    public void CopyIds(int to, Batch source, int from, int count)
    {
        source.ids.AsSpan(from, count).CopyTo(ids.AsSpan(to));
        for (var row = 0; !source.LongIds.IsEmpty && row < count; row++)
        {
            if (ids[to + row].IsLong)
            {
                LongIds.Set(to + row, source.LongIds[from + row]);
            }
        }
    }

    public void Clear()
    {
        Array.Clear(bad);
        Problems.Clear();
        Count = 0;
    }

    /// <summary>Makes room for this many rows in all, keeping those held.</summary>
    public void Reserve(int rows)
    {
        if (rows <= places.Length)
        {
            return;
        }

        var capacity = Math.Max(rows, places.Length + (places.Length / 2));
        Array.Resize(ref places, capacity);
        Array.Resize(ref bad, capacity);
        Array.Resize(ref ids, HasIds ? capacity : 0);
        for (var k = 0; k < columns.Count; k++)
        {
            Array.Resize(ref numbers[k], columns[k].Kind == ColumnKind.Number ? capacity : 0);
            Array.Resize(ref ints[k], columns[k].Kind is not (ColumnKind.Id or ColumnKind.Number or ColumnKind.Any) ? capacity : 0);
            Array.Resize(ref values[k], columns[k].Kind == ColumnKind.Any ? capacity : 0);
        }
    }

    /// <summary>Starts the batch afresh with this many rows, which stand on successive lines of one file.</summary>
    public void Start(int rows, Place first)
    {
        Reserve(rows);
        Count = rows;
        var all = places.AsSpan(0, rows);
        for (var row = 0; row < all.Length; row++)
        {
            all[row] = new(first.Packed + row);
        }
    }

    /// <summary>Adds the rows of a batch with the same columns.</summary>
    public void Append(Batch other)
    {
        Reserve(Count + other.Count);
        Copy(other.places, places);
        Copy(other.bad, bad);
        if (HasIds)
        {
            CopyIds(Count, other, 0, other.Count);
        }

        for (var k = 0; k < columns.Count; k++)
        {
            Copy(other.ints[k], ints[k]);
            Copy(other.numbers[k], numbers[k]);
            Copy(other.values[k], values[k]);
        }

        Problems.AddRange(other.Problems);
        Count += other.Count;

        void Copy<T>(T[] from, T[] to)
        {
            if (from.Length > 0)
            {
                Array.Copy(from, 0, to, Count, other.Count);
            }
        }
    }

    /// <summary>Fills one column's rows from the rows of a column of the same kind in another batch.</summary>
    public void Gather(int column, Batch source, int sourceColumn, ReadOnlySpan<(int To, int From)> rows)
    {
        switch (columns[column].Kind)
        {
            case ColumnKind.Id:
                foreach (var (to, from) in rows)
                {
                    CopyIds(to, source, from, 1);
                }

                break;
            case ColumnKind.Number:
                Copy(source.numbers[sourceColumn], numbers[column], rows);
                break;
            case ColumnKind.Any:
                Copy(source.values[sourceColumn], values[column], rows);
                break;
            default:
                Copy(source.ints[sourceColumn], ints[column], rows);
                break;
        }

        static void Copy<T>(T[] from, T[] to, ReadOnlySpan<(int To, int From)> rows)
        {
            foreach (var row in rows)
            {
                to[row.To] = from[row.From];
            }
        }
    }

    public bool IsEmpty(int row, int column) =>
        columns[column].Kind switch
        {
            ColumnKind.Id => ids[row].IsMissing,
            ColumnKind.Number => double.IsNaN(numbers[column][row]),
            ColumnKind.Date => ints[column][row] == NoDate,
            ColumnKind.Any => values[column][row] is null,
            _ => ints[column][row] == 0,
        };

    /// <summary>Marks a row as bad. Its id and place must be filled in already.</summary>
    public void Reject(int row, string column, string kind, string reason, string? remedy = null)
    {
        bad[row] = true;
        Problems.Add(new(places[row], IdText(row), column, kind, reason, remedy));
    }
}
