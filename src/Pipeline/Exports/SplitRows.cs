using System.Runtime.InteropServices;
using AtRisk.Aggregate;
using AtRisk.Cohort;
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
    private readonly Buffer<int> persons = new();
    private readonly Buffer<Segment> rows = new();
    private readonly Buffer<int>[] levels;
    private readonly Buffer<double>[] values;
    private readonly Dictionary<int, int[]?> levelsOfCell = [];
    private readonly Buffer<(int Row, int Outcome)> events = new();
    private readonly Buffer<(int Row, int Outcome)> notAtRisk = new();

    private SplitRows(PersonLayout layout, RowFile file)
    {
        this.layout = layout;
        this.file = file;
        grid = layout.Grid;
        axes = [.. layout.Strata, .. layout.Axes];
        walk = new(grid);
        levels = [.. axes.Select(_ => new Buffer<int>())];
        values = [.. grid.Axes.Select(_ => new Buffer<double>())];
    }

    /// <summary>Returns the number of rows.</summary>
    public static long Write(PersonSource cohort, string path, WorkOptions work)
    {
        var layout = cohort.Layout;
        using var file = new RowFile(path, work);
        var rows = new SplitRows(layout, file);
        cohort.Scan(rows.Add, inOrder: true);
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

            if (block.LevelsOf(line) is { } strata)
            {
                ids.Add(block.IdOf(line));
                AddLine(lines, line, strata, pending[..own], gaps.Count == 0 ? [] : [.. gaps[line]]);
            }

            pending = pending[own..];
            if (rows.Count > FiguresInBatch / (4 + (4 * axes.Count) + layout.Outcomes.Count + layout.WithOwnTime.Count))
            {
                Flush();
            }
        }
    }

    private void AddLine(LifeLines lines, int line, int[] strata, ReadOnlySpan<Event> own, Gap[] gaps)
    {
        var segments = gaps.Length == 0 ? walk.Walk(lines, line) : Gap.Cut(walk.Walk(lines, line), gaps);
        for (var k = 0; k < segments.Length; k++)
        {
            var segment = segments[k];
            var before = events.Count;
            if (segment.Cell == Segment.OutsideWindow || LevelsOf(segment.Cell) is not { } bands)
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

                rows.Add(segment);
                persons.Add(ids.Count - 1);
                for (var axis = 0; axis < strata.Length; axis++)
                {
                    levels[axis].Add(strata[axis]);
                }

                for (var axis = 0; axis < bands.Length; axis++)
                {
                    levels[strata.Length + axis].Add(bands[axis]);
                    values[axis].Add(walk.ValueAt(lines, line, axis, segment.From));
                }
            }
        }
    }

    /// <summary>A cell's level on each axis of the grid; null if it is beyond the breaks of one.</summary>
    private int[]? LevelsOf(int cell)
    {
        ref var known = ref CollectionsMarshal.GetValueRefOrAddDefault(levelsOfCell, cell, out var exists);
        return exists ? known : known = Find(cell);

        int[]? Find(int met) => grid.OutsideOn(met) >= 0 ? null : [.. layout.Axes.Select((axis, k) => axis.LevelOfSlot[grid.SlotOf(met, k)])];
    }

    private void Flush()
    {
        var clock = grid.Time.Clock;
        
        var counts = layout.Outcomes.Select(name => new OutcomeCounts(name, new long[rows.Count], null)).ToList();
        foreach (var (row, outcome) in events.Span)
        {
            counts[outcome].Events[row]++;
        }

        var (starts, stops, years) = (new double[rows.Count], new double[rows.Count], new double[rows.Count]);
        for (var row = 0; row < years.Length; row++)
        {
            var (from, to, _, ticks) = rows.Items[row];
            (starts[row], stops[row], years[row]) = (clock.ToEvenYear(from), clock.ToEvenYear(to), clock.Years(ticks));
        }

        foreach (var outcome in layout.WithOwnTime)
        {
            counts[outcome] = counts[outcome] with { Own = new([], [.. years], []) };
        }

        foreach (var (row, outcome) in notAtRisk.Span)
        {
            counts[outcome].Own!.PersonYears[row] = 0;
        }

        var cells = new StratumTable
        {
            Variables =
            [
                .. axes.Select((axis, k) => new Variable(axis.Name, axis.Kind, axis.Labels, axis.Bands, [.. levels[k].Span])),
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
                        [.. values[axis].Span]
                    )),
            ],
        };
        FlatColumn[] own =
        [
            new FlatColumn.Text("id", [.. ids], [.. persons.Span]),
            new FlatColumn.Numbers("start", starts),
            new FlatColumn.Numbers("stop", stops),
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
        rows.Count = persons.Count = events.Count = notAtRisk.Count = 0;
        Array.ForEach(levels, column => column.Count = 0);
        Array.ForEach(values, column => column.Count = 0);
        levelsOfCell.Clear();
    }
}
