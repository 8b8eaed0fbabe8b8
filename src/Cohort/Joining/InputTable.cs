using AtRisk.Ingest;
using AtRisk.Lexis;

namespace AtRisk.Cohort;

/// <summary>The cohort or a file linked to it, with the columns that the study wants of it. Sections that name one file share one pass over it.</summary>
internal sealed class InputTable : IDisposable
{
    private readonly List<ColumnRequest> columns = [];
    private readonly IReadOnlyList<string> timeColumns;

    public InputTable(TableSource source, string? id, IReadOnlyList<string> timeColumns)
    {
        Source = source;
        Id = id;
        this.timeColumns = timeColumns;
        Table = Open(source);
        Restart();
    }

    public TableSource Source { get; }

    public string? Id { get; }

    public Table Table { get; private set; }

    public bool DecimalYears { get; private set; }

    public IReadOnlyList<ColumnRequest> Columns => columns;

    /// <summary>Equal for sources that give the same rows.</summary>
    public static object Identity(TableSource source, string id) =>
        (
            source.Memory,
            string.Join('\n', source.Paths),
            source.Options with
            {
                Missing = null,
            },
            source.Options.Missing is { } missing ? string.Join('\n', missing) : null,
            id.ToUpperInvariant()
        );

    /// <summary>Keeps only one shard's share of the files.</summary>
    public void Deal(int index, int count)
    {
        var mine = Table.Files.Where((_, k) => k % count == index - 1).ToList();
        Table.Dispose();
        Table = Open(Source with { Paths = mine });
    }

    /// <summary>Forgets the columns asked for, and the levels met in them, before another pass.</summary>
    public void Restart()
    {
        columns.Clear();
        if (Id is not null)
        {
            Column(Id, ColumnKind.Id, Source.Section + ".id");
        }
    }

    /// <summary>The column's place in each batch. Asking again gives the same place.</summary>
    public int Column(string name, ColumnKind kind, string setting)
    {
        var index = columns.FindIndex(column => column.Kind == kind && column.Name.Equals(name, StringComparison.OrdinalIgnoreCase));
        if (index < 0)
        {
            columns.Add(new(name, kind, setting));
        }

        return index < 0 ? columns.Count - 1 : index;
    }

    public TimeColumn Time(string name, string setting, Clock clock) =>
        new(name, Column(name, DecimalYears ? ColumnKind.Number : ColumnKind.Date, setting), DecimalYears, clock)
        {
            MayBePartial = Source.Options.PartialDates && !DecimalYears,
        };

    public LevelColumn<T> Levels<T>(string name, string setting, Func<string, T> meaning)
    {
        var index = Column(name, ColumnKind.Level, setting);
        return new(name, index, columns[index].Levels!, meaning);
    }

    /// <summary>The clock for this table's times.</summary>
    public Clock ChooseClock()
    {
        if (!DecimalYears)
        {
            return Clock.Dates;
        }

        ColumnRequest[] first = [new(timeColumns[0], ColumnKind.Number, Source.Section)];
        using var scan = Table.Scan(first);
        using var reader = scan.NewReader();
        var batch = new Batch(first);
        while (reader.TryRead(batch))
        {
            var years = Enumerable
                .Range(0, batch.Count)
                .Where(row => !batch.Bad[row])
                .Select(row => batch.Numbers(0)[row])
                .Where(double.IsFinite)
                .Order()
                .ToList();
            if (years.Count > 0)
            {
                return Clock.DecimalYears(years[years.Count / 2]);
            }
        }

        return Clock.DecimalYears(0);
    }

    public void Dispose() => Table.Dispose();

    private Table Open(TableSource source)
    {
        var table = Table.Open(source, Id is null ? timeColumns : [Id, .. timeColumns]);
        var present = timeColumns.Where(name => table.Columns.Contains(name, StringComparer.OrdinalIgnoreCase)).ToList();
        DecimalYears = present.Count == timeColumns.Count && present.Count > 0 && table.HoldsDecimalYears(present);
        return table;
    }
}

/// <summary>A column of levels, with what each level means worked out once. One thread's.</summary>
internal sealed class LevelColumn<T>(string name, int index, Levels levels, Func<string, T> meaning)
{
    private T[] meanings = [];

    public string Name => name;

    public Levels Levels => levels;

    /// <summary>The codes of the batch last loaded.</summary>
    public int[] Codes { get; private set; } = [];

    public T[] Meanings => meanings;

    public T this[int row] => meanings[Codes[row]];

    public void Load(Batch batch)
    {
        Codes = batch.Ints(index);
        var known = meanings.Length;
        Array.Resize(ref meanings, levels.Count);
        for (var code = known; code < meanings.Length; code++)
        {
            meanings[code] = meaning(levels.Label(code));
        }
    }
}
