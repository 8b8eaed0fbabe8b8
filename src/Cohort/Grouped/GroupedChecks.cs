using AtRisk.Aggregate;
using AtRisk.Lexis;

namespace AtRisk.Cohort;

/// <summary>Looks for signs that the rows of grouped data are not separate groups, so that adding them counts some persons twice.</summary>
internal static class GroupedChecks
{
    // Fewer events than this could equal the others' sum by chance.
    private const int LeastTotalEvents = 20;

    // A sparse table lacks cells that would have held less of its person-time than this.
    private const double LeastSkippedShare = 0.02;

    private static readonly string[] CauseWords = ["CAUSE", "SITE", "CANCER", "ICD", "DIAGNOS", "DISEASE", "OUTCOME"];
    private static readonly string[] TotalLabels = ["TOTAL", "ALL", "ALL AGES", "BOTH", "BOTH SEXES"];

    public static IEnumerable<string> Warnings(StratumTable table)
    {
        foreach (var variable in table.Variables.Where(variable => variable.Codes.Distinct().Skip(1).Any()))
        {
            // A label beside its code does not tell the variable's rows apart.
            var cells = Cells(table, [.. table.Variables.Where(other => !AreOneToOne(variable, other))]);
            if (Total(table, variable) is { } total)
            {
                yield return $"{variable.Name} has a level {Wording.Quote(total)}. "
                    + "If its rows are sums of the others, leave them out with table.keep: they are counted as further groups.";
            }
            else if (Overlap(variable, cells) is var (wide, narrow))
            {
                yield return $"The bands {Wording.Quote(wide)} and {Wording.Quote(narrow)} of {variable.Name} overlap, so some persons count twice. "
                    + "Leave one set of bands out with table.keep.";
            }

            if (SkippedAge(table, variable) is var (group, skipped))
            {
                yield return $"{group} has no rows for {variable.Name} {skipped}, which other rows have. If its bands are wider, "
                    + $"they are mistaken for the narrower ones with the same lower bounds: write {variable.Name} as bands, such as 50-59.";
            }

            if (!IsTime(variable) && RepeatPersonYears(table, cells, NamesCause(variable)))
            {
                yield return $"The person-years are the same at every level of {variable.Name}, so a rate over its levels counts them once for each. "
                    + $"If they are one population, take {variable.Name} out of table.strata and name its column in table.cause, with table.count; "
                    + "or choose one level with table.keep.";
            }
        }

        var alike = Cells(table, table.Variables);
        if (alike.Count(rows => rows.Length > 1) * 2 > alike.Count && RepeatPersonYears(table, alike, likely: false))
        {
            yield return "Rows with the same strata have the same person-years, which are counted once for each. "
                + "If they are one population with a row for each cause, give table.cause and table.count; or choose rows with table.keep.";
        }
    }

    /// <summary>Whether some combination of the strata's levels has no row.</summary>
    public static bool LacksCells(StratumTable table)
    {
        List<Variable> distinct = [.. table.Variables.Where((variable, k) => !table.Variables.Take(k).Any(other => AreOneToOne(variable, other)))];
        return Cells(table, distinct).Count < distinct.Aggregate(1.0, (cells, variable) => cells * variable.Codes.Distinct().Count());
    }

    private static List<int[]> Cells(StratumTable table, IReadOnlyList<Variable> variables)
    {
        var cellOfRow = new int[table.Rows];
        foreach (var variable in variables)
        {
            var numbers = new Dictionary<(int, int), int>();
            for (var row = 0; row < cellOfRow.Length; row++)
            {
                var key = (cellOfRow[row], variable.Codes[row]);
                numbers.TryAdd(key, numbers.Count);
                cellOfRow[row] = numbers[key];
            }
        }

        return [.. Enumerable.Range(0, table.Rows).GroupBy(row => cellOfRow[row]).Select(rows => rows.ToArray())];
    }

    private static bool AreOneToOne(Variable one, Variable other) => Determines(one, other) && Determines(other, one);

    private static bool Determines(Variable one, Variable other)
    {
        var partners = new int?[one.Labels.Count];
        return Enumerable.Range(0, one.Codes.Length).All(row => (partners[one.Codes[row]] ??= other.Codes[row]) == other.Codes[row]);
    }

    // One census may well serve as the population of several years.
    private static bool IsTime(Variable variable) =>
        variable.IsAge || BandLabels.Parse(variable.Labels, LabelScale.Values).Any(band => band is { From: >= 1400 and < 2400 });

