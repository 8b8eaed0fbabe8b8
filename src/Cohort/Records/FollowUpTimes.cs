using System.Runtime.CompilerServices;
using AtRisk.Ingest;
using AtRisk.Lexis;
using AtRisk.StudyFile;

namespace AtRisk.Cohort;

/// <summary>Works out and checks each cohort record's birth, entry and exit, a column at a time.</summary>
internal sealed class FollowUpTimes
{
    private const int OldestPlausibleAge = 115;

    private readonly Timekeeping time;
    private readonly Clock clock;
    private readonly RecordStatuses statuses;
    private readonly bool hasBirth;
    private readonly TimeColumn? birth;
    private readonly MomentColumns entry;
    private readonly Buffer<int> births = new();
    private readonly Buffer<bool> cutShort = new();
    private readonly TimeColumn[] eventDates;
    private readonly bool hasPartialDates;
    private readonly bool hasCalendar;
    private readonly ElapsedTimes[] lengths;
    private readonly Buffer<int> anchors = new();
    private readonly int oldest;
    private readonly Counter veryOld;
    private readonly Counter openExits;

    public FollowUpTimes(CohortInputs inputs, RecordStatuses statuses, Counters counters)
    {
        var plan = inputs.Plan;
        var table = inputs.Tables[0];
        time = inputs.Time;
        clock = inputs.Time.Clock;
        this.statuses = statuses;
        hasBirth = plan.HasBirth;
        birth = plan.Birth is null ? null : table.Time(plan.Birth, "cohort.birth", clock);
        entry = new(plan.Entry, "entry", table, time);
        Exit = new(plan.Exit, "exit", table, time);
        NeverFollowed = statuses.Exclusion("follow-up ends before the study's own date or delay lets it start");
        oldest = clock.Span(OldestPlausibleAge);
        var tooLong = hasBirth ? $"past age {OldestPlausibleAge}" : $"for over {OldestPlausibleAge} years";
        var suspect = hasBirth ? "the years of birth" : "that times are in years";
        veryOld = counters.Add($"records followed {tooLong}", count =>
            $"{Wording.Count(count, "record")} followed {tooLong}. Check {suspect}, and whether a date stands for \"unknown\"."
        );
        hasPartialDates = plan.Source.Options.PartialDates;
        hasCalendar = plan.HasCalendar;
        HasAnchors = plan
            .RecordTimes.Select(own => own.Time)
            .Concat(plan.LinkedFiles.Select(file => file.Times[0]))
            .Any(spec => spec is TimeSpec.After);
        lengths = [.. entry.Dates.Concat(Exit.Dates).Append(birth).OfType<ElapsedTimes>()];
        eventDates =
        [
            .. plan
                .Outcomes.Where(outcome => hasPartialDates && outcome is { File: null, Date: not null })
                .Select(outcome => table.Time(outcome.Date!, $"outcomes.{outcome.Name}.date", clock)),
        ];
        openExits = counters.Add("open exits closed by the study's end");
    }

    public MomentColumns Exit { get; }

    /// <summary>No time of a record can lie before this: its birth or, without one, a lifetime before its entry.</summary>
    public int EarliestPossible(int row, int entered) => hasBirth ? Births[row] : entered - oldest;

    public byte NeverFollowed { get; }

    public int[] Births => births.Items;

    /// <summary>What each record's lengths of time count from: its own entry, before any delay or later date of the study. Only if the study has such.</summary>
    public int[] Anchors => anchors.Items;

    public bool HasAnchors { get; }

    /// <summary>The records whose follow-up does not end at their own exit, so that what happened at that exit is not an event.</summary>
    public bool[] CutShort => cutShort.Items;

    /// <summary>The entry and exit of a row that <c>keep</c> leaves out, within the study's own dates. An empty one is no limit.</summary>
    public (int From, int To) OfLeftOut(int row, LifeLines lines)
    {
        var exit = lines.Exit.Items[row] == Clock.None ? clock.TooLate : lines.Exit.Items[row];
        return (Math.Max(lines.Entry.Items[row], entry.Fixed(row) ?? Clock.None), Math.Min(exit, Exit.Fixed(row) ?? exit));
    }

