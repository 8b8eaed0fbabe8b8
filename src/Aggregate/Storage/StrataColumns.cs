namespace AtRisk.Aggregate;

/// <summary>The columns of <c>strata.csv</c> and <c>strata.parquet</c>.</summary>
internal static class StrataColumns
{
    /// <summary>The axes, person-years, events, expected counts, own person-years, numbers and own means, in that order.</summary>
    /// <param name="table">The table.</param>
    /// <param name="withTicks">Ends with the exact person-time, if the table has it.</param>
    public static IReadOnlyList<FlatColumn> Of(StratumTable table, bool withTicks = false)
    {
        var columns = new List<FlatColumn>();
        foreach (var variable in table.Variables)
        {
            columns.Add(new FlatColumn.Text(variable.Name, variable.Labels, variable.Codes));
            if (variable.Bands is { } bands)
            {
                columns.Add(new FlatColumn.Numbers(variable.Name + "_from", [.. bands.Select(band => band.From)], variable.Codes));
                columns.Add(new FlatColumn.Numbers(variable.Name + "_to", [.. bands.Select(band => band.To)], variable.Codes));
            }
        }

        var firstMeasure = columns.Count;
        columns.Add(
            new FlatColumn.Numbers("person_years", table.HasPersonTime ? table.PersonYears : Array.ConvertAll(table.PersonYears, _ => double.NaN))
        );
        columns.AddRange(table.Outcomes.Select(outcome => new FlatColumn.Counts("events_" + outcome.Name, outcome.Events)));
        columns.AddRange(
            table
                .Outcomes.Where(outcome => outcome.Expected is not null)
                .Select(outcome => new FlatColumn.Numbers("expected_" + outcome.Name, outcome.Expected!))
        );
        var owners = table.Outcomes.Where(outcome => outcome.Own is not null).ToList();
        columns.AddRange(owners.Select(outcome => new FlatColumn.Numbers("person_years_" + outcome.Name, outcome.Own!.PersonYears)));
        var endOfMeasures = columns.Count;
        columns.AddRange(table.Numbers.Select(column => new FlatColumn.Numbers(column.Name, column.Values)));
        columns.AddRange(
            owners.SelectMany(outcome => outcome.Own!.Numbers.Select(mean => new FlatColumn.Numbers($"{mean.Name}_{outcome.Name}", mean.Values)))
        );
        if (withTicks && table.Ticks is { } ticks)
        {
            columns.Add(new FlatColumn.Counts("ticks", ticks));
            columns.AddRange(owners.Select(outcome => new FlatColumn.Counts("ticks_" + outcome.Name, outcome.Own!.Ticks)));
        }

        MakeNamesDistinct(columns, firstMeasure, endOfMeasures);
        return columns;
    }

    // A user's column may be called person_years or age_from too. The measures keep their promised names, and the other gets _2.
    private static void MakeNamesDistinct(List<FlatColumn> columns, int firstMeasure, int endOfMeasures)
    {
        var taken = columns[firstMeasure..endOfMeasures].Select(column => column.Name).ToHashSet();
        for (var k = 0; k < columns.Count; k++)
        {
            if (k >= firstMeasure && k < endOfMeasures)
            {
                continue;
            }

            var name = columns[k].Name;
            for (var copy = 2; !taken.Add(columns[k].Name); copy++)
            {
                columns[k] = columns[k] with { Name = $"{name}_{Wording.Number(copy)}" };
            }
        }
    }
}
