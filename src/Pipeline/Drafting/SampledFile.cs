using AtRisk.Cohort;
using AtRisk.Ingest;
using AtRisk.Lexis;
using AtRisk.StudyFile;

namespace AtRisk.Pipeline;

/// <summary>A file whose columns are being given their parts in a study. Each column is taken at most once.</summary>
internal sealed class SampledFile
{
    private const int SampleRows = 5_000;

    private readonly HashSet<SampledColumn> taken = [];

    private readonly TableSource source;
    private readonly bool mayHaveLabels;

    private SampledFile(LoneTable named, TableSource source, StackedColumn? stack)
    {
        (Named, this.source) = (named, source);
        Paths = [.. named.Paths];
        Stack = stack;
        using var table = Tables.Open(Source, []);
        Download = new(table);
        mayHaveLabels = source is { Query: null, Options.ValueLabels: false } && table.Columns.Any(table.StoresNumbers);
        List<ColumnRequest> requests =
        [
            .. table
                .Columns.Where(name => name.Length > 0 && Header.Positions(table.Columns, name).Count == 1)
                .Select(name => Request(name, ColumnKind.Level)),
        ];
        var rows = new Batch(requests);
        Scan(requests, batch =>
        {
            rows.Append(batch);
            return rows.Count < SampleRows;
        });
        List<int> sample = [.. Enumerable.Range(0, Math.Min(rows.Count, SampleRows)).Where(row => !rows.Bad[row])];
        Columns =
        [
            .. requests.Select((request, k) => new SampledColumn(request.Name, sample.ConvertAll(row => request.Levels!.Label(rows.Ints(k)[row])))),
        ];
        if (sample.Count == 0)
        {
            throw new BadDataException($"{table.Files[0]} has no rows to draft a study from.\nName a file of data with a header row.");
        }
    }

    /// <summary>More than one for an extract that comes in parts.</summary>
    public List<string> Paths { get; }

    public LoneTable Named { get; }

    public Download Download { get; }

    /// <summary>For messages. A query goes by its last word, which is most often its table.</summary>
    public string Name => source.Query?.Text.TrimEnd(';').Split(' ', '\n', '.')[^1] ?? Paths[0];

    public StackedColumn? Stack { get; }

    public IReadOnlyList<SampledColumn> Columns { get; private set; }

    public IEnumerable<SampledColumn> Free => Columns.Where(column => !taken.Contains(column));

    /// <summary>Whether times are decimal years: there are no dates, and a column of years is named as a time of life or of a spell, or several have fractions.</summary>
    public bool UsesYears =>
        !Columns.Any(column => column.HoldsDates)
        && (
            Columns.Any(column => column.HoldsYears && IsNamedAsTime(column))
            || (
                Columns.Count(column => column.HoldsYears && !column.Numbers.All(double.IsInteger) && column.Values.Count * 2 > column.Numbers.Count)
                > 1
            )
        );

    /// <summary>Whether times look like the day numbers of Excel or SAS, which only the user can tell apart.</summary>
    public bool UsesDayNumbers => !UsesYears && !Columns.Any(column => column.HoldsDates) && Columns.Count(IsDayNumber) > 1;

    /// <summary>What stood in the way of reading the values, in the reader's own words.</summary>
    public string? Obstacle { get; private set; }

    private TableSource Source => source with { Paths = Paths, Stack = Stack is null ? source.Stack : [Stack] };

    /// <summary>Samples a table, by its value labels if it has any: they say what its codes mean, where a draft could only guess.</summary>
    public static SampledFile Of(LoneTable named)
    {
        const string Key = "value_labels";
        var coded = new SampledFile(named, named.Source("cohort"), null);
        if (!coded.mayHaveLabels || named.Keys.Any(setting => setting.Key == Key))
        {
            return coded;
        }

        named = named with { Keys = [.. named.Keys, (Key, "true")] };
        var labelled = new SampledFile(named, named.Source("cohort"), null);
        return coded.Columns.Zip(labelled.Columns).All(pair => pair.First.Texts.SequenceEqual(pair.Second.Texts)) ? coded : labelled;
    }

