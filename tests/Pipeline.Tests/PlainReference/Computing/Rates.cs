namespace PlainReference;

/// <summary>The rules of <c>[reference]</c>: the rate of an outcome for one person at one instant.</summary>
internal sealed class Rates
{
    private readonly Keys keys;
    private readonly List<Row> rows;
    private readonly List<Row> populations;

    /// <summary>For each scale or exposure that the rates vary by, its labels in the file and their bounds, in order.</summary>
    private readonly Dictionary<string, List<(string Label, double From, double To)>> bands = [];

    public Rates(WrittenStudy study, Tables tables)
    {
        keys = study.Keys.Part("reference");
        rows = tables.Rows(keys);
        populations = tables.Rows(keys.Part("population"));
        foreach (var name in keys.Part("match").Keys.Intersect([.. study.Keys.Part("scales").Keys, .. study.Keys.Part("exposures").Keys]))
        {
            var labels = rows.Select(row => Label(row, name)).Except(["Total"]).ToList();
            var periods = new Periods(labels.Select(label => Decode(name, label)));
            bands[name] =
            [
                .. from label in labels
                let bounds = periods.Bounds(Decode(name, label))
                orderby bounds.From
                select (label, bounds.From, bounds.To),
            ];
        }
    }

    /// <summary>The file's label for each variable of <c>match</c>. Time beyond its bands takes the nearest.</summary>
    public IEnumerable<string?> Labels(Dictionary<string, Course> courses, long tick) =>
        keys.Part("match").Keys.Select(name => bands.TryGetValue(name, out var all)
            ? all.LastOrDefault(band => courses[name].HasReached!(band.From, tick), all[0]).Label
            : courses[name].Level(tick));

    /// <summary>The rate for each person-year; null for an outcome that has none.</summary>
    public double? Of(Outcome outcome, Dictionary<string, Course> courses, long tick)
    {
        var cell = keys.Part("match").Keys.Zip(Labels(courses, tick)).ToList();
        bool IsInCell(Row row) => cell.TrueForAll(pair => Codes.Same(Label(row, pair.First), Recode(pair.First, pair.Second!)));
        double Figure(Row row, object column) => row.Number(column is Keys { Count: 1 } byLevel ? ColumnFor(byLevel) : (string)column)!.Value;
        string ColumnFor(Keys byLevel)
        {
            var (variable, columns) = byLevel.Single();
            return (string)((Keys)columns).Single(pair => Codes.Same(pair.Key, courses[variable].Level(tick)!)).Value;
        }

        double Rate(Row row, object column)
        {
            var figure = Figure(row, column);
            return keys.Get("population") switch
            {
                Keys file when file.ContainsKey("file") => figure / Figure(populations.Single(IsInCell), file.Get("column") ?? column),
                { } population => figure / Figure(row, population),
                _ => AsRate(figure / (keys.Number("per") ?? 1)) / (keys.Text("given_over") == "band" ? Width("age", cell) : 1),
            };
        }

        if (keys.Text("cause") is not { } causeColumn)
        {
            var column = keys.Part("rates").Get(outcome.Name) ?? keys.Part("deaths").Get(outcome.Name);
            return column is null ? null : Rate(rows.Single(IsInCell), column);
        }

        var causes = keys.Part("causes").ContainsKey(outcome.Name) ? keys.Part("causes").Texts(outcome.Name)
            : outcome.Causes.Count > 0 ? outcome.Causes
            : keys.ContainsKey("causes") ? []
            : [outcome.Name];
        var chosen = rows.FindAll(row => causes.Contains(row.Text(causeColumn)) && IsInCell(row));
        return chosen.Count > 0 ? chosen.Sum(row => Rate(row, keys.Get("rate") ?? keys["deaths"])) : null;
    }

    private string Label(Row row, string variable) => row.Text(keys.Part("match").Text(variable)!);

    private double Width(string variable, List<(string Variable, string? Label)> cell) =>
        bands[variable].Where(band => cell.Contains((variable, band.Label))).Sum(band => band.To - band.From);

    private double AsRate(double figure) =>
        keys.Text("given_as") switch
        {
            "survival" => -Math.Log(figure),
            "risk" => -Math.Log(1 - figure),
            _ => figure,
        };

    /// <summary>The file's label for a stratum's level.</summary>
    private string Recode(string variable, string level) =>
        bands.ContainsKey(variable)
            ? level
            : keys.Part("codes").Part(variable).FirstOrDefault(pair => Codes.Same(pair.Key, level)).Value as string ?? level;

    /// <summary>What the number of a group stands for.</summary>
    private string Decode(string variable, string label) =>
        keys.Part("codes").Get(variable) switch
        {
            "five-year" => Keys.Plain((Keys.AsNumber(label) - 1) * 5),
            "seer" => label is "0" or "1" ? label : Keys.Plain((Keys.AsNumber(label) - 1) * 5),
            Keys own => own.Text(label)!,
            _ => label,
        };
}
