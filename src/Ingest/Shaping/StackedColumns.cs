namespace AtRisk.Ingest;

/// <summary>The columns of a wide table that the patterns of <c>stack</c> stand for.</summary>
internal sealed class StackedColumns
{
    private readonly List<OrderedDictionary<string, string>> matches;

    public StackedColumns(FileTable table, TableSource source, IReadOnlyCollection<string> named)
    {
        var (file, key) = (Wording.List(table.Files, 3), source.Section + ".stack");
        List<string> all = [.. table.Parts.SelectMany(part => part.Columns).Select(Header.Tidy).Distinct(StringComparer.OrdinalIgnoreCase)];
        Placeholder = source.Stack[0].Placeholder;
        Names = [.. source.Stack.Select(entry => entry.Name)];
        if (Names.Append(Placeholder).FirstOrDefault(name => Header.Positions(all, name).Count > 0) is { } taken)
        {
            throw new BadDataException(
                $"{file} has a column {Wording.Quote(taken)} already, and {key} would make another.\nUse another name in {key}."
            );
        }

        List<string> free = [.. all.Where(column => !named.Any(name => Header.Same(name, column)))];
        matches = [.. source.Stack.Select(entry => Match(entry, free, source.Stack))];
        Values = [.. matches.SelectMany(match => match.Keys).Distinct(StringComparer.OrdinalIgnoreCase)];

        // Beside dose_1990 and dose_1991, dose_total is another thing.
        if (Values.Exists(HasDigit))
        {
            Passed = [.. matches.SelectMany(match => match).Where(match => !HasDigit(match.Key)).Select(match => match.Value)];
            Values.RemoveAll(value => !HasDigit(value));
        }

        foreach (var (entry, match) in source.Stack.Zip(matches))
        {
            if (match.Count == 0 || Values.Find(value => !match.ContainsKey(value)) is not null)
            {
                var lacking = match.Count == 0 ? entry.Pattern : entry.Before + Values.Find(value => !match.ContainsKey(value)) + entry.After;
                throw new BadDataException(
                    $"{file} has no column {Wording.Quote(lacking)}, which {key}.{entry.Name} needs.\nIts columns are {Wording.List([.. all.Select(Wording.Quote)], 20)}."
                );
            }
        }
    }

    public string Placeholder { get; }

    /// <summary>The columns that are made, other than the placeholder's.</summary>
    public IReadOnlyList<string> Names { get; }

    /// <summary>What stands for the placeholder in each set of columns.</summary>
    public List<string> Values { get; }

    /// <summary>Columns that fit a pattern and are not stacked.</summary>
    public IReadOnlyList<string> Passed { get; } = [];

    public IEnumerable<string> All => Names.SelectMany(name => Of(name)!);

    /// <summary>The file's columns behind one that is made, one for each value; null for any other column.</summary>
    public List<string>? Of(string name) =>
        Header.Positions(Names, name) is [var entry] ? Values.ConvertAll(value => matches[entry][value]) : null;

    public bool IsPlaceholder(string name) => Header.Positions([Placeholder], name).Count > 0;

    private static bool HasDigit(string value) => value.Any(char.IsAsciiDigit);

    // A column that fits both dose{k} and dose_date{k} belongs to the longer.
    private static OrderedDictionary<string, string> Match(StackedColumn entry, List<string> columns, IReadOnlyList<StackedColumn> entries) =>
        new(
            columns
                .Where(column => entries.Where(other => Fits(other, column)).MaxBy(other => other.Pattern.Length) == entry)
                .Select(column => KeyValuePair.Create(column[entry.Before.Length..^entry.After.Length].Trim(), column))
                .DistinctBy(match => match.Key, StringComparer.OrdinalIgnoreCase),
            StringComparer.OrdinalIgnoreCase
        );

    private static bool Fits(StackedColumn entry, string column) =>
        column.Length > entry.Before.Length + entry.After.Length
        && column.StartsWith(entry.Before, StringComparison.OrdinalIgnoreCase)
        && column.EndsWith(entry.After, StringComparison.OrdinalIgnoreCase);
}
