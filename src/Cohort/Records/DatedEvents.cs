using AtRisk.Ingest;
using AtRisk.Lexis;

namespace AtRisk.Cohort;

/// <summary>The outcomes that have dates of their own. For each person it visits only those that the person's codes can match.</summary>
internal sealed class DatedEvents
{
    private readonly EventReader[] readers;
    private readonly int[] uncoded;
    private readonly CodeIndex[] indexes;
    private readonly List<int> candidates = [];

    public DatedEvents(IEnumerable<EventReader> dated)
    {
        readers = [.. dated];
        var places = Enumerable.Range(0, readers.Length).ToLookup(k => readers[k].Codes.Decisive?.Levels);
        uncoded = [.. places[null]];
        indexes = [.. places.Where(alike => alike.Key is not null).Select(alike => new CodeIndex(readers, [.. alike]))];
    }

    public bool Any => readers.Length > 0;

    /// <summary>The outcomes of which the person last collected has events, in the study's order.</summary>
    public List<EventReader> Found { get; } = [];

    /// <summary>Call once the readers have loaded a block.</summary>
    public void Load() => Array.ForEach(indexes, index => index.Extend());

    /// <inheritdoc cref="EventReader.Collect"/>
    public void Collect(Batch[] block, RowRange[] ranges, PersonTimes person)
    {
        candidates.Clear();
        candidates.AddRange(uncoded.AsSpan());
        foreach (var index in indexes)
        {
            for (var row = ranges[index.Table].First; row < ranges[index.Table].End; row++)
            {
                candidates.AddRange(index.ReadersOf(row).AsSpan());
            }
        }

        candidates.Sort();
        Found.Clear();
        for (var k = 0; k < candidates.Count; k++)
        {
            var reader = readers[candidates[k]];
            if ((k == 0 || candidates[k] != candidates[k - 1]) && reader.Collect(block[reader.Table], ranges[reader.Table], person))
            {
                Found.Add(reader);
            }
        }
    }

    /// <summary>For each level of one column, the readers that take it for an event.</summary>
    private sealed class CodeIndex(EventReader[] readers, int[] places)
    {
        private readonly LevelColumn<bool> column = readers[places[0]].Codes.Decisive!;
        private readonly List<int[]> ofLevel = [];

        public int Table { get; } = readers[places[0]].Table;

        public int[] ReadersOf(int row) => ofLevel[column.Codes[row]];

        // The first reader loaded first, so it knows no level that the others do not.
        public void Extend()
        {
            while (ofLevel.Count < column.Meanings.Length)
            {
                ofLevel.Add(Array.FindAll(places, k => readers[k].Codes.Decisive!.Meanings[ofLevel.Count]));
            }
        }
    }
}

/// <summary>When one person is followed.</summary>
/// <param name="lines">The block's lines.</param>
/// <param name="episodes">The person's, in order.</param>
/// <param name="anchors">What lengths of time count from, for each of the cohort's rows.</param>
/// <param name="anchor">What they count from in other files.</param>
internal readonly ref struct PersonTimes(LifeLines lines, ReadOnlySpan<int> episodes, int[] anchors, int anchor)
{
    public LifeLines Lines { get; } = lines;

    public ReadOnlySpan<int> Episodes { get; } = episodes;

    public int AnchorOf(int table, int row) => table == 0 ? anchors[row] : anchor;
}
