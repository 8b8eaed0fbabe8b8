using System.IO.Enumeration;
using System.Text.RegularExpressions;

namespace PlainReference;

/// <summary>The rows that a section with a <c>file</c> stands for: read, stacked and kept, in that order.</summary>
internal sealed class Tables(WrittenStudy study, Clock clock)
{
    public List<Row> Rows(Keys section) => BeforeKeep(section).FindAll(row => Keeps(section, row));

    public List<Row> LeftOut(Keys section) => BeforeKeep(section).FindAll(row => !Keeps(section, row));

    public List<Row> BeforeKeep(Keys section) =>
        [
            .. from pattern in section.Texts("file")
            from file in study.Files
            where FileSystemName.MatchesSimpleExpression(pattern, file.Key)
            from written in file.Value.Rows
            from row in Stack(section.Part("stack"), Read(section, file.Value, written))
            select row,
        ];

    private static Row Read(Keys section, Sheet sheet, Row written)
    {
        var missing = section.Texts("missing");
        return new(written.Where(field => sheet.Columns.Contains(field.Key) && !missing.Contains(field.Value)));
    }

    private bool Keeps(Keys section, Row row) => section.Part("keep").Keys.All(column => Keeps(section, column, row));

    private bool Keeps(Keys section, string column, Row row)
    {
        var keep = section.Part("keep");
        if (keep[column] is not Keys range)
        {
            return keep.Texts(column).Exists(value => Codes.Same(value, row.Text(column)));
        }

        if (range.ContainsKey("values"))
        {
            return range.Texts("values").Exists(wanted => Codes.Same(wanted, row.Text(column), range.Flag("match_case")));
        }

        var hasDates = range.Values.Any(end => end is DateOnly);
        var value = hasDates ? clock.Read(row.Text(column)) : row.Number(column);
        double? End(string key) => range.Get(key) is DateOnly date ? Clock.At(date) : range.Number(key);
        return value >= (End("from") ?? double.NegativeInfinity) && value < (End("to") ?? double.PositiveInfinity);
    }

    private static List<Row> Stack(Keys stack, Row row)
    {
        if (stack.Count == 0)
        {
            return [row];
        }

        var rows = new Dictionary<string, Row>();
        foreach (var name in stack.Keys)
        {
            var parts = stack.Text(name)!.Split('{', '}');
            foreach (var column in row.Keys.Where(column => row.Text(column) != ""))
            {
                if (Regex.Match(column, $"^{parts[0]}(.+){parts[2]}$") is { Success: true, Groups: [_, { Value: var place }] })
                {
                    rows.TryAdd(place, new(row) { [parts[1]] = place });
                    rows[place][name] = row[column];
                }
            }
        }

        return [.. rows.Values];
    }
}
