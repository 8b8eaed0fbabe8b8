using System.Numerics;
using System.Runtime.CompilerServices;
using AtRisk.Lexis;

namespace AtRisk.Analyze;

/// <summary>The distinct times at which an outcome happens, on the plan's scale, numbered in order within each stratum in turn.</summary>
internal sealed class EventTimes
{
    private readonly Patterns strata;
    private readonly int[] places;
    private readonly Shortcuts[] shortcuts;

    public EventTimes(FollowUpPlan plan, IReadOnlyList<string> stratifiers)
    {
        places = [.. stratifiers.Select(plan.Records.PlaceOf)];
        strata = new(places.Length);
        var readers = plan.Records.Read(
            () => (Walk: new FollowUpWalk(plan), Found: new List<(int Cell, int Time)>()),
            (reader, person) =>
            {
                for (var line = person.FirstLine; line < person.EndLine; line++)
                {
                    foreach (var stretch in Has(person.Block.EventsOf(line), plan.Outcome) ? reader.Walk.Of(person.Block, line) : [])
                    {
                        if (stretch.Events > 0)
                        {
                            reader.Found.Add((stretch.Cell, stretch.To - reader.Walk.Origin));
                        }
                    }
                }
            }
        );

        var met = readers.SelectMany(reader => reader.Found.Select(one => one.Cell).Distinct().Select(cell => PatternOf(reader.Walk.Cells[cell])));
        foreach (var pattern in met.Order(Comparer<double[]>.Create((a, b) => a.SequenceCompareTo(b))))
        {
            strata.Add(pattern);
        }

        var times = Enumerable.Range(0, strata.Count).Select(_ => new HashSet<int>()).ToArray();
        foreach (var (walk, found) in readers)
        {
            var stratumOfCell = walk.Cells.ConvertAll(StratumOf);
            found.ForEach(one => times[stratumOfCell[one.Cell]].Add(one.Time));
        }

        Times = [.. times.SelectMany(own => own.Order())];
        Strata = [.. times.SelectMany((own, stratum) => Enumerable.Repeat(stratum, own.Count))];
        Starts = [.. Enumerable.Range(0, Count + 1).Where(k => k == 0 || k == Count || Strata[k] != Strata[k - 1])];
        shortcuts = [.. Enumerable.Range(0, strata.Count).Select(stratum => Shortcuts.Of(Times, Starts[stratum], Starts[stratum + 1]))];
    }

    /// <summary>In ticks from the scale's origin.</summary>
    public int[] Times { get; }

    /// <summary>The stratum of each time.</summary>
    public int[] Strata { get; }

    /// <summary>Each stratum's first time, and then the count.</summary>
    public int[] Starts { get; }

    public int Count => Times.Length;

    /// <summary>-1 for a stratum without events.</summary>
    public int StratumOf(WalkedCell cell) => strata.Find(PatternOf(cell));

    /// <summary>A stratum's level of the k-th variable that makes the strata.</summary>
    public int LevelOf(int stratum, int k) => (int)strata[stratum][k];

    /// <summary>The first of a stratum's times that is later than this one; the start of the next stratum if there is none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int After(int stratum, int time)
    {
        var (earliest, shift, firsts) = shortcuts[stratum];
        var part = Math.Clamp(((long)time - earliest) >> shift, 0, firsts.Length - 2);
        var (low, high) = (firsts[part], firsts[part + 1]);
        while (low < high)
        {
            var middle = (low + high) / 2;
            (low, high) = Times[middle] <= time ? (middle + 1, high) : (low, middle);
        }

        return low;
    }

    private static bool Has(ReadOnlySpan<Event> events, int outcome)
    {
        foreach (ref readonly var one in events)
        {
            if (one.Outcome == outcome)
            {
                return true;
            }
        }

        return false;
    }

    private double[] PatternOf(WalkedCell cell) => Array.ConvertAll(places, place => (double)cell.Levels[place]);

    /// <summary>The first time in each of some equal parts of a stratum's range, about one part to a time, so that a search takes a step or two.</summary>
    private readonly record struct Shortcuts(int Earliest, int Shift, int[] Firsts)
    {
        public static Shortcuts Of(int[] times, int first, int end)
        {
            var range = times[end - 1] - times[first];
            var shift = BitOperations.Log2((uint)(range / (end - first)));
            var firsts = new int[(range >> shift) + 2];
            for (var (part, k) = (0, first); part < firsts.Length; part++)
            {
                while (k < end && (times[k] - times[first]) >> shift < part)
                {
                    k++;
                }

                firsts[part] = k;
            }

            return new(times[first], shift, firsts);
        }
    }
}
