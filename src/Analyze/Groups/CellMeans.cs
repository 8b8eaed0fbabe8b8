using AtRisk.Aggregate;

namespace AtRisk.Analyze;

/// <summary>The means of a table's cells as a model may read them. None may tell what happened to someone later.</summary>
/// <param name="Table">With those means.</param>
/// <param name="Remarks">Sentences without their full stop.</param>
internal sealed record CellMeans(StratumTable Table, IReadOnlyList<Remark> Remarks)
{
    // Where bands are wide and the dose rises steadily, a slope is then off by about a quarter of its standard error.
    private const double MostPull = 1;

    /// <param name="table">With one outcome's own time.</param>
    /// <param name="events">That outcome's.</param>
    /// <param name="wanted">The columns that the model reads.</param>
    public static CellMeans Of(StratumTable table, long[] events, IEnumerable<string> wanted)
    {
        var used = table.Numbers.Select(column => column.Name).Intersect(wanted).ToList();
        if (table.Ticks is null || used.Count == 0)
        {
            return new(table, []);
        }

        var tooFine = TooFine(table, events);
        var pools = tooFine.Count == 0 ? null : new LevelCombinations([.. table.Variables.Except(tooFine)], table.Rows, evenIfEmpty: false);
        NumberColumn Safe(NumberColumn column) => Pooled(table, FromOriginOnly(table, column), pools);
        var remark =
            $"Each cell holds so few persons that its {Wording.Series(used)} would tell when they left, which biases a slope. "
            + $"So the model takes means over all levels of {Wording.Series([.. tooFine.Select(variable => variable.Name)])} together. "
            + "More breaks make those finer, and method = \"cox\" has exact values";
        var safe = table with { Numbers = [.. table.Numbers.Select(column => used.Contains(column.Name) ? Safe(column) : column)] };
        return new(safe, [.. Remark.Of(pools is null ? null : remark), .. used.SelectMany(name => Ahead(table, safe.FindNumber(name)!))]);
    }

    /// <summary>A remark if the mean or the value of a scale is below 0, and so tells of the future.</summary>
    public static IReadOnlyList<Remark> Ahead(StratumTable table, NumberColumn column) =>
        Remark.Of(
            table.FindVariable(column.Name[..column.Name.LastIndexOf('_')])?.Kind == VariableKind.Scale && column.Values.Any(value => value < 0)
                ? $"{column.Name} is below 0 before its origin, and so tells the model what is still to come. Unless that date was fixed beforehand, "
                    + "leave it empty for those who never reach it, or list the date that stands for never under missing"
                : null
        );

    // Time before an origin that never comes has no mean. Were other time before the origin kept, it would be for what came later.
    private static NumberColumn FromOriginOnly(StratumTable table, NumberColumn column)
    {
        var scale = table.Variables.FirstOrDefault(variable => variable.Kind == VariableKind.Scale && variable.Name + "_mean" == column.Name);
        var neverComes = scale is not null && column.Values.Where((_, row) => table.PersonYears[row] > 0).Any(double.IsNaN);
        bool IsOpenBelow(int row) => double.IsNegativeInfinity(scale!.Bands![scale.Codes[row]].From);
        return neverComes ? column with { Values = [.. column.Values.Select((mean, row) => IsOpenBelow(row) ? double.NaN : mean)] } : column;
    }

    /// <summary>The strata and categories, those with most levels first, without which enough persons share each cell.</summary>
    private static List<Variable> TooFine(StratumTable table, long[] events)
    {
        var groupings = table
            .Variables.Where(variable => variable.Kind is VariableKind.Stratum or VariableKind.Category)
            .OrderByDescending(variable => variable.Labels.Count)
            .ToList();
        var count = 0;
        while (count < groupings.Count && Pull(table, events, new(groupings[count..], table.Rows, evenIfEmpty: false)) > MostPull)
        {
            count++;
        }

        return groupings[..count];
    }

    /// <summary>
    /// An event ends its person's time, and so lowers a rising mean by that person's share of the cell. This is the sum of
    /// those shares over the root of the events, and so grows as the bias of a slope over its standard error does.
    /// </summary>
    private static double Pull(StratumTable table, long[] events, LevelCombinations groups)
    {
        var (times, counts) = (Sums(groups, row => table.PersonYears[row]), Sums(groups, row => events[row]));
        var personsPerYear = (table.Persons ?? double.PositiveInfinity) / times.Sum();
        var shares = counts.Zip(times).Where(group => group.Second > 0).Sum(group => Math.Min(1, group.First / (personsPerYear * group.Second)));
        return shares / Math.Sqrt(counts.Sum());
    }

    private static NumberColumn Pooled(StratumTable table, NumberColumn column, LevelCombinations? pools)
    {
        if (pools is null)
        {
            return column;
        }

        var times = Sums(pools, row => table.PersonYears[row]);
        var sums = Sums(pools, row => table.PersonYears[row] > 0 ? table.PersonYears[row] * column.Values[row] : 0);
        return column with { Values = Array.ConvertAll(pools.OfRow, pool => sums[pool] / times[pool]) };
    }

    private static double[] Sums(LevelCombinations groups, Func<int, double> figure)
    {
        var sums = new double[groups.Count];
        for (var row = 0; row < groups.OfRow.Length; row++)
        {
            sums[groups.OfRow[row]] += figure(row);
        }

        return sums;
    }
}
