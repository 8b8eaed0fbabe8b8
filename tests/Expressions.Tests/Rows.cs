using System.Globalization;
using AtRisk.Tests;

namespace AtRisk.Expressions.Tests;

/// <summary>The synthetic rows of Data/make.R: the numbers x, y and n, and the texts s and t.</summary>
internal sealed class Rows : IScope, IColumns
{
    private static readonly string[][] Lines = [.. File.ReadLines(Data("rows.csv")).Select(line => line.Split(','))];

    public int Count => Lines.Length - 1;

    public static string Data(string name) => Checkout.PathOf($"tests/Expressions.Tests/Data/{name}");

    public static double Number(string text) =>
        text switch
        {
            "NA" => double.NaN,
            "Inf" => double.PositiveInfinity,
            "-Inf" => double.NegativeInfinity,
            _ => double.Parse(text, CultureInfo.InvariantCulture),
        };

    public static Expression Parse(string text)
    {
        var scanner = new Scanner(text);
        var expression = new Parser(scanner, new Rows()).Expression();
        return scanner.AtEnd ? expression : throw scanner.Unexpected("an operator", "");
    }

    public Column Column(string name, int position) => new(name is "s" or "t" ? DataType.Text : DataType.Number, position, name);

    public Expression Function(string name, int position, Parser parser) => throw new ExpressionException("no such function", "", position);

    public ExpressionException NotANumber(Column column) => new("a column of text", "", column.Position);

    public Values Read(Column column)
    {
        string[] fields = [.. Lines.Skip(1).Select(line => line[Array.IndexOf(Lines[0], column.Name)])];
        var labels = fields.Distinct().ToList();
        return column.Type == DataType.Text
            ? new TextValues(Array.ConvertAll(fields, labels.IndexOf), [.. labels.Select(label => label == "NA" ? null : label)])
            : new NumberValues(Array.ConvertAll(fields, Number));
    }
}
