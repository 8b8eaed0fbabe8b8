using AtRisk.Lexis;

namespace AtRisk.Aggregate;

/// <summary>One variable over the rows of several tables, with its levels spelt and ordered as one run over all their data would have them.</summary>
internal static class LevelUnion
{
    private static readonly StringComparer AnyCase = StringComparer.OrdinalIgnoreCase;

    public static Variable Of(IReadOnlyList<StratumTable> tables, int index, IReadOnlyList<(string Key, string Value)> definition)
    {
        var parts = tables.Select(table => Composed(table.Variables[index])).ToList();
        var first = parts[0];

        // The bands are the study's, so the tables differ only in whether they have the missing level, which is last.
        var longest = parts.MaxBy(part => part.Labels.Count)!;
        var gap = definition.FirstOrDefault(entry => entry.Key == $"categories.{first.Name}.gap").Value;
        var stored = new StoredCodes(parts.SelectMany(part => part.StoredCodes.Pairs));
        var labels = first.Bands is not null ? longest.Labels : Ordered(Spelt(parts, gap), gap, stored, isGrouped: tables[0].Ticks is null);
        var levelOf = labels.Index().DistinctBy(level => level.Item, AnyCase).ToDictionary(level => level.Item, level => level.Index, AnyCase);
        var codes = parts.SelectMany(part =>
        {
            var united = part.Labels.Select(label => levelOf[label]).ToArray();
            return Array.ConvertAll(part.Codes, code => united[code]);
        });
        var persons = new long[labels.Count];
        foreach (var (label, count) in parts.SelectMany(part => part.Labels.Zip(part.Persons ?? [])))
        {
            persons[levelOf[label]] += count;
        }

        return new(first.Name, first.Kind, labels, longest.Bands, [.. codes])
        {
            StoredCodes = stored,
            Persons = parts.Exists(part => part.Persons is null) ? null : persons,
        };
    }

    // A table of an earlier release has accents as its data had them.
    private static Variable Composed(Variable variable) => variable with { Labels = [.. variable.Labels.Select(Accents.Compose)] };

    // The spelling of the most rows. Tables that do not say how many rows had each count once for each of their cells.
    private static List<string> Spelt(List<Variable> parts, string? gap)
    {
        var counted = parts.TrueForAll(part => part.Spellings is not null);
        var rows = parts
            .SelectMany(part =>
                counted ? part.Spellings! : part.Codes.CountBy(code => part.Labels[code]).Select(level => (level.Key, (long)level.Value))
            )
            .AggregateBy(level => level.Item1, 0L, (sum, level) => sum + level.Item2)
            .ToLookup(level => level.Key, AnyCase);
        string Commonest(string label) =>
            rows[label]
                .OrderByDescending(level => level.Value)
                .ThenBy(level => level.Key, StringComparer.Ordinal)
                .Select(level => level.Key)
                .FirstOrDefault(label);
        return [.. parts.SelectMany(part => part.Labels).Distinct(AnyCase).Select(label => AnyCase.Equals(label, gap) ? gap! : Commonest(label))];
    }

    private static List<string> Ordered(List<string> labels, string? gap, StoredCodes codes, bool isGrouped) =>
        isGrouped ? LevelOrder.OfGrouped(labels, codes) : [.. labels.OrderBy(label => label != gap).ThenBy(label => label, codes)];
}
