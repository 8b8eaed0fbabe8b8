using AtRisk.Aggregate;
using AtRisk.Ingest;
using AtRisk.StudyFile;

namespace AtRisk.Cohort;

/// <summary>Reads grouped data as a stratum table, a row for a row.</summary>
internal sealed class GroupedTable
{
    // Doubles hold whole numbers exactly well past this, and any file's sum of them fits a long.
    private const double LargestCount = 1e12;

    private readonly GroupedPlan plan;
    private readonly List<ColumnRequest> requests;
    private readonly WholeTable table;
    private readonly List<NumberColumn> numbers = [];
    private readonly List<string> readings = [];
    private readonly List<string> warnings = [];

    private GroupedTable(GroupedPlan plan)
    {
        this.plan = plan;
        requests = [.. plan.Strata.Select(name => new ColumnRequest(name, ColumnKind.Level, "table.strata"))];
        var figures = plan
            .Outcomes.SelectMany(outcome =>
                new[] { (Column: outcome.Events, Key: $"events.{outcome.Name}"), (Column: outcome.Expected, Key: $"expected.{outcome.Name}") }
            )
            .Prepend((Column: plan.PersonYears, Key: "person_years"));
        requests.AddRange(
            figures
                .Where(figure => figure.Column is not null)
                .Select(figure => new ColumnRequest(figure.Column!, ColumnKind.Number, $"table.{figure.Key}"))
        );

        using var opened = Table.Open(plan.Source, [.. requests.Select(request => request.Name)]);
        table = WholeTable.Read(opened, requests);
        if (Rows == 0)
        {
            throw new BadDataException($"{Wording.List(opened.Files, 3)} has no rows.\nCheck table.file.");
        }

        var taken = requests.SelectMany(request => Header.Positions(opened.Columns, request.Name)).ToHashSet();
        var others = opened.Columns.Where((column, k) => !taken.Contains(k) && column.Length > 0 && !GroupedPlan.IsOutputColumn(column, plan.Outcomes));
        foreach (var column in others.Except(requests.Select(request => request.Name), StringComparer.OrdinalIgnoreCase))
        {
            TryAsNumbers(opened, column);
        }
    }

    private int Rows => table.Rows.Count;

    public static MadeTable Read(GroupedPlan plan, ReferencePlan? reference, Action<DataCheck>? tell = null) =>
        new GroupedTable(plan).Tabulate(reference, tell);

    private MadeTable Tabulate(ReferencePlan? reference, Action<DataCheck>? tell)
    {
        var personYears = plan.PersonYears is null ? new double[Rows] : Figures("person_years", "person-time");
        List<Variable> variables = [.. plan.Strata.Select(Factor)];
        List<OutcomeCounts> outcomes = [.. plan.Outcomes.Select(outcome => Counts(outcome, personYears))];
        List<InputFile> inputs = [.. table.Summary.Inputs];
        List<(string, string)> definition =
        [
            ("table.strata", string.Join(", ", plan.Strata)),
            ("table.events", string.Join(", ", plan.Outcomes.Select(outcome => outcome.Name))),
        ];
        if (reference is not null)
        {
            var rates = new GroupedRates(reference, variables, plan.Shares);
            var expected = rates.Expected(personYears, table.Where);
            outcomes = outcomes.ConvertAll(outcome => outcome with { Expected = expected.GetValueOrDefault(outcome.Name) ?? outcome.Expected });
            inputs.AddRange(rates.Summary.Inputs.Except(inputs).ToList());
            readings.AddRange(rates.Summary.Readings);
            warnings.AddRange([.. rates.Summary.Warnings, .. rates.Warnings]);
            warnings.AddRange(ReferenceRates.DoubtAbout(outcomes) is { } doubt ? [doubt] : []);
            definition.AddRange(rates.Definition);
        }

        WarnOfTotals(variables);
        var total = personYears.Sum();
        var data = new Tabulation
        {
            Table = new()
            {
                Variables = variables,
                PersonYears = personYears,
                Outcomes = outcomes,
                Numbers = numbers,
                HasPersonTime = plan.PersonYears is not null,
            },
            Ledger = new()
            {
                Read = Rows,
                Used = Rows,
                PersonYears = new(total, total, 0),
                Events = [.. outcomes.Select(outcome => (outcome.Name, new Flow<long>(outcome.Events.Sum(), outcome.Events.Sum(), 0)))],
            },
            Definition = definition,
            Warnings = [.. table.Summary.Warnings, .. warnings],
        };
        tell?.Invoke(new([.. table.Summary.Readings, .. readings], data.Warnings));
        return new(data, inputs);
    }

