namespace AtRisk.Lexis;

/// <summary>
/// A batch of follow-up as columns of ticks, a line for each stretch [Entry, Exit). A line with no time and no events
/// adds nothing, which is how a record is left out without moving the others.
/// </summary>
internal sealed class LifeLines(int scales, int histories)
{
    public int Count => Entry.Count;

    public Buffer<int> Entry { get; } = new();

    public Buffer<int> Exit { get; } = new();

    /// <summary>A small number from 0 for each combination of fixed characteristics.</summary>
    public Buffer<int> Stratum { get; } = new();

    /// <summary>For each scale: 0 for the calendar, and <see cref="Clock.NotYet"/> for an origin that has not happened.</summary>
    public Buffer<int>[] Origins { get; } = [.. Enumerable.Range(0, scales).Select(_ => new Buffer<int>())];

    public Histories[] Histories { get; } = [.. Enumerable.Range(0, histories).Select(_ => new Histories())];

    /// <summary>Each within (Entry, Exit] of its line, or at the Exit of a line with no time.</summary>
    public Buffer<Event> Events { get; } = new();

    /// <summary>The stretches of lines that are not at risk of an outcome. Those of one line and outcome do not overlap.</summary>
    public Buffer<Gap> Gaps { get; } = new();

    /// <summary>Where a person has several lines, the first of them, for each. Otherwise -1, or empty if nobody has.</summary>
    public Buffer<int> Persons { get; } = new();

    /// <summary>Completed years of age at entry and exit; only for <see cref="Allocation.Integer"/>.</summary>
    public Buffer<(int Entry, int Exit)> WholeAges { get; } = new();

    /// <summary>Makes room for this many lines, with no spells and no events.</summary>
    public void Reset(int count)
    {
        Entry.Resize(count);
        Exit.Resize(count);
        Stratum.Resize(count);
        Events.Count = Gaps.Count = Persons.Count = 0;
        foreach (var origins in Origins)
        {
            origins.Resize(count);
        }

        foreach (var history in Histories)
        {
            history.Spells.Count = 0;
            history.Ranges.Resize(count).Clear();
        }
    }
}

/// <summary>The spells of one exposure for a batch. Each person's are sorted, and the lines of one person share them.</summary>
internal sealed class Histories
{
    public Buffer<Spell> Spells { get; } = new();

    public Buffer<(int First, int Count)> Ranges { get; } = new();

    public ReadOnlySpan<Spell> Of(int line) => Spells.Items.AsSpan(Ranges.Items[line].First, Ranges.Items[line].Count);
}

internal readonly record struct Event(int Line, int Outcome, int At);

/// <summary>A line is not at risk of an outcome during [From, To), which lies within it.</summary>
internal readonly record struct Gap(int Line, int Outcome, int From, int To)
{
    /// <summary>The segments, cut further so that each lies wholly inside or outside every gap.</summary>
    public static Segment[] Cut(ReadOnlySpan<Segment> segments, IEnumerable<Gap> gaps)
    {
        int[] edges = [.. gaps.SelectMany(gap => new[] { gap.From, gap.To }).Distinct().Order()];
        var pieces = new List<Segment>();
        foreach (var segment in segments)
        {
            var rest = segment;
            foreach (var edge in edges.Where(edge => edge > segment.From && edge < segment.To))
            {
                pieces.Add(rest with { To = edge, Ticks = edge - rest.From });
                rest = rest with { From = edge, Ticks = rest.To - edge };
            }

            pieces.Add(rest);
        }

        return [.. pieces];
    }

    public bool Holds(Segment piece) => From <= piece.From && piece.To <= To;
}
