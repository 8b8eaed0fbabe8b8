using System.Text;

namespace AtRisk.Ingest;

/// <summary>
/// Looks ahead through a table for what one value cannot tell. It runs only when a value needs it, reads in file
/// order so that its answer does not depend on threads, and stops at the first proof: the scan itself finds any value that disagrees.
/// </summary>
internal sealed class FormatDetector(FileTable table)
{
    private readonly Lock gate = new();
    private readonly Dictionary<(int File, IReadOnlyList<ColumnRequest> Requests), DecimalMark> marks = [];
    private readonly Dictionary<byte, DateOrder> orders = [];
    private readonly Dictionary<byte, BadDataException> refusals = [];

    private delegate void Watch(ReadOnlySpan<byte> text, bool typed, Place place, string column);

    public bool FindsDecimalYears(IReadOnlyCollection<string> columns)
    {
        var years = 0;
        var others = 0;
        for (var file = 0; file < table.Parts.Count && years + others == 0; file++)
        {
            Walk(
                file,
                Positions(file, columns),
                () => years + others > 0,
                (text, _, _, _) =>
                {
                    // A bare year could be either, and so says nothing.
                    if (text.Length != 4 || text.ContainsAnyExceptInRange((byte)'0', (byte)'9'))
                    {
                        var isYear =
                            (NumberText.TryParse(text, (byte)'.', out var year, out _) && year is >= 1000 and < 3000)
                            || (NumberText.TryParse(text, (byte)',', out year, out _) && year is >= 1000 and < 3000);
                        (isYear ? ref years : ref others)++;
                    }
                }
            );
        }

        return years > others;
    }

    public DecimalMark DecimalMark(int file, IReadOnlyList<ColumnRequest> requests)
    {
        if (table.Rules.Options.DecimalMark is { } stated)
        {
            return new((byte)stated, Proven: true);
        }

        lock (gate)
        {
            if (!marks.TryGetValue((file, requests), out var mark))
            {
                marks[(file, requests)] = mark = FindMark(file, Names(requests, ColumnKind.Number));
            }

            return mark;
        }
    }

    public DateEvidence DatesOf(IReadOnlyList<ColumnRequest> requests) =>
        new(separator => DayOrder(separator, requests), separator => Conflict(separator, requests));

    /// <summary>The order of day and month in dates written with this separator. Throws when nothing in the table shows it.</summary>
    private DateOrder DayOrder(byte separator, IReadOnlyList<ColumnRequest> requests)
    {
        lock (gate)
        {
            if (!orders.TryGetValue(separator, out var order))
            {
                var found = FindOrder(separator, requests, both: false);
                if (found.DayFirst is null && found.MonthFirst is null)
                {
                    throw new BadDataException(
                        $"{found.Either} could be day first or month first, and no date in the table settles it.\n{OrderRemedy(separator)}"
                    );
                }

                orders[separator] = order = found.DayFirst is null ? DateOrder.MonthFirst : DateOrder.DayFirst;
            }

            return order;
        }
    }

    /// <summary>The error for a table with dates in both orders, naming the first of each.</summary>
    private BadDataException Conflict(byte separator, IReadOnlyList<ColumnRequest> requests)
    {
        lock (gate)
        {
            if (!refusals.TryGetValue(separator, out var refusal))
            {
                var found = FindOrder(separator, requests, both: true);
                refusals[separator] = refusal = new(
                    $"{found.DayFirst ?? "An earlier date"} has the day first, but {found.MonthFirst ?? "an earlier date"} has the month first.\n"
                        + $"Write all dates one way. {OrderRemedy(separator)} Dates that do not fit are then bad records."
                );
            }

            return refusal;
        }
    }

    private static List<string> Names(IReadOnlyList<ColumnRequest> requests, ColumnKind kind) =>
        [.. requests.Where(request => request.Kind == kind && !request.IsDerived).Select(request => request.Name)];

    private string OrderRemedy(byte separator) =>
        $"Set {table.Rules.Key("date_format")} = \"d/M/yyyy\" or \"M/d/yyyy\".".Replace("/", ((char)separator).ToString());

