using AtRisk.Aggregate;
using AtRisk.Lexis;

namespace AtRisk.Pipeline;

/// <summary>Writes each person's segments inside the table as rows, for survival models elsewhere. They add up to the stratum table.</summary>
internal sealed class SplitRows
{
    /// <summary>Rows times columns held before they are written.</summary>
    private const int FiguresInBatch = 1 << 21;

    private readonly PersonLayout layout;
    private readonly Grid grid;
    private readonly ScalarWalk walk;
    private readonly RowFile file;
    private readonly IReadOnlyList<TableAxis> axes;
    private readonly List<string> ids = [];
    private readonly Buffer<Row> rows = new();
    private readonly Buffer<double> values = new();
    private readonly Buffer<(int Row, int Outcome)> events = new();
    private readonly Buffer<(int Row, int Outcome)> notAtRisk = new();

    private SplitRows(PersonLayout layout, RowFile file)
    {
        this.layout = layout;
        this.file = file;
        grid = layout.Grid;
        axes = [.. layout.Strata, .. layout.Axes];
        walk = new(grid);
    }

    /// <summary>Returns the number of rows.</summary>
    public static long Write(PersonSource persons, string path, CancellationToken cancellation)
    {
        var layout = persons.Layout;
        using var file = new RowFile(path, cancellation);
        var rows = new SplitRows(layout, file);
        persons.Scan(rows.Add, inOrder: true);
        rows.Flush();
        file.Commit();
        return file.Rows;
    }

    private void Add(PersonBlock block)
    {
        var lines = block.Lines;
        var gaps = lines.Gaps.Span.ToArray().ToLookup(gap => gap.Line);
        var pending = lines.Events.Span;
        pending.Sort((a, b) => a.Line.CompareTo(b.Line));
        for (var line = 0; line < lines.Count; line++)
        {
            var own = 0;
            while (own < pending.Length && pending[own].Line == line)
            {
                own++;
            }

            if (block.LevelsOf(line) is { } levels)
            {
                ids.Add(block.IdOf(line));
                AddLine(lines, line, levels, pending[..own], [.. gaps[line]]);
            }

            pending = pending[own..];
            if (rows.Count > FiguresInBatch / (4 + (4 * axes.Count) + layout.Outcomes.Count + layout.WithOwnTime.Count))
            {
                Flush();
            }
        }
    }

    private void AddLine(LifeLines lines, int line, int[] levels, ReadOnlySpan<Event> own, Gap[] gaps)
    {
        var segments = gaps.Length == 0 ? walk.Walk(lines, line) : Gap.Cut(walk.Walk(lines, line), gaps);
        for (var k = 0; k < segments.Length; k++)
        {
            var segment = segments[k];
            var before = events.Count;
            if (segment.Cell == Segment.OutsideWindow || grid.OutsideOn(segment.Cell) >= 0)
            {
                continue;
            }

            foreach (var found in own)
            {
                if (ScalarWalk.IndexOfEvent(segments, found.At) == k)
                {
                    events.Add((rows.Count, found.Outcome));
                }
            }

            if (segment.Ticks > 0 || events.Count > before)
            {
                foreach (var gap in gaps)
                {
                    if (gap.Holds(segment))
                    {
                        notAtRisk.Add((rows.Count, gap.Outcome));
                    }
                }

                rows.Add(new(ids.Count - 1, levels, segment));
                for (var axis = 0; axis < grid.Axes.Length; axis++)
                {
                    values.Add(walk.ValueAt(lines, line, axis, segment.From));
                }
            }
        }
    }

    private void Flush()
    {
        var all = rows.Span.ToArray();
        var clock = grid.Time.Clock;
        var strata = axes.Count - grid.Axes.Length;
        var counts = layout.Outcomes.Select(name => new OutcomeCounts(name, new long[all.Length], null)).ToList();
        foreach (var (row, outcome) in events.Span)
        {
            counts[outcome].Events[row]++;
        }

        var years = Array.ConvertAll(all, row => clock.Years(row.Segment.Ticks));
        foreach (var outcome in layout.WithOwnTime)
        {
            counts[outcome] = counts[outcome] with { Own = new([], [.. years], []) };
        }

        foreach (var (row, outcome) in notAtRisk.Span)
        {
            counts[outcome].Own!.PersonYears[row] = 0;
        }

        int Level(Row row, int k) => k < strata ? row.Strata[k] : axes[k].LevelOfSlot[grid.SlotOf(row.Segment.Cell, k - strata)];
        var cells = new StratumTable
        {
            Variables =
            [
                .. axes.Select((axis, k) => new Variable(axis.Name, axis.Kind, axis.Labels, axis.Bands, Array.ConvertAll(all, row => Level(row, k)))),
            ],
            PersonYears = years,
            Outcomes = counts,
            Numbers =
            [
                .. Enumerable
                    .Range(0, grid.Axes.Length)
                    .Where(axis => layout.Axes[axis].Bands is not null)
                    .Select(axis => new NumberColumn(
                        layout.Axes[axis].Name + "_start",
                        [.. all.Select((_, row) => values.Items[(row * grid.Axes.Length) + axis])]
                    )),
            ],
        };
        FlatColumn[] own =
        [
            new FlatColumn.Text("id", [.. ids], Array.ConvertAll(all, row => row.Person)),
            new FlatColumn.Numbers("start", Array.ConvertAll(all, row => clock.ToEvenYear(row.Segment.From))),
            new FlatColumn.Numbers("stop", Array.ConvertAll(all, row => clock.ToEvenYear(row.Segment.To))),
        ];
        file.Append([
            .. own,
            .. StrataColumns
                .Of(cells)
                .Select(column =>
                    own.Any(taken => taken.Name.Equals(column.Name, StringComparison.OrdinalIgnoreCase))
                        ? column with
                        {
                            Name = column.Name + "_2",
                        }
                        : column
                ),
        ]);
        ids.Clear();
        rows.Count = values.Count = events.Count = notAtRisk.Count = 0;
    }

    private readonly record struct Row(int Person, int[] Strata, Segment Segment);
}
