namespace AtRisk.Analyze;

/// <summary>One group at one time.</summary>
internal readonly record struct RiskCounts(double AtRisk, double Events, double Competing);

/// <summary>When the members of one group enter, leave and have their events, each in order.</summary>
internal sealed class Lifetimes
{
    private readonly int[] entries;
    private readonly int[] exits;
    private readonly int[] events;
    private readonly int[] competing;

    /// <param name="stays">At least one.</param>
    public Lifetimes(IEnumerable<Stay> stays)
    {
        Stay[] all = [.. stays];
        entries = Sorted(all.Select(stay => stay.From));
        exits = Sorted(all.Select(stay => stay.To));
        events = Sorted(all.Where(stay => stay.Ending == Ending.Event).Select(stay => stay.To));
        competing = Sorted(all.Where(stay => stay.Ending == Ending.Competing).Select(stay => stay.To));
        Persons = all.Count(stay => stay.IsFirst);
        Ticks = all.Sum(stay => (long)stay.To - stay.From);
    }

    public int Start => entries[0];

    public int LastEntry => entries[^1];

    public int End => exits[^1];

    public long Ticks { get; }

    public int Persons { get; }

    public int Events => events.Length;

    /// <summary>The first time after which nobody is at risk although others enter later; null if there is none.</summary>
    public int? FirstGap =>
        Enumerable.Range(1, entries.Length - 1).Where(k => entries[k] > exits[k - 1]).Select(k => (int?)exits[k - 1]).FirstOrDefault();

    /// <summary>The times at which any of some groups has an event of either kind.</summary>
    public static int[] EventTimes(params IEnumerable<Lifetimes> groups) =>
        Sorted(groups.SelectMany(group => group.events.Concat(group.competing)).Distinct());

    /// <summary>At the very start, those who enter then.</summary>
    public int AtRisk(int time) => time == Start ? UpTo(entries, time) : UpTo(entries, time - 1) - UpTo(exits, time - 1);

    public int EventsUpTo(int time) => UpTo(events, time);

    public RiskCounts At(int time) =>
        new(time == Start ? 0 : AtRisk(time), UpTo(events, time) - UpTo(events, time - 1), UpTo(competing, time) - UpTo(competing, time - 1));

    private static int[] Sorted(IEnumerable<int> times)
    {
        int[] sorted = [.. times];
        Array.Sort(sorted);
        return sorted;
    }

    private static int UpTo(int[] sorted, int time)
    {
        var (low, high) = (0, sorted.Length);
        while (low < high)
        {
            var middle = (low + high) / 2;
            (low, high) = sorted[middle] <= time ? (middle + 1, high) : (low, middle);
        }

        return low;
    }
}
