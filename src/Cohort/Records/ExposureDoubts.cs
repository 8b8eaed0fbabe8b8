using AtRisk.Lexis;
using AtRisk.StudyFile;

namespace AtRisk.Cohort;

/// <summary>Counts what is sound in an exposure's file and may still not mean what it is taken for. One thread's.</summary>
internal sealed class ExposureDoubts
{
    private readonly ExposureRule rule;
    private readonly Timekeeping time;
    private readonly int lag;
    private readonly Counter? unmeasured;
    private readonly Counter? copies;

    public ExposureDoubts(ExposurePlan plan, Timekeeping time, Counters counters)
    {
        var section = plan.Spells.Source.Section;
        rule = plan.Rule;
        this.time = time;
        lag = time.Clock.Span(plan.Lags.Max());
        var isLevel = rule.Metric is CurrentLevel or PeakLevel or AverageLevel;
        var isMeasured = plan is { Spells: { UntilNext: true, AtAges: null }, Column: not null, Matrix: null };
        if (isLevel && isMeasured && plan is { AssumesZeroAtFirst: true, Banding.Breaks: [<= 0, .., > 0] })
        {
            unmeasured = counters.Add($"persons followed before their first row of {section}", count =>
                $"{plan.Name} is taken as 0 for {Wording.Count(count, "person")} followed before their first value of it{(lag > 0 ? ", lag included" : "")}, or with none. "
                + $"If it is a measurement, set {section}.before_first = \"unknown\" to leave that time out; if 0 is right, set it to \"zero\"."
            );
        }

        if (rule is { Metric: CumulativeExposure, Amounts: true } || (rule.Overlap == Overlap.Sum && (isLevel || rule.Metric is CumulativeExposure)))
        {
            copies = counters.Add($"repeated rows of {section}", count =>
                $"[{section}] has {Wording.Count(count, "row")} with the same person, times and value as another, and each is added. "
                + "Unless they are separate exposures, remove the copies from the file."
            );
        }
    }

    /// <summary>Looks through one person's sorted spells.</summary>
    /// <param name="spells">Before any matrix is applied.</param>
    /// <param name="jobs">The job of each row, if there is a matrix.</param>
    public void NoteCopies(ReadOnlySpan<Spell> spells, int[]? jobs)
    {
        for (var k = 1; copies is not null && k < spells.Length; k++)
        {
            var spell = spells[k];
            var isAdded = spell.Value > 0 && (spell.Start < spell.End ? rule.Overlap == Overlap.Sum : rule.Amounts);
            var isCopy = false;
            for (var before = k - 1; isAdded && !isCopy && before >= 0 && spells[before] with { Row = spell.Row } == spell; before--)
            {
                isCopy = jobs?[spells[before].Row] == jobs?[spell.Row];
            }

            copies.Value += isCopy ? 1 : 0;
        }
    }

    /// <summary>Looks at a person's first line, once its entry is settled.</summary>
    public void NoteUnmeasured(LifeLines lines, int line, Histories history)
    {
        if (unmeasured is not null)
        {
            var entry = Math.Max(lines.Entry.Items[line], time.WindowStart);
            unmeasured.Value += history.Of(line) is [var first, ..] && first.Start + lag <= entry ? 0 : 1;
        }
    }
}