    private static bool NamesCause(Variable variable) => CauseWords.Any(word => variable.Name.Contains(word, StringComparison.OrdinalIgnoreCase));

    // Equal round figures are what a made-up or balanced table has, so they count only beside other signs.
    private static bool RepeatPersonYears(StratumTable table, List<int[]> cells, bool likely)
    {
        var years = table.PersonYears;
        List<double[]> repeated =
        [
            .. cells.Select(rows => rows.Select(row => years[row]).Where(time => time > 0).ToArray()).Where(times => times.Length > 1),
        ];
        return repeated.Count > 0
            && repeated.TrueForAll(times => times.All(time => time == times[0]))
            && (likely || repeated.Exists(times => times[0] > 50 && times[0] % 50 != 0) || repeated.DistinctBy(times => times[0]).Count() > 2);
    }

    /// <summary>A level that is named as a total, or that has half of all person-time and half of all events.</summary>
    private static string? Total(StratumTable table, Variable variable)
    {
        if (variable.Labels.FirstOrDefault(label => TotalLabels.Contains(label, StringComparer.OrdinalIgnoreCase)) is { } named)
        {
            return named;
        }

        var (years, events) = (new double[variable.Labels.Count], new long[variable.Labels.Count]);
        for (var row = 0; row < table.Rows; row++)
        {
            years[variable.Codes[row]] += table.PersonYears[row];
            events[variable.Codes[row]] += table.Outcomes.Sum(outcome => outcome.Events[row]);
        }

        var (allYears, allEvents, levels) = (years.Sum(), events.Sum(), years.Count(time => time > 0));
        bool IsHalf(int level) => Math.Abs((2 * years[level]) - allYears) <= 1e-4 * allYears && 2 * events[level] == allEvents;
        return variable.Labels.Where((_, level) => levels > 2 && events[level] >= LeastTotalEvents && IsHalf(level)).FirstOrDefault();
    }

    /// <summary>Where ages are lower bounds, a level of another stratum that passes over ages at which it should have had much person-time.</summary>
    private static (string Group, string Age)? SkippedAge(StratumTable table, Variable age)
    {
        if (!age.IsAge || age.Bands is not null || !age.Labels.Where(label => label != Variable.MissingLabel).All(BandLabels.IsBound))
        {
            return null;
        }

        var bands = BandLabels.Parse(age.Labels, LabelScale.Ages);
        var rows = Enumerable.Range(0, table.Rows).Where(row => bands[age.Codes[row]] is not null).ToList();
        var years = rows.GroupBy(row => age.Codes[row]).ToDictionary(level => level.Key, level => level.Sum(row => table.PersonYears[row]));
        var all = years.Values.Sum();
        foreach (var other in table.Variables)
        {
            foreach (var group in rows.GroupBy(row => other.Codes[row]))
            {
                var own = group.Select(row => age.Codes[row]).ToHashSet();
                var (first, last) = (own.Min(From), own.Max(From));
                var skipped = years.Keys.Where(level => !own.Contains(level) && From(level) > first && From(level) < last).ToList();
                var share = group.Sum(row => table.PersonYears[row]) / all;
                if (share * skipped.Sum(level => years[level]) / all >= LeastSkippedShare)
                {
                    return ($"{other.Name} {Wording.Quote(other.Labels[group.Key])}", age.Labels[skipped.MinBy(From)]);
                }
            }
        }

        return null;

        double From(int level) => bands[level]!.Value.From;
    }

    // Periods may differ in their bands of age, so only those within one cell of the other strata are compared.
    private static (string, string)? Overlap(Variable variable, List<int[]> cells)
    {
        if (!variable.IsAge || variable.Bands is not null)
        {
            return null;
        }

        var bands = BandLabels.Parse(variable.Labels, LabelScale.Values);
        foreach (var rows in cells)
        {
            var banded = rows.Select(row => variable.Codes[row]).Distinct().Where(level => bands[level] is not null);
            List<int> levels = [.. banded.OrderBy(level => bands[level]!.Value.From)];
            foreach (var (one, next) in levels.Zip(levels.Skip(1)).Where(pair => bands[pair.Second]!.Value.From < bands[pair.First]!.Value.To))
            {
                return (variable.Labels[one], variable.Labels[next]);
            }
        }

        return null;
    }
}
