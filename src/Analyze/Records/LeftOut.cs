using AtRisk.Aggregate;

namespace AtRisk.Analyze;

/// <summary>What the table holds and an analysis on individual records cannot use. One thread's.</summary>
internal sealed class LeftOut(IReadOnlyList<string> mayLack)
{
    private readonly SortedSet<string> lackedNumbers = new(StringComparer.Ordinal);
    private long recordsWithoutNumbers;
    private long eventsWithoutNumbers;

    /// <summary>Those of records that have no length, or at the very origin of the scale.</summary>
    public long EventsWithoutTime { get; set; }

    public long EventsBeforeOrigin { get; set; }

    public long TicksBeforeOrigin { get; set; }

    /// <summary>Sentences without their full stop.</summary>
    public static List<Remark> Remarks(FollowUpPlan plan, IEnumerable<LeftOut> threads)
    {
        var all = threads.ToList();
        List<Remark> remarks = [];
        if (all.Sum(part => part.EventsWithoutTime) is > 0 and var events)
        {
            var (verb, them) = events == 1 ? ("is", "it") : ("are", "them");
            var remedy = $"To keep {them}, give the day of exit as time at risk with time.count_exit_day = true";
            remarks.Add(Remark.Counting(events, count => $"{count} with no time at risk before {them} {verb} left out. {remedy}"));
        }

        if (all.Sum(part => part.TicksBeforeOrigin) is > 0 and var ticks)
        {
            var years = $"{Wording.Fixed(plan.Records.Clock.Years(ticks), 2)} person-years";
            var before = $"before the origin of {plan.ScaleName} are left out";
            var early = all.Sum(part => part.EventsBeforeOrigin);
            remarks.Add(early == 0 ? $"{years} {before}" : Remark.Counting(early, count => $"{years} and {count} {before}"));
        }

        if (all.Sum(part => part.recordsWithoutNumbers) is > 0 and var records)
        {
            var names = string.Join(" or ", all.SelectMany(part => part.lackedNumbers).Distinct().Order(StringComparer.Ordinal));
            remarks.Add(
                Remark.Counting(
                    all.Sum(part => part.eventsWithoutNumbers),
                    count => $"{Wording.Count(records, "record")} with {count} but no value of {names} {(records == 1 ? "is" : "are")} left out",
                    records
                )
            );
        }

        return remarks;
    }

    /// <summary>Copies some of a record's numbers. False, with the record counted, if it lacks one that it must have.</summary>
    /// <param name="layout">For their names.</param>
    /// <param name="wanted">Their places among the layout's numbers.</param>
    /// <param name="block">Holds the record.</param>
    /// <param name="line">The record.</param>
    /// <param name="stretches">Its follow-up.</param>
    /// <param name="values">Where they go.</param>
    public bool TryTakeNumbers(PersonLayout layout, int[] wanted, HeldBlock block, int line, ReadOnlySpan<Stretch> stretches, Span<double> values)
    {
        var hasAll = true;
        for (var k = 0; k < wanted.Length; k++)
        {
            values[k] = block.Numbers[wanted[k]][line];
            if (double.IsNaN(values[k]) && !stretches.IsEmpty && !mayLack.Contains(layout.Numbers[wanted[k]]))
            {
                hasAll = false;
                lackedNumbers.Add(layout.Numbers[wanted[k]]);
            }
        }

        recordsWithoutNumbers += hasAll ? 0 : 1;
        foreach (var stretch in hasAll ? [] : stretches)
        {
            eventsWithoutNumbers += stretch.Events;
        }

        return hasAll;
    }
}
