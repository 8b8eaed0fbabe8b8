namespace AtRisk.Analyze;

/// <summary>An interval of one person's follow-up on the matching scale. It is at risk at t when Entry &lt; t &lt;= Exit.</summary>
internal readonly record struct AtRiskInterval(int Stratum, long Entry, long Exit);

/// <summary>An event, at a time when its interval is at risk.</summary>
internal readonly record struct CaseEvent(int Record, long Time);

/// <summary>A case with the intervals that it is compared with.</summary>
/// <param name="Case">The event.</param>
/// <param name="Controls">In no order.</param>
/// <param name="AtRisk">The size of the set that they were drawn from, with the case.</param>
internal sealed record RiskSet(CaseEvent Case, int[] Controls, int AtRisk);

/// <summary>
/// Risk sets within strata, by one sweep along the time scale that keeps a pool of those at risk. After the sorting, a set
/// costs only as much as the controls drawn for it.
/// </summary>
internal sealed class RiskSets
{
    private readonly IReadOnlyList<AtRiskInterval> intervals;
    private readonly Moment[] entries;
    private readonly Moment[] exits;
    private readonly Moment[] cases;

    /// <param name="intervals">In an order that does not depend on how they were read, since the draws depend on it.</param>
    /// <param name="events">In any order.</param>
    /// <param name="mayBeControl">Limits the controls to a subcohort.</param>
    public RiskSets(IReadOnlyList<AtRiskInterval> intervals, IEnumerable<CaseEvent> events, Func<int, bool>? mayBeControl = null)
    {
        this.intervals = intervals;
        int[] eligible =
        [
            .. Enumerable.Range(0, intervals.Count).Where(s => intervals[s].Entry < intervals[s].Exit && mayBeControl?.Invoke(s) != false),
        ];
        entries = Sorted(Array.ConvertAll(eligible, s => new Moment(intervals[s].Stratum, intervals[s].Entry, s)));
        exits = Sorted(Array.ConvertAll(eligible, s => new Moment(intervals[s].Stratum, intervals[s].Exit, s)));
        cases = Sorted([.. events.Select(one => new Moment(intervals[one.Record].Stratum, one.Time, one.Record))]);
    }

    /// <summary>The sets in order of stratum and time. Every enumeration gives the same ones.</summary>
    /// <param name="controls">How many to draw for each case, without replacement; all of them when there are no more.</param>
    /// <param name="seed">Fixes the draws.</param>
    public IEnumerable<RiskSet> Draw(int controls = int.MaxValue, ulong seed = 0)
    {
        var pool = new Pool(intervals.Count);
        var draws = new SeededDraws(seed);
        var entered = 0;
        var left = 0;
        foreach (var one in cases)
        {
            var now = one with { Record = -1 };
            for (; entered < entries.Length && entries[entered].CompareTo(now) < 0; entered++)
            {
                pool.Add(entries[entered].Record);
            }

            for (; left < exits.Length && exits[left].CompareTo(now) < 0; left++)
            {
                pool.Remove(exits[left].Record);
            }

            var caseWasIn = pool.Remove(one.Record);
            var set = new RiskSet(new(one.Record, one.Time), pool.Sample(controls, draws), pool.Count + 1);
            if (caseWasIn)
            {
                pool.Add(one.Record);
            }

            yield return set;
        }
    }

    private static Moment[] Sorted(Moment[] moments)
    {
        Array.Sort(moments);
        return moments;
    }

    private readonly record struct Moment(int Stratum, long Time, int Record) : IComparable<Moment>
    {
        public int CompareTo(Moment other) =>
            Stratum != other.Stratum ? Stratum.CompareTo(other.Stratum)
            : Time != other.Time ? Time.CompareTo(other.Time)
            : Record.CompareTo(other.Record);
    }

    // A set of small integers with constant-time insertion, removal and random choice.
    private sealed class Pool(int capacity)
    {
        private readonly int[] members = new int[capacity];
        private readonly int[] places = new int[capacity];

        public int Count { get; private set; }

        public void Add(int member) => (members[Count], places[member], Count) = (member, Count, Count + 1);

        public bool Remove(int member)
        {
            var held = places[member] < Count && members[places[member]] == member;
            if (held)
            {
                Swap(places[member], --Count);
            }

            return held;
        }

        public int[] Sample(int size, SeededDraws draws)
        {
            for (var k = 0; k < size && size < Count; k++)
            {
                Swap(k, k + draws.Below(Count - k));
            }

            return members[..Math.Min(size, Count)];
        }

        private void Swap(int a, int b)
        {
            (members[a], members[b]) = (members[b], members[a]);
            (places[members[a]], places[members[b]]) = (a, b);
        }
    }
}
