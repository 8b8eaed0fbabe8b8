using System.CommandLine;
using System.Globalization;
using System.Text.Encodings.Web;
using System.Text.Json;
using AtRisk.Aggregate;
using AtRisk.Analyze;
using AtRisk.Pipeline;
using AtRisk.Report;

namespace AtRisk.Cli;

/// <summary>Prints figures with the columns of <c>results.csv</c>: rounded in a table, or in full as CSV or JSON.</summary>
internal static class FigureOutput
{
    public static Option Format => Flags.One("format", "table|csv|json", "The default is table, which rounds; the others give every digit.");

    /// <summary>A command that turns its options into figures.</summary>
    /// <param name="name">Its name.</param>
    /// <param name="description">For its help.</param>
    /// <param name="options">Its options, other than <c>--format</c>.</param>
    /// <param name="compute">Its figures.</param>
    /// <param name="asTable">A layout of its own for the terminal.</param>
    public static Command Command(
        string name,
        string description,
        IEnumerable<Option> options,
        Func<Flags, IEnumerable<Analyze.Figure>> compute,
        Func<Flags, IReadOnlyList<ResultRow>, TextTable>? asTable = null
    )
    {
        var command = new Command(name, description);
        foreach (var option in options.Append(Format))
        {
            command.Add(option);
        }

        command.SetAction(parsed =>
        {
            var flags = new Flags(parsed);
            var format = ChosenFormat(flags);
            ResultRow[] rows = [.. compute(flags).Select(figure => figure.Row)];
            flags.CheckAllUsed();
            Print(rows, format, asTable?.Invoke(flags, rows));
            foreach (var doubt in rows.SelectMany(row => row.Notes).Where(note => note.IsWarning).Select(note => note.Text).Distinct())
            {
                CommonOptions.LogOf(parsed).Warning(doubt + ".");
            }
        });
        return command;
    }

    public static string ChosenFormat(Flags flags) => flags.Choice("format", "table", "csv", "json");

    public static void Print(IReadOnlyList<ResultRow> rows, string format, TextTable? table = null)
    {
        List<FlatColumn> columns =
        [
            .. ResultColumns.Of([new AnalysisResult("", "", "", rows)]).Where(column => column.Name is not ("analysis" or "outcome")),
        ];
        if (format == "table")
        {
            (table ?? Table(columns)).Print(Console.Out);

            // A layout of its own has no column for notes, so those that all rows share go below it.
            foreach (var note in table is null ? [] : rows[0].Notes.Where(note => rows.All(row => row.Notes.Any(other => other.Text == note.Text))))
            {
                Console.Out.WriteLine($"({note.Text})");
            }

            return;
        }

        using var output = StandardOutput.Open();
        if (format == "csv")
        {
            CsvWriter.Write(output, columns);
        }
        else
        {
            WriteJson(output, columns);
        }
    }

    private static TextTable Table(List<FlatColumn> columns)
    {
        var filled = columns.Where(column => Enumerable.Range(0, column.Rows).Any(row => Cell(column, row).Length > 0)).ToList();
        var table = new TextTable([.. filled.Select(column => column.Name)])
        {
            RightAligned = [.. Enumerable.Range(0, filled.Count).Where(k => filled[k] is not FlatColumn.Text)],
        };
        for (var row = 0; row < columns[0].Rows; row++)
        {
            table.Add(filled.Select(column => Cell(column, row)));
        }

        return table;
    }

    private static string Cell(FlatColumn column, int row) =>
        column switch
        {
            FlatColumn.Text text => text[row] ?? "",
            FlatColumn.Counts { Values: var counts } when counts[row] != FlatColumn.Counts.None => Wording.Fixed(counts[row]),
            FlatColumn.Numbers { Values: var values } when !double.IsNaN(values[row]) => Rounded(values[row], column.Name == "p_value"),
            _ => "",
        };

    // Five significant digits. A p-value below the range of a double is not 0.
    private static string Rounded(double value, bool isP) =>
        Math.Abs(value) switch
        {
            < 1e-307 when isP => "<1e-307",
            0 or double.PositiveInfinity => Wording.Number(value),
            < 1e-3 or >= 1e12 => value.ToString("0.####e0", CultureInfo.InvariantCulture),
            _ => Math.Round(value, Digits.DecimalsFor(value, 5)).ToString("#,0.#######", CultureInfo.InvariantCulture),
        };

    private static void WriteJson(Stream output, List<FlatColumn> columns)
    {
        using (var json = new Utf8JsonWriter(output, new() { Indented = true, Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping }))
        {
            json.WriteStartArray();
            for (var row = 0; row < columns[0].Rows; row++)
            {
                json.WriteStartObject();
                columns.ForEach(column => WriteField(json, column, row));
                json.WriteEndObject();
            }

            json.WriteEndArray();
        }

        output.WriteByte((byte)'\n');
    }

    private static void WriteField(Utf8JsonWriter json, FlatColumn column, int row)
    {
        switch (column)
        {
            case FlatColumn.Text text:
                json.WriteString(column.Name, text[row]);
                break;
            case FlatColumn.Counts { Values: var counts } when counts[row] != FlatColumn.Counts.None:
                json.WriteNumber(column.Name, counts[row]);
                break;
            case FlatColumn.Numbers { Values: var values } when double.IsFinite(values[row]):
                json.WriteNumber(column.Name, values[row]);
                break;
            case FlatColumn.Numbers { Values: var values } when double.IsInfinity(values[row]):
                json.WriteString(column.Name, Wording.Number(values[row]));
                break;
            default:
                json.WriteNull(column.Name);
                break;
        }
    }
}
