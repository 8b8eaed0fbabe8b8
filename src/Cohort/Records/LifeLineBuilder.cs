using System.Runtime.CompilerServices;
using AtRisk.Ingest;
using AtRisk.Lexis;
using AtRisk.StudyFile;

namespace AtRisk.Cohort;

/// <summary>
/// One thread's way from a block of rows to life lines: line k is the block's cohort record k. Making one asks the
/// tables for the columns that it needs, so every builder of a pass must be made before the tables are scanned.
/// </summary>
internal sealed class LifeLineBuilder
{
    private readonly CohortInputs inputs;
    private readonly int? failedRules;
    private readonly PersonRules persons;
    private readonly TimeColumn?[] origins;
    private readonly Counter?[] earlyOrigins;

    public LifeLineBuilder(CohortInputs inputs, StrataLimit limit)
    {
        var plan = inputs.Plan;
        var cohort = inputs.Tables[0];
        var clock = inputs.Time.Clock;
        this.inputs = inputs;
        Statuses = new(plan.Source.Keep);
        failedRules = plan.Source.Keep.Count > 0 ? cohort.AskForFailedRules() : null;
        Times = new(inputs, Statuses, Counters);
        Strata = new(inputs, limit);
        NumberColumns = [.. plan.Numbers.Select(name => cohort.Column(name, ColumnKind.Number, "cohort.numbers"))];
        origins =
        [
            .. plan.Scales.Select(scale => scale.OriginTime is { } origin ? cohort.Time(origin, $"scales.{scale.Name}.origin", clock) : null),
        ];
        earlyOrigins = [.. plan.Scales.Select(scale => scale.OriginTime is null ? null : EarlyOrigins(scale))];
        var shared = new SharedColumns();
        Events = [.. plan.Outcomes.Select(outcome => new EventReader(outcome, inputs, Counters, shared))];
        persons = new(inputs, Statuses, Times, Events, Counters);
        Lines = new(plan.Scales.Count, plan.Exposures.Count + plan.Categories.Count);
    }

    public LifeLines Lines { get; }

    public RecordStatuses Statuses { get; }

    public Counters Counters { get; } = new();

    public FollowUpTimes Times { get; }

    public Stratifier Strata { get; }

    /// <summary>The place of each of <c>cohort.numbers</c> in the cohort's batches.</summary>
    public int[] NumberColumns { get; }

    public EventReader[] Events { get; }

    /// <summary>Used records with entry equal to exit.</summary>
    public long WithoutTime { get; private set; }

    public long EventsWithoutTime { get; private set; }

