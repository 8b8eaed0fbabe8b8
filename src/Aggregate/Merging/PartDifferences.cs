using AtRisk.Lexis;

namespace AtRisk.Aggregate;

/// <summary>
/// What two tables with one definition may still have read differently. A definition leaves out columns and layouts, since
/// those are a site's own, so they are compared here through the study and the readings that each table stores.
/// </summary>
internal sealed class PartDifferences(Tabulation one, Tabulation other)
{
    private static readonly StringComparer AnyCase = StringComparer.OrdinalIgnoreCase;

    private static readonly string[] ColumnKeys =
        ["birth", "entry", "exit", "date", "start", "end", "during", "level", "amount", "job", "column", "revision", "status.column"];

    // Where the data lie and how much is tolerated of them change no figure.
    private static readonly string[] Idle = ["file", "database", "max_rejects", "shard_by", "suppress_below"];

    private readonly StudySettings ours = new(one);
    private readonly StudySettings theirs = new(other);

    private IEnumerable<string> Differing => ours.Keys.Union(theirs.Keys).Where(key => ours.Show(key) != theirs.Show(key));

    private IEnumerable<string> OfShards => Differing.Where(key => !Idle.Contains(key.Split('.')[^1]));

    /// <summary>The settings that two shards give different values. They read the same files, so no layout can be the reason.</summary>
    public IEnumerable<string> Conflicts() => OfShards.Where(key => ours[key].Any() && theirs[key].Any()).Select(Describe);

    /// <summary>Those that only one shard has, which may be no more than a default written out.</summary>
    public IEnumerable<string> OfOneShard() => OfShards.Select(Describe);

    public IEnumerable<string> OfSites()
    {
        var sections = ours.Sections.Prepend("cohort").ToList();
        var columns =
            from section in sections
            from key in ColumnKeys
            let searched = key == "column" && section.StartsWith("outcomes.", StringComparison.Ordinal) ? Searched(section) : null
            select searched ?? OtherColumn(section, $"{section}.{key}") ?? OtherTimes(section, key);
        return Differing.Where(ChangesMeaning).Select(Describe).Concat(columns).Concat(sections.Select(Periods)).OfType<string>();
    }

    private static List<string>? Of(IReadOnlyList<(string Section, List<string> Names)> lists, string section) =>
        lists.FirstOrDefault(list => list.Section == section).Names;

    private static List<string> Columns(StudySettings study, string key) =>
    [
        .. study
            .Under(key)
            .Where(own => !own.EndsWith(".unit", StringComparison.Ordinal) && !own.Contains(".dates.", StringComparison.Ordinal))
            .SelectMany(own => study[own]),
    ];

    private static string Listed(List<string> columns) => columns.Count == 0 ? "not set" : Wording.List([.. columns.Select(Wording.Quote)], 4);

    private string Describe(string key) => $"{key} is {ours.Show(key)} in one and {theirs.Show(key)} in the other";

    private bool ChangesMeaning(string key) =>
        key.Split('.') switch
        {
            [.., "ongoing" or "match_case"] or [.., "dates", _] => true,
            [.., "unit"] => key[..^"unit".Length] + "after" is var length && ours[length].Any() && ours.Show(length) == theirs.Show(length),
            _ => false,
        };

    // A stack makes one column of several, and a pattern in a table stored without readings stands for any number.
    private string? Searched(string section)
    {
        (List<string> Names, bool IsStacked) Searches(Tabulation data, StudySettings study) =>
            (Of(data.Readings.Searched, section) ?? Columns(study, section + ".column"), study.Under(section + ".stack").Any());
        static string Words((List<string> Names, bool IsStacked) search) => (search.IsStacked ? "the stacked " : "") + Listed(search.Names);
        var (mine, yours) = (Searches(one, ours), Searches(other, theirs));
        var isAlike = mine.Names.Concat(yours.Names).Any(name => name.Contains('*'))
            ? ours.Show(section + ".column") == theirs.Show(section + ".column")
            : mine.Names.Count == yours.Names.Count && mine.IsStacked == yours.IsStacked;
        return isAlike ? null : $"{section} is looked for in {Words(mine)} in one and in {Words(yours)} in the other";
    }

    // A further date of exit censors, and an end spreads an amount that is otherwise had at an instant.
    private string? OtherTimes(string section, string key)
    {
        bool IsSpread(StudySettings study) => study.Under(section + ".end").Concat(study.Under(section + ".during")).Any();
        var (mine, yours) = (ours[$"{section}.{key}"].Count(), theirs[$"{section}.{key}"].Count());
        var differs = key is "entry" or "exit" ? mine != yours && Math.Max(mine, yours) > 1 : key == "end" && IsSpread(ours) != IsSpread(theirs);
        return differs ? Describe($"{section}.{key}") : null;
    }

    // Sites may call one thing by two names. But a site that has the other's column and uses another has chosen another thing.
    private string? OtherColumn(string section, string key)
    {
        var (mine, yours) = (Columns(ours, key), Columns(theirs, key));
        bool PassesOver(Tabulation data, List<string> used, List<string> wanted)
        {
            var all = Of(data.Readings.Columns, section) ?? Of(data.Readings.Columns, "cohort") ?? [];
            var searched = key == section + ".column" ? Of(data.Readings.Searched, section) ?? [] : [];
            return wanted.Except(used.Concat(searched), AnyCase).Intersect(all, AnyCase).Any();
        }

        return PassesOver(one, mine, yours) || PassesOver(other, yours, mine)
            ? $"{key} is {Listed(mine)} in one and {Listed(yours)} in the other"
            : null;
    }

    private string? Periods(string section)
    {
        static Periods Read(StudySettings study, string section, List<string> labels) =>
            new(
                labels,
                study[section + ".during.months"].Any() ? PeriodUnit.Months
                    : study[section + ".during.years"].Any() ? PeriodUnit.Years
                    : PeriodUnit.Unstated
            );

        var (mine, yours) = (Of(one.Readings.Periods, section), Of(other.Readings.Periods, section));
        var (first, second) = (Read(ours, section, mine ?? []), Read(theirs, section, yours ?? []));
        var (months, years) = first.AreMonths ? (first, second) : (second, first);
        if (months is { AreMonths: true, Months: [var month, ..] } && years is { AreMonths: false, Months: [var span, ..] })
        {
            return $"in {section}.during, one took {Wording.Quote(month)} for a month and the other {Wording.Quote(span)} for a span of years";
        }

        if (mine is null || yours is null)
        {
            // A table of an earlier release has no labels, and took for years what could be years.
            var (known, earlier) = mine is null ? (second, ours) : (first, theirs);
            var unstated = new Periods(known.Labels, PeriodUnit.Unstated);
            return earlier.Under(section + ".during").Any()
                && known is { AreMonths: true, Months: [var taken, ..] }
                && (!unstated.AreMonths || unstated.Doubtful.Count > 0)
                ? $"in {section}.during, one took {Wording.Quote(taken)} for a month, which an older table may have taken for years"
                : null;
        }

        string? Misread(StudySettings study, Periods alone)
        {
            var together = Read(study, section, [.. mine.Union(yours)]);
            return alone.Labels.Find(label => alone.Of(label) != together.Of(label));
        }

        return (Misread(ours, first) ?? Misread(theirs, second)) is { } label
            ? $"in {section}.during, one took {Wording.Quote(label)} for another period than it is beside the other's labels "
                + "(start and end leave no doubt)"
            : null;
    }
}
