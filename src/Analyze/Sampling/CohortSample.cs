using AtRisk.Aggregate;
using AtRisk.Lexis;

namespace AtRisk.Analyze;

/// <summary>A nested case-control or case-cohort sample. It depends on the records and the seed, not on row order or threads.</summary>
internal sealed class CohortSample
{
    private readonly int scale;
    private readonly AtRiskInterval[] intervals;
    private readonly int[] personOf;
    private readonly int[] origins;
    private readonly bool[]? subcohort;
    private readonly RiskSets sets;
    private readonly CancellationToken cancellation;

    /// <param name="persons">The cohort.</param>
    /// <param name="design">From <see cref="SampleDesign.For"/>, with the shape of the cohort's table.</param>
    /// <param name="cancellation">Stops the drawing of sets.</param>
    public CohortSample(PersonSource persons, SampleDesign design, CancellationToken cancellation)
    {
        this.cancellation = cancellation;
        Layout = persons.Layout;
        var outcome = Layout.Outcomes.ToList().IndexOf(design.Outcome!);
        Records = FollowUp.ReadAll(persons, outcome);
        Design = design;
        scale = Layout.Axes.Take(Layout.Grid.Scales.Length).Select(axis => axis.Name).ToList().IndexOf(design.Scale!);
        origins = [.. Records.Select(record => IsCalendar ? 0 : record.Origins[scale])];
        intervals = new AtRiskInterval[Records.Count];
        personOf = new int[Records.Count];
        var strata = MatchedStrata();
        var cases = new List<CaseEvent>();
        for (var r = 0; r < Records.Count; r++)
        {
            // Time before a scale's origin is left out: only those who live to reach the origin would have any.
            var record = Records[r];
            long origin = origins[r];
            var entry = IsCalendar ? record.Entry : Math.Max(0, record.Entry - origin);
            intervals[r] = new(strata[r], entry, Math.Max(entry, record.Exit - origin));
            personOf[r] = r == 0 ? 0 : personOf[r - 1] + (record.Id == Records[r - 1].Id ? 0 : 1);
            foreach (var (which, at) in record.Events)
            {
                if (which == outcome && at - origin > entry)
                {
                    cases.Add(new(r, at - origin));
                }
                else if (which == outcome)
                {
                    CasesLeftOut++;
                }
            }
        }

        Cases = cases;
        Persons = Records.Count == 0 ? 0 : personOf[^1] + 1;
        subcohort = design.Subcohort is { } size ? new SeededDraws(design.Seed).Subset(Persons, size(Persons)) : null;
        sets = new(intervals, cases, subcohort is null ? null : InSubcohort);
        Columns = [.. SampleColumn.Of(Layout, Records, record => subcohort is null ? design.Controls == int.MaxValue : InSubcohort(record))];
    }

    public PersonLayout Layout { get; }

    public IReadOnlyList<FollowUp> Records { get; }

    /// <summary>With its defaults filled in.</summary>
    public SampleDesign Design { get; }

    public IReadOnlyList<SampleColumn> Columns { get; }

    public IReadOnlyList<CaseEvent> Cases { get; }

    /// <summary>Events at which the person was not yet at risk on the scale: at entry itself, or before the scale's origin.</summary>
    public long CasesLeftOut { get; }

    public int Persons { get; }

    public int SubcohortSize => subcohort?.Count(chosen => chosen) ?? 0;

    /// <summary>The same each time. An interval is a record, by its index.</summary>
    public IEnumerable<RiskSet> Sets =>
        sets.Draw(Design.Controls, Design.Seed)
            .Select(set =>
            {
                cancellation.ThrowIfCancellationRequested();
                return set;
            });

    private bool IsCalendar => scale < 0 || Layout.Grid.Scales[scale].Kind == ScaleKind.Calendar;

    /// <summary>The sets with no controls, and those with some but fewer than were asked for.</summary>
    public (int Alone, int Few) CountShortSets()
    {
        var available = sets.Draw(controls: 0).Select(set => set.AtRisk - 1).ToList();
        return (available.Count(n => n == 0), Design.Controls == int.MaxValue ? 0 : available.Count(n => n > 0 && n < Design.Controls));
    }

    public AtRiskInterval IntervalOf(int record) => intervals[record];

    public int PersonOf(int record) => personOf[record];

    public bool InSubcohort(int record) => subcohort?[personOf[record]] == true;

    /// <summary>The instant at which a record reaches a time on the matching scale.</summary>
    public int Instant(int record, long time) => (int)(origins[record] + time);

    /// <summary>A time on the matching scale, in years.</summary>
    public double Years(long time) => SampleColumn.ScaleValue(Layout.Grid.Time.Clock, IsCalendar, 0, (int)time);

    // Numbered in the order of their levels, so that sets come in that order.
    private int[] MatchedStrata()
    {
        var strata = Layout
            .Strata.Select((axis, k) => new Variable(axis.Name, axis.Kind, axis.Labels, null, [.. Records.Select(record => record.Strata[k])]))
            .ToDictionary(variable => variable.Name);
        return new LevelCombinations([.. Design.Match!.Select(name => strata[name])], Records.Count, evenIfEmpty: false).OfRow;
    }
}