    private (string? DayFirst, string? MonthFirst, string? Either) FindOrder(byte separator, IReadOnlyList<ColumnRequest> requests, bool both)
    {
        var found = new string?[3];
        bool Done() => both ? found[0] is not null && found[1] is not null : found[0] is not null || found[1] is not null;
        for (var file = 0; file < table.Parts.Count && !Done(); file++)
        {
            Walk(file, Positions(file, Names(requests, ColumnKind.Date)), Done, (text, _, place, column) =>
            {
                if (DateText.Split(text) is { Shape: DateShape.YearLast } date && date.Separator == separator && date.First != date.Second)
                {
                    var kind = (Calendar.IsDate(2000, date.Second, date.First), Calendar.IsDate(2000, date.First, date.Second)) switch
                    {
                        (true, false) => 0,
                        (false, true) => 1,
                        (true, true) => 2,
                        _ => -1,
                    };
                    if (kind >= 0)
                    {
                        found[kind] ??= $"{table.Describe(place)}, column {Wording.Quote(column)}: {Wording.Quote(Encoding.UTF8.GetString(text))}";
                    }
                }
            });
        }

        return (found[0], found[1], found[2]);
    }

    private DecimalMark FindMark(int file, List<string> numberColumns)
    {
        var delimiter = table.Parts[file].Delimiter;
        var own = CountMarks(file, Positions(file, numberColumns), pointIsUsual: delimiter != ';');
        if (own.Points + own.Commas > 0)
        {
            return new(own.Points >= own.Commas ? (byte)'.' : (byte)',', Proven: true);
        }

        var custom = delimiter != ';' && own.OpenCommas == 0 ? new DecimalMark((byte)'.', Proven: false) : default;
        if (delimiter is null || (delimiter == ',' && own.OpenPoints > 0 && own.OpenCommas == 0))
        {
            return custom;
        }

        // Other columns may hold codes such as 162.9 or lists such as 1,2. So they count only when they all agree,
        // and make thousands of a value only when the delimiter suggests the same mark.
        var all = CountMarks(file, [.. Enumerable.Range(0, table.Parts[file].Columns.Count)], pointIsUsual: delimiter != ';');
        return (all.Points, all.Commas) switch
        {
            (0, > 0) => delimiter == ';' || own.OpenPoints + (delimiter == ',' ? own.OpenCommas : 0) == 0 ? new((byte)',', Proven: true) : default,
            ( > 0, 0) when delimiter == ',' || own.OpenCommas == 0 => new((byte)'.', Proven: delimiter == ','),
            _ => custom,
        };
    }

    /// <summary>Counts the numbers that prove each mark, and those like 1.234 and 1,234 that leave it open.</summary>
    private (int Points, int Commas, int OpenPoints, int OpenCommas) CountMarks(int file, List<int> positions, bool pointIsUsual)
    {
        var points = 0;
        var commas = 0;
        var openPoints = 0;
        var openCommas = 0;
        Walk(
            file,
            positions,
            () => points + commas > 0 || (pointIsUsual && openPoints > 0 && openCommas == 0),
            (text, typed, _, _) =>
            {
                if (!typed && text.ContainsAny((byte)'.', (byte)','))
                {
                    var (point, comma) = (NumberText.TryParse(text, (byte)'.', out _, out _), NumberText.TryParse(text, (byte)',', out _, out _));
                    if (point && comma)
                    {
                        (text.Contains((byte)'.') ? ref openPoints : ref openCommas)++;
                    }
                    else if (point || comma)
                    {
                        (point ? ref points : ref commas)++;
                    }
                }
            }
        );
        return (points, commas, openPoints, openCommas);
    }

    private List<int> Positions(int file, IEnumerable<string> names) =>
        [.. names.SelectMany(name => Header.Positions(table.Parts[file].Columns, name).Take(1)).Distinct()];

    /// <summary>Shows each value of these columns to the watcher, a stretch at a time, until it has seen enough.</summary>
    private void Walk(int file, List<int> positions, Func<bool> done, Watch watch)
    {
        if (positions.Count == 0)
        {
            return;
        }

        var part = table.Parts[file];
        var batch = new Batch([]);
        using var scan = part.Scan(file, positions);
        using var reader = scan.NewReader([
            .. positions.Select(k => new Watcher(new(new(Header.Tidy(part.Columns[k]), ColumnKind.Number, ""), 0, table.Rules), watch)
            {
                Batch = batch,
            }),
        ]);
        while (!done() && reader.TryTake())
        {
            batch.Clear();
            reader.Decode(batch);
        }
    }

    private sealed class Watcher(DecoderSetup setup, Watch watch) : ColumnDecoder(setup)
    {
        public override void Missing(int row) { }

        protected override void Parse(int row, ReadOnlySpan<byte> text, bool typed) => watch(text, typed, Batch.Places[row], Request.Name);
    }
}
