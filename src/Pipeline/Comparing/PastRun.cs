using AtRisk.Aggregate;

namespace AtRisk.Pipeline;

/// <summary>The figures and settings of a finished run, read from its Parquet files.</summary>
/// <param name="Data">Its table.</param>
/// <param name="Provenance">Its study and inputs.</param>
/// <param name="Estimates">Each estimate that has a value.</param>
internal sealed record PastRun(Tabulation Data, Provenance Provenance, IReadOnlyList<Figure> Estimates)
{
    public static PastRun Read(string path, CancellationToken cancellation)
    {
        var table = StoredTableReader.Read(StoredTableReader.Locate(path), cancellation);
        var results = Path.Combine(path, RunFiles.Results);
        return WrittenParquet.Exists(results)
            ? WrittenParquet.Read(results, file => new PastRun(table, Provenance.From(file.Metadata), ReadEstimates(file)), cancellation)
            : new(table, table.Provenance, []);
    }

    public IEnumerable<Figure> Records
    {
        get
        {
            var ledger = Data.Ledger;
            return
            [
                new("read", ledger.Read, Threshold.Records),
                new("used", ledger.Used, Threshold.Records),
                new("rejected", ledger.Rejected, Threshold.Rejected),
                new("used, with no time", ledger.WithoutTime),
                .. ledger.Excluded.Select(excluded => new Figure("excluded: " + excluded.Reason, excluded.Records)),
                .. ledger.Counts.Select(count => new Figure(count.Name, count.Count)),
            ];
        }
    }

    public IEnumerable<Figure> PersonYears =>
        [
            .. Flow("", Threshold.PersonYears, Data.Ledger.PersonYears),
            .. Data.Ledger.OwnTimes.Select(own => new Figure($"at risk of {own.Outcome}", own.AtRisk, Threshold.PersonYears)),
        ];

    public IEnumerable<Figure> Events =>
        Data.Ledger.Events.SelectMany(events =>
            Flow(events.Outcome + ", ", $"{Threshold.Events}.{events.Outcome}", new(events.Count.Total, events.Count.Tabulated, events.Count.Outside))
        );

    public IEnumerable<Figure> PersonYearsByLevel =>
        ByLevel("", Data.Table.PersonYears)
            .Concat(Data.Table.Outcomes.SelectMany(outcome => outcome.Own is { } own ? ByLevel($"at risk of {outcome.Name}, ", own.PersonYears) : []));

    public IEnumerable<Figure> EventsByLevel =>
        Data.Table.Outcomes.SelectMany(outcome => ByLevel(outcome.Name + ", ", Array.ConvertAll(outcome.Events, count => (double)count)));

    private static Figure[] Flow(string prefix, string quantity, Flow<double> flow) =>
        [new(prefix + "total", flow.Total, quantity), new(prefix + "tabulated", flow.Tabulated, quantity), new(prefix + "outside", flow.Outside)];

    private static List<Figure> ReadEstimates(WrittenParquet file)
    {
        string[] keys = ["analysis", "outcome", "group", "measure", "method"];
        var texts = Array.ConvertAll(keys, key => file.Texts(file.IndexOf(key)));
        return
        [
            .. file.Numbers(file.IndexOf("estimate"))
                .Select(
                    (value, row) =>
                        new Figure(
                            string.Join(", ", texts.Select(column => column[row]).OfType<string>()),
                            value,
                            $"{Threshold.Estimates}.{texts[0][row]}"
                        )
                )
                .GroupBy(figure => figure.Name)
                .SelectMany(alike => alike.Select((figure, k) => k == 0 ? figure : figure with { Name = $"{figure.Name} ({Wording.Number(k + 1)})" }))
                .Where(figure => !double.IsNaN(figure.Value)),
        ];
    }

    private IEnumerable<Figure> ByLevel(string prefix, double[] values) =>
        Data.Table.Variables.SelectMany(variable =>
        {
            var sums = new double[variable.Labels.Count];
            for (var row = 0; row < values.Length; row++)
            {
                sums[variable.Codes[row]] += values[row];
            }

            return sums.Select((sum, level) => new Figure($"{prefix}{variable.Name}={variable.Labels[level]}", sum));
        });
}

/// <summary>A figure of one run.</summary>
/// <param name="Name">What it is, distinct within its part of the comparison.</param>
/// <param name="Value">The figure.</param>
/// <param name="Quantity">What a threshold calls it; null when none applies.</param>
internal sealed record Figure(string Name, double Value, string? Quantity = null);