    public static ColumnRequest Request(string column, ColumnKind kind) => new(column, kind, "init");

    /// <summary>A row's time in calendar years; NaN when missing.</summary>
    public static double Year(Batch batch, int column, int row) =>
        batch.Columns[column].Kind == ColumnKind.Number ? batch.Numbers(column)[row]
        : batch.Ints(column)[row] is not Batch.NoDate and var day ? Days.ToYear(day)
        : double.NaN;

    public bool IsTime(SampledColumn column) =>
        UsesYears ? column.HoldsYears
        : UsesDayNumbers ? IsDayNumber(column)
        : column.HoldsDates;

    public static ColumnRequest TimeRequest(SampledColumn column) => Request(column.Name, column.HoldsDates ? ColumnKind.Date : ColumnKind.Number);

    /// <summary>The free columns whose names differ only in the number that ends them.</summary>
    public IEnumerable<IGrouping<string, SampledColumn>> Families =>
        Free.Where(column => column.Stem is not null).GroupBy(column => column.Stem!).Where(family => family.Count() > 1);

    /// <summary>Forgets all columns but these.</summary>
    public SampledFile Only(params string[] names)
    {
        Columns = [.. Columns.Where(column => names.Contains(column.Name))];
        return this;
    }

    /// <summary>The same file with a family of columns as rows, if it can be read so.</summary>
    public SampledFile? Stacked(string stem, string name, string placeholder)
    {
        try
        {
            return new(Named, source, new(name, stem, placeholder, ""));
        }
        catch (BadDataException)
        {
            return null;
        }
    }

    /// <summary>The free column that fits and is most surely named as one of these.</summary>
    public SampledColumn? Find(IReadOnlyList<string> names, Func<SampledColumn, bool>? fits = null) =>
        Free.Where(column => column.IsNamed(names) && fits?.Invoke(column) != false).MinBy(column => column.Rank(names));

    public SampledColumn? Take(IReadOnlyList<string> names, Func<SampledColumn, bool>? fits = null) => Take(Find(names, fits));

    public SampledColumn? Take(SampledColumn? column)
    {
        if (column is not null)
        {
            taken.Add(column);
        }

        return column;
    }

    /// <summary>A column's distinct values in the whole file, in natural order: a sorted file may show only some in its first rows.</summary>
    public List<string> AllValues(SampledColumn column)
    {
        var request = Request(column.Name, ColumnKind.Level);
        TryScan([request], _ => true);
        return [.. Enumerable.Range(1, request.Levels!.Count - 1).Select(request.Levels.Label).Order(NaturalOrder.Instance)];
    }

    /// <summary>Shows each batch to <paramref name="more"/> until it returns false. A fault becomes the <see cref="Obstacle"/>, since a draft is still of use.</summary>
    public void TryScan(IReadOnlyList<ColumnRequest> requests, Func<Batch, bool> more)
    {
        try
        {
            Scan(requests, batch =>
            {
                Obstacle ??= batch.Problems.Find(problem => problem.Remedy is not null) is { } problem
                    ? $"Column {Wording.Quote(problem.Column)}: {problem.Reason}.\n{problem.Remedy}"
                    : null;
                return more(batch);
            });
        }
        catch (BadDataException fault)
        {
            Obstacle ??= fault.Message;
        }
    }

    private static bool IsNamedAsTime(SampledColumn column) =>
        column.IsNamed([.. UsualNames.Birth, .. UsualNames.Entry, .. UsualNames.Origin, .. UsualNames.Exit, .. UsualNames.Start, .. UsualNames.End]);

    private static bool IsDayNumber(SampledColumn column) =>
        column.IsNumeric && IsNamedAsTime(column) && column.Numbers[^1] - column.Numbers[0] > 200;

    private void Scan(IReadOnlyList<ColumnRequest> requests, Func<Batch, bool> more)
    {
        using var table = Tables.Open(Source, [.. requests.Select(request => request.Name)]);
        using var scan = table.Scan(requests);
        using var reader = scan.NewReader();
        var batch = new Batch(requests);
        for (var wanted = true; wanted && reader.TryRead(batch);)
        {
            wanted = more(batch);
        }
    }
}
