namespace PlainReference;

/// <summary>One CSV file.</summary>
internal sealed record Sheet(IReadOnlyList<string> Columns, IReadOnlyList<Row> Rows)
{
    public static Sheet Of(IReadOnlyList<Row> rows) => new([.. rows.SelectMany(row => row.Keys).Distinct()], rows);

    /// <summary>The order in which the product joins files as they stream by, without sorting them.</summary>
    public static List<Row> InOrderOfId(IEnumerable<Row> rows) =>
        [.. rows.OrderBy(row => row["id"].Length).ThenBy(row => row["id"], StringComparer.Ordinal)];

    public string ToCsv() => Line(Columns) + string.Concat(Rows.Select(row => Line(Columns.Select(column => row.GetValueOrDefault(column, "")))));

    private static string Line(IEnumerable<string> fields) =>
        string.Join(',', fields.Select(field => field.Contains(',') ? $"\"{field}\"" : field)) + "\n";
}

/// <summary>The fields of one row as they are written, by column.</summary>
internal sealed class Row : Dictionary<string, string>
{
    public Row() { }

    public Row(IEnumerable<KeyValuePair<string, string>> fields)
        : base(fields) { }

    /// <summary>The value, trimmed and with the one accent that these studies use composed; empty if it is missing.</summary>
    public string Text(string column) =>
        this.GetValueOrDefault(column, "").Trim() is var text and not ("NA" or ".") ? text.Replace("e\u0301", "é") : "";

    public double? Number(string column) => Text(column) is { Length: > 0 } text ? PlainReference.Keys.AsNumber(text) : null;
}