    /// <summary>Fills in the lines' entries and exits, and rejects the records whose times cannot be.</summary>
    public void Read(Batch rows, LifeLines lines)
    {
        cutShort.Resize(rows.Count).Clear();
        for (var row = 0; hasPartialDates && row < rows.Count; row++)
        {
            PlacePartialDates(rows, row);
        }

        entry.Load(rows);
        Exit.Load(rows);
        ReadBirths(rows);
        entry.Combine(births.Span, lines.Entry.Span);
        if (HasAnchors)
        {
            AnchorLengths(lines.Entry.Span);
        }

        Exit.Combine(births.Span, lines.Exit.Span);
        entry.RequireFixed(rows, statuses);
        Exit.RequireFixed(rows, statuses);
        if (!hasBirth)
        {
            lines.Entry.Span.CopyTo(births.Span);
        }

        CheckAll(rows, lines.Entry.Span, lines.Exit.Span);
        if (time.Rules.Allocation == Allocation.Integer)
        {
            lines.WholeAges.Resize(rows.Count);
        }

        if (entry.HasFixed || Exit.HasFixed || time.ExitShift != 0 || time.Rules.Allocation == Allocation.Integer)
        {
            for (var row = 0; row < rows.Count; row++)
            {
                if (!rows.Bad[row] && statuses.Of[row] == RecordStatuses.Used)
                {
                    Adjust(rows, row, lines);
                }
            }
        }
    }

    /// <summary>Birth, entry and exit come in that order, and an exit that is partial is no earlier than an event within its period.</summary>
    private void PlacePartialDates(Batch rows, int row)
    {
        if (rows.Bad[row])
        {
            return;
        }

        int? Latest(TimeColumn[] columns) => columns.Min(column => column.Bounds(rows, row)?.Last);
        var latestExit = Latest(Exit.Dates);
        int?[] afterBirth = [entry.Dates.Max(column => column.Bounds(rows, row)?.Last), latestExit];
        birth?.Confine(rows, row, null, afterBirth.Min());
        var born = birth?.DayOf(rows, row);
        foreach (var column in entry.Dates)
        {
            column.Confine(rows, row, born, latestExit);
        }

        var entered = entry.Dates.Select(column => column.DayOf(rows, row)).Append(born).Max();
        foreach (var column in Exit.Dates)
        {
            var period = column.Bounds(rows, row);
            var events = eventDates.Select(dates => dates.Bounds(rows, row)?.First).Where(day => day <= period?.Last);
            column.Confine(rows, row, events.Append(entered).Max(), null);
        }
    }

    private void AnchorLengths(Span<int> entries)
    {
        anchors.Resize(entries.Length);
        for (var row = 0; row < entries.Length; row++)
        {
            Anchors[row] = entries[row] != Clock.None ? entries[row] : entry.Fixed(row) ?? (hasCalendar || hasBirth ? Clock.None : 0);
            foreach (var column in lengths)
            {
                column.Anchor(row, Anchors[row]);
            }
        }

        (birth as ElapsedTimes)?.Ticks.AsSpan(0, entries.Length).CopyTo(births.Span);
        entry.Combine(births.Span, entries);
    }

