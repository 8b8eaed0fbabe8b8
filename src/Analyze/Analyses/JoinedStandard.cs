using AtRisk.Aggregate;

namespace AtRisk.Analyze;

/// <summary>A standard summed into the strata of a study, by key. A variable that the standard lacks shares each weight equally among its levels.</summary>
internal sealed class JoinedStandard
{
    private const double Rounding = 1e-12;

    private readonly Standard standard;
    private readonly List<int>[] rowsOfStratum;
    private readonly int sharers;

    public JoinedStandard(Standard standard, StratumTable table, Scope scope)
    {
        this.standard = standard;
        var matches = standard.Keys.Select(key => new KeyMatch(standard.Name, key, table.FindVariable(key.Variable)!)).ToList();
        if (matches.Select(match => match.Fault).FirstOrDefault(fault => fault is not null) is var (reason, remedy))
        {
            throw scope.Fault(reason, Wording.Printable(remedy));
        }

        var variables = table.Variables.Select(variable => matches.Find(match => match.Variable.Name == variable.Name)?.Variable ?? variable);
        var layout = new Layout(table with { Variables = [.. variables] }, scope, everyStratum: true);
        Layout = layout;
        var strata = layout.Strata;
        var positions = standard.Keys.Select(key => scope.Strata.ToList().IndexOf(key.Variable)).ToList();
        var rows = Enumerable
            .Range(0, standard.Sizes.Count)
            .ToLookup(row => string.Join(',', matches.Select((match, k) => match.Level(standard.Keys[k].Labels[row]))));
        var shared = Enumerable.Range(0, strata.Variables.Count).Except(positions).ToList();
        bool Unknown(int j) => shared.Any(v => strata.Variables[v].Labels[strata.Code(j, v)] == Variable.MissingLabel);
        rowsOfStratum =
        [
            .. Enumerable
                .Range(0, strata.Count)
                .Select(j => Unknown(j) ? [] : rows[string.Join(',', positions.Select(v => strata.Code(j, v)))].ToList()),
        ];
        sharers = shared.Aggregate(1, (count, v) => count * strata.Variables[v].Labels.Count(label => label != Variable.MissingLabel));
        Sizes = Sum(standard.Sizes);
        CheckComplete(layout);

        var covered = Sizes.Sum() / standard.Sizes.Sum();
        Remarks =
        [
            .. matches.SelectMany(match => match.Warnings),
            .. shared.Select(v =>
                $"{standard.Name} has no {strata.Variables[v].Name}, so each of its weights is shared equally among the levels of {strata.Variables[v].Name}."
            ),
            .. covered > 1 - Rounding
                ? (string[])[]
                :
                [
                    $"The study's strata hold {Wording.Fixed(100 * covered, covered > 0.999 ? 3 : 1)}% of {standard.Name}. Its weights there were renormalised to add up to 1, so the rates are truncated and apply to those strata alone.",
                ],
        ];
        foreach (var remark in Remarks)
        {
            layout.Warn(remark);
        }

        Remarks = [.. matches.Select(match => match.Remark).OfType<string>(), .. Remarks];
    }

    /// <summary>The table in strata that are no finer than the standard's.</summary>
    public Layout Layout { get; }

    /// <summary>By stratum of the study.</summary>
    public double[] Sizes { get; }

    /// <summary>Sentences on what the join had to assume.</summary>
    public IReadOnlyList<string> Remarks { get; }

    /// <summary>By stratum of the study; null when the standard has no rates for the outcome.</summary>
    public double[]? Events(string outcome) => standard.Events.TryGetValue(outcome, out var events) ? Sum(events) : null;

    private double[] Sum(IReadOnlyList<double> column) =>
        [.. rowsOfStratum.Select(rows => rows.Count == 0 ? 0 : rows.Sum(row => column[row]) / sharers)];

    private void CheckComplete(Layout layout)
    {
        var times = layout.ByStratum(layout.Times);
        if (Enumerable.Range(0, times.Length).Where(j => times[j] > 0 && rowsOfStratum[j].Count == 0).ToList() is [var first, ..])
        {
            throw layout.Scope.Fault(
                $"{standard.Name} has no weight for {layout.Strata.Name(first)}, which has person-time",
                "Use a standard with a row for it (a weight of 0 leaves it out), label both alike, or use standard = \"internal\"."
            );
        }

        if (times.Sum() > 0 && Sizes.Sum() == 0)
        {
            throw layout.Scope.Fault($"{standard.Name} gives no weight to any stratum of the study", "Check its weights.");
        }
    }
}