    /// <summary>Fills <see cref="Lines"/>. New problems are left in the block's batches.</summary>
    public void Build(Batch[] block)
    {
        var cohort = block[0];
        Lines.Reset(cohort.Count);
        Statuses.Reset(cohort.Count);
        for (var row = 0; failedRules is { } marks && row < cohort.Count; row++)
        {
            Statuses.FailRule(row, cohort.Ints(marks)[row]);
        }

        Times.Read(cohort, Lines);
        foreach (var reader in Events)
        {
            reader.Load(block[reader.Table]);
        }

        ReadOriginColumns(cohort);
        Strata.Assign(cohort, Lines.Stratum.Span);
        persons.Apply(block, Lines);
        MarkBad(cohort);
        foreach (var reader in Events.Where(reader => reader.Plan.Date is null))
        {
            reader.AddAtExit(Lines, Statuses, Times);
            reader.AddFromJoined(Lines, Statuses, Times, persons.Joined);
        }

        NoteUnknownStatuses(block);
        FillOwnOrigins();
        CountLinesWithoutTime();
        BlankUnused();
        Statuses.Close();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ReadOriginColumns(Batch cohort)
    {
        var clock = inputs.Time.Clock;
        for (var scale = 0; scale < origins.Length; scale++)
        {
            if (origins[scale] is not { } column)
            {
                continue;
            }

            var ticks = column.Load(cohort);
            var target = Lines.Origins[scale].Span;
            for (var row = 0; row < ticks.Length; row++)
            {
                if (column is ElapsedTimes)
                {
                    column.Anchor(row, Times.Anchors[row]);
                }

                target[row] = ticks[row] == Clock.None ? Clock.NotYet : ticks[row];
                if (ticks[row] != Clock.None && !clock.Covers(ticks[row]) && !cohort.Bad[row] && Statuses.Of[row] == RecordStatuses.Used)
                {
                    column.Require(cohort, row, "origin", "If it means that this has not happened, leave it empty or list it in cohort.missing.");
                }
                else if (clock.Covers(ticks[row]) && !cohort.Bad[row] && Statuses.Of[row] == RecordStatuses.Used)
                {
                    earlyOrigins[scale]!.Value += ticks[row] < Times.EarliestPossible(row, Lines.Entry.Items[row]) ? 1 : 0;
                }
            }
        }
    }

    private void NoteUnknownStatuses(Batch[] block)
    {
        foreach (var reader in Events)
        {
            foreach (var status in reader.Statuses)
            {
                status.Note(block[reader.Table], reader.Table == 0 ? Statuses : null);
            }
        }
    }

    private Counter EarlyOrigins(ScalePlan scale)
    {
        var before = inputs.Plan.HasBirth ? "before birth" : "more than a lifetime before entry";
        return Counters.Add($"origins of scales.{scale.Name} {before}", count =>
            $"The origin of scales.{scale.Name} is {before} in {Wording.Count(count, "record")}, whose time is counted from there. "
            + "If such a date means that this has not happened, leave it empty or list it in cohort.missing."
        );
    }

    private void FillOwnOrigins()
    {
        for (var scale = 0; scale < origins.Length; scale++)
        {
            var target = Lines.Origins[scale].Span;
            switch (inputs.Plan.Scales[scale].Origin)
            {
                case ScalePlan.Birth:
                    Times.Births.AsSpan(0, target.Length).CopyTo(target);
                    break;
                case ScalePlan.Entry:
                    persons.FirstEntries(Lines).CopyTo(target);
                    break;
                case ScalePlan.Calendar:
                    target.Clear();
                    break;
            }
        }
    }

    private void MarkBad(Batch cohort)
    {
        var bad = cohort.Bad.AsSpan(0, cohort.Count);
        for (var row = bad.IndexOf(true); row >= 0 && row < bad.Length; row++)
        {
            Statuses.Of[row] = bad[row] ? RecordStatuses.Rejected : Statuses.Of[row];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CountLinesWithoutTime()
    {
        // Whole-number ages give every record some time.
        var entries = inputs.Time.Rules.Allocation == Allocation.Integer ? [] : Lines.Entry.Span;
        var exits = Lines.Exit.Items;
        var before = WithoutTime;
        for (var line = 0; line < entries.Length; line++)
        {
            if (entries[line] == exits[line] && Statuses.Of[line] == RecordStatuses.Used)
            {
                WithoutTime++;
            }
        }

        foreach (var found in WithoutTime > before ? Lines.Events.Span : [])
        {
            EventsWithoutTime += entries[found.Line] == exits[found.Line] ? 1 : 0;
        }
    }

    /// <summary>A record that is left out becomes a line of no length, whatever its row held.</summary>
    private void BlankUnused()
    {
        for (var line = Statuses.NextLeftOut(0); line < Lines.Count; line = Statuses.NextLeftOut(line + 1))
        {
            Lines.Entry.Items[line] = Lines.Exit.Items[line] = 0;
            foreach (var origin in Lines.Origins)
            {
                origin.Items[line] = 0;
            }

            foreach (var history in Lines.Histories)
            {
                history.Ranges.Items[line] = default;
            }

            if (Lines.WholeAges.Count > 0)
            {
                Lines.WholeAges.Items[line] = (0, -1);
            }
        }
    }
}