    private void ReadBirths(Batch rows)
    {
        var all = births.Resize(rows.Count);
        if (birth is null && !hasCalendar)
        {
            all.Clear();
            return;
        }

        birth?.Load(rows).CopyTo(all);
        for (var row = 0; birth is null && hasBirth && row < all.Length; row++)
        {
            var date = entry.Dates[0].Ticks[row];
            var age = entry.Ages[row];
            all[row] = clock.Covers(date) && !double.IsNaN(age) ? time.After(date, -age) : Clock.None;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CheckAll(Batch rows, Span<int> entries, Span<int> exits)
    {
        var born = Births;
        var early = clock.TooEarly;
        var late = clock.TooLate;
        var longest = oldest;
        for (var row = 0; row < entries.Length; row++)
        {
            var b = born[row];
            var from = entries[row];
            var to = exits[row];
            if (!(early < b && b <= from && from <= to && to < late && to - b <= longest) && !rows.Bad[row] && statuses.Of[row] == RecordStatuses.Used)
            {
                Check(rows, row, ref entries[row], ref exits[row]);
            }
        }
    }

    private void Check(Batch rows, int row, ref int from, ref int to)
    {
        if (
            birth?.Require(rows, row, "birth") == false
            || (birth is null && hasBirth && !(entry.Require(rows, row, from) && entry.RequireAge(rows, row)))
        )
        {
            return;
        }

        // The study's own dates stand in for empty ones. A record that they leave no time is excluded later, not bad.
        var studyEntry = from == Clock.None && entry.HasFixed;
        var studyExit = (to == Clock.None || to == clock.TooLate) && Exit.HasFixed;
        from = studyEntry ? entry.Fixed(row)!.Value : from;
        if (!entry.Require(rows, row, from))
        {
            return;
        }

        if (studyExit || (to == clock.TooLate && clock.Covers(time.WindowEnd)))
        {
            to = Math.Max(from, Exit.Fixed(row) ?? (time.WindowEnd - time.ExitShift));
            CutShort[row] = Exit.Dates.Length > 0 || Exit.AgeColumn is not null;
            openExits.Value += CutShort[row] ? 1 : 0;
        }

        if (
            !Exit.Require(
                rows,
                row,
                to,
                !hasCalendar ? null
                    : to == Clock.None ? "If it means still under follow-up, list the closing date too: exit = [\"column\", 2020-01-01]."
                    : "If it means still under follow-up, set time.end to close it."
            )
        )
        {
            return;
        }

        if (hasBirth && from < Births[row])
        {
            rows.Reject(
                row,
                studyEntry ? birth!.Name : entry.ColumnOf(row, from),
                "entry before birth",
                $"{entry.Describe(rows, row, from)} is before birth {clock.Format(Births[row])}"
            );
        }
        else if (to < from && !studyEntry)
        {
            rows.Reject(
                row,
                Exit.ColumnOf(row, to),
                "exit before entry",
                $"{Exit.Describe(rows, row, to)} is before {entry.Describe(rows, row, from)}"
            );
        }
        else if (hasBirth && !clock.Covers(Births[row]))
        {
            rows.Reject(row, entry.AgeColumn!, "impossible entry", $"entry at age {Wording.Number(entry.Ages[row])} is impossible");
        }
        else if (Math.Min(to, Math.Min(time.WindowEnd, Exit.Fixed(row) ?? to)) - (hasBirth ? Births[row] : from) > oldest)
        {
            veryOld.Value++;
        }
    }

    private void Adjust(Batch rows, int row, LifeLines lines)
    {
        var ownEntry = lines.Entry.Items[row];
        var ownExit = lines.Exit.Items[row];
        var from = Math.Max(ownEntry, entry.Fixed(row) ?? ownEntry);
        var to = Math.Min(ownExit, Exit.Fixed(row) ?? ownExit);
        CutShort[row] |= to < ownExit;
        (lines.Entry.Items[row], lines.Exit.Items[row]) = (from, to + time.ExitShift);
        if (to < from)
        {
            statuses.Of[row] = NeverFollowed;
        }
        else if (time.Rules.Allocation == Allocation.Integer && entry.RequireAge(rows, row) && Exit.RequireAge(rows, row))
        {
            var ages = (Entry: WholeAge(entry, row, from), Exit: WholeAge(Exit, row, to));
            lines.WholeAges.Items[row] = ages;
            if (ages.Entry < 0 || ages.Exit < ages.Entry || ages.Exit > Clock.Reach)
            {
                rows.Reject(
                    row,
                    Exit.AgeColumn ?? entry.AgeColumn ?? "",
                    "impossible ages",
                    $"entry is at age {Wording.Number(ages.Entry)} and exit at age {Wording.Number(ages.Exit)}"
                );
            }
        }
    }

    private int WholeAge(MomentColumns moment, int row, int instant) =>
        moment.AgeColumn is null ? time.CompletedYears(Births[row], instant) : (int)Math.Floor(moment.Ages[row]);
}
