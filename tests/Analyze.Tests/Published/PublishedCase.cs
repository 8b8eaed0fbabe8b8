using System.Globalization;
using System.Text.Json.Nodes;

namespace AtRisk.Tests;

/// <summary>A case of <c>Data/classical-cases.json</c>, and the answers that the program gives to it by name.</summary>
internal sealed class PublishedCase(JsonNode node)
{
    private static readonly string Folder = Checkout.PathOf("tests/Analyze.Tests/Data");

    public static IReadOnlyDictionary<string, JsonNode> All { get; } =
        JsonNode
            .Parse(File.ReadAllText(Path.Combine(Folder, "classical-cases.json")))!
            .AsArray()
            .ToDictionary(one => (string)one!["id"]!, one => one!);

    public JsonNode Input => node["input"]!;

    public JsonObject Expected => node["expected"]!.AsObject();

    public Dictionary<string, double?[]> Answers { get; } = [];

    public double Multiplier => Number("multiplier", 1);

    public Analyze.Confidence Level => new(Number("conf_level", 0.95));

    public static double?[] Values(JsonNode? value) =>
        value switch
        {
            null => [null],
            JsonArray list => [.. list.SelectMany(Values)],
            _ => [value.ToString() == "Infinity" ? double.PositiveInfinity : (double)value],
        };

    public bool Has(string name) => Input[name] is not null;

    public double Number(string name, double? fallback = null) => (double?)Input[name] ?? fallback ?? throw new KeyNotFoundException(name);

    public double[] Numbers(string name) => [.. Values(Input[name]).Select(value => value!.Value)];

    public string Text(string name) => (string)Input[name]!;

    public CaseTable Table(string name = "table") => CaseTable.Read(Path.Combine(Folder, Text(name)));

    public void Answer(string name, params double?[] values) => Answers[name] = values;

    public void Answer(string name, IEnumerable<double> values) => Answers[name] = [.. values.Select(value => (double?)value)];

    public void Answer(string name, Analyze.Interval? limits) => Answer(name, limits?.Lower, limits?.Upper);

    public void Limits(string name, Analyze.Figure figure) => Answer(name, figure.Lower, figure.Upper);

    /// <summary>Answers NAME_z or NAME_chisq, NAME_df and NAME_p; without the prefix when the name is empty.</summary>
    public void Test(string name, Analyze.Significance? test)
    {
        var prefix = name.Length == 0 ? "" : name + "_";
        Answer(prefix + "z", test?.Df is null ? test?.Statistic : null);
        Answer(prefix + "chisq", test?.Df is null ? test?.Statistic * test?.Statistic : test?.Statistic);
        Answer(prefix + "df", test?.Df);
        Answer(prefix + "p", test?.P);
        Answer(prefix + "p_upper", test?.Tails?.Upper ?? (test is { Df: null, Statistic: { } z } ? Analyze.NormalDistribution.Upper(z) : null));
        Answer(prefix + "p_lower", test?.Tails?.Lower);
    }

    public void Trend(string name, Analyze.TrendScore trend)
    {
        Test(name, trend.Test);
        Answer(name + "_z", trend.Z);
        Answer(name + "_u", trend.U);
        Answer(name + "_variance", trend.Variance);
    }
}

/// <summary>A small CSV file with no quoting.</summary>
internal sealed record CaseTable(string[] Columns, List<string[]> Rows)
{
    public double[] this[string column] => [.. Texts(column).Select(text => double.Parse(text, CultureInfo.InvariantCulture))];

    public static CaseTable Read(string path)
    {
        var lines = File.ReadAllLines(path).Select(line => line.Split(',')).ToList();
        return new(lines[0], lines[1..]);
    }

    public string[] Texts(string column) => [.. Rows.Select(row => row[Array.IndexOf(Columns, column)])];

    public CaseTable Where(string column, string value) => this with { Rows = Rows.FindAll(row => row[Array.IndexOf(Columns, column)] == value) };

    /// <summary>A part for each value of a column, in the order met.</summary>
    public CaseTable[] By(string column) => [.. Texts(column).Distinct().Select(value => Where(column, value))];
}
