using AtRisk.Lexis;
using AtRisk.StudyFile;

namespace AtRisk.Cohort;

/// <summary>Counts the persons who are followed before their first measurement, where that time passes for a measured value. One thread's.</summary>
internal sealed class UnmeasuredTime(Counter persons, Timekeeping time, double lag)
{
    private readonly int lagTicks = time.Clock.Span(lag);

    /// <summary>Null where the time is not taken for a measurement of 0 inside the table.</summary>
    public static UnmeasuredTime? Of(ExposurePlan plan, Timekeeping time, Counters counters)
    {
        var isMeasured = plan is { Spells: { UntilNext: true, AtAges: null }, Column: not null, Matrix: null };
        var isLevel = plan.Rule.Metric is CurrentLevel or PeakLevel or AverageLevel;
        var section = plan.Spells.Source.Section;
        var remedy = $"If it is a measurement, set {section}.before_first = \"unknown\" to leave that time out; if 0 is right, set it to \"zero\".";
        return isMeasured && isLevel && plan is { AssumesZeroAtFirst: true, Banding.Breaks: [<= 0, .., > 0] }
            ? Counting(section, $"{plan.Name} is taken as 0", remedy, plan.Lags.Max(), time, counters)
            : null;
    }

    /// <summary>Null unless the default name of that time is also a level of the file.</summary>
    public static UnmeasuredTime? Of(CategoryPlan plan, CategoryLevels levels, Timekeeping time, Counters counters)
    {
        var section = plan.Spells.Source.Section;
        var remedy = $"The file has that level too. Set {section}.gap = \"unmeasured\" to keep them apart, or \"{plan.Gap}\" to join them.";
        return plan is { Spells: { UntilNext: true, AtAges: null }, IsGapStated: false } && levels.HasGapAsLevel
            ? Counting(section, $"{plan.Name} is taken as \"{plan.Gap}\"", remedy, plan.Lag, time, counters)
            : null;
    }

    /// <summary>Looks at a person's first line, once its entry is settled.</summary>
    public void Note(LifeLines lines, int line, Histories history)
    {
        var entry = Math.Max(lines.Entry.Items[line], time.WindowStart);
        persons.Value += history.Of(line) is [var first, ..] && first.Start + lagTicks <= entry ? 0 : 1;
    }

    private static UnmeasuredTime Counting(string section, string taken, string remedy, double lag, Timekeeping time, Counters counters)
    {
        var lagged = lag > 0 ? ", lag included" : "";
        var persons = counters.Add($"persons followed before their first row of {section}", count =>
            $"{taken} for {Wording.Count(count, "person")} followed before their first value of it{lagged}, or with none. {remedy}"
        );
        return new(persons, time, lag);
    }
}