    private void TryAsNumbers(Table opened, string column)
    {
        try
        {
            var values = WholeTable.Read(opened, [new(column, ColumnKind.Number, "table.file")]).Rows.Numbers(0)[..Rows];
            if (!values.All(double.IsNaN))
            {
                numbers.Add(new(column, values));
                readings.Add($"{column}: numbers");
            }
        }
        catch (BadDataException problem)
        {
            // The study may never use the column; an analysis that names it will say that the table lacks it.
            readings.Add($"{column}: not used, being neither in table.strata nor numbers ({problem.Message.Split('\n')[0].TrimEnd('.')})");
        }
    }

    private Variable Factor(string name, int column)
    {
        var codes = table.Rows.Ints(column)[..Rows];
        string LabelOf(int code) => code == Levels.Missing ? Variable.MissingLabel : requests[column].Levels!.Label(code);
        var used = codes.Distinct().ToDictionary(code => code, LabelOf);
        var labels = LevelOrder.OfGrouped([.. used.Values.Distinct()]);
        var rank = labels.Index().ToDictionary(level => level.Item, level => level.Index);
        return new(name, VariableKind.Stratum, labels, null, Array.ConvertAll(codes, code => rank[used[code]]));
    }

    private OutcomeCounts Counts(GroupedOutcome outcome, double[] personYears)
    {
        var events = Figures($"events.{outcome.Name}", "count");
        var column = Column($"events.{outcome.Name}");
        for (var row = 0; row < Rows; row++)
        {
            if (!double.IsInteger(events[row]) || events[row] > LargestCount)
            {
                throw table.Error(
                    row,
                    column,
                    $"{Wording.Number(events[row])} is not a count of events",
                    "Give whole numbers, or name another column in table.events."
                );
            }

            if (events[row] > 0 && plan.PersonYears is not null && personYears[row] == 0)
            {
                throw table.Error(
                    row,
                    column,
                    $"{Wording.Count((long)events[row], "event")} in no person-time",
                    "Correct the row, or add it to a neighbouring one."
                );
            }
        }

        return new(
            outcome.Name,
            Array.ConvertAll(events, count => (long)count),
            outcome.Expected is null ? null : Figures($"expected.{outcome.Name}", "expected count")
        );
    }

    private int Column(string key) => requests.FindIndex(request => request.Setting == $"table.{key}");

    private double[] Figures(string key, string noun)
    {
        var column = Column(key);
        var values = table.Rows.Numbers(column)[..Rows];
        if (Array.FindIndex(values, value => !(value >= 0)) is >= 0 and var row)
        {
            throw double.IsNaN(values[row])
                ? table.Error(row, column, $"the {noun} is missing", "Fill it in. A figure that is unknown or suppressed is not 0.")
                : table.Error(row, column, $"the {noun} {Wording.Number(values[row])} is negative", "Correct the row.");
        }

        return values;
    }

    private void WarnOfTotals(List<Variable> variables)
    {
        foreach (var variable in variables.Where(variable => variable.Labels.Count > 1))
        {
            var total = variable.Labels.FirstOrDefault(label => label.ToUpperInvariant() is "TOTAL" or "ALL" or "ALL AGES" or "BOTH" or "BOTH SEXES");
            if (total is not null)
            {
                warnings.Add(
                    $"{variable.Name} has a level {Wording.Quote(total)}. If its rows are sums of the others, remove them: they are counted as further groups."
                );
            }
        }
    }
}
