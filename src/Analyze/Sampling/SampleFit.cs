namespace AtRisk.Analyze;

/// <summary>Rate ratios from a sample's sets. A column of numbers enters as a slope, and one of labels as a factor against its first level present.</summary>
internal static class SampleFit
{
    private const int MostTerms = 200;

    public static IReadOnlyList<ResultRow> Of(CohortSample sample, IReadOnlyList<string> names, Confidence level)
    {
        var columns = names.Distinct().Select(name => sample.Columns.First(column => column.Name == name)).ToList();
        var terms = columns.SelectMany((column, c) => Terms(sample, column, c)).ToArray();
        if (terms.Length > MostTerms)
        {
            throw new BadStudyException(
                $"--fit makes {Wording.Count(terms.Length, "term")}, and the limit is {Wording.Fixed(MostTerms)}.\nMatch on the variables with many levels instead."
            );
        }

        var caseCohort = sample.Design.Subcohort is not null;
        var fit = ConditionalFit.Fit(
            Informative(sample).Select(set => Covariates(sample, set, columns, terms)),
            terms.Length,
            caseCohort ? sample.Persons : 0
        );
        return
        [
            .. terms.Zip(fit, (term, coefficient) =>
                coefficient.Problem is { } problem
                    ? term.Row.Noting(problem)
                    : term
                        .Row.WithWaldRatio(new(Math.Exp(coefficient.Value), caseCohort ? coefficient.RobustVariance : coefficient.Variance), level)
                        .Noting(caseCohort ? "robust variance" : null)
            ),
        ];
    }

    private static IEnumerable<RiskSet> Informative(CohortSample sample) => sample.Sets.Where(set => set.Controls.Length > 0);

    private static IEnumerable<Term> Terms(CohortSample sample, SampleColumn column, int place)
    {
        var row = new ResultRow(sample.Design.Outcome!, Measures.RateRatio, Methods.SampleFit);
        if (column.Labels is not { } labels)
        {
            return [new(place, null, row with { Term = column.Name, Events = Informative(sample).LongCount(), Notes = ["for each unit"] })];
        }

        var present = new bool[labels.Count];
        var cases = new long[labels.Count];
        foreach (var set in Informative(sample))
        {
            cases[(int)Value(sample, column, set.Case.Record, set.Case.Time)]++;
            foreach (var record in set.Controls.Prepend(set.Case.Record))
            {
                present[(int)Value(sample, column, record, set.Case.Time)] = true;
            }
        }

        var levels = Enumerable.Range(0, labels.Count).Where(k => present[k]).ToList();
        return levels.Count < 2
            ? [new(place, -1, row with { Term = column.Name })]
            : levels
                .Skip(1)
                .Select(k => new Term(
                    place,
                    k,
                    row with
                    {
                        Term = $"{column.Name}={labels[k]}",
                        Events = cases[k],
                        Notes = [$"against {labels[levels[0]]}"],
                    }
                ));
    }

    private static ComparisonSet Covariates(CohortSample sample, RiskSet set, List<SampleColumn> columns, Term[] terms)
    {
        int[] members = [set.Case.Record, .. set.Controls];
        var x = new double[members.Length * terms.Length];
        var values = new double[columns.Count];
        for (var i = 0; i < members.Length; i++)
        {
            for (var c = 0; c < values.Length; c++)
            {
                values[c] = Value(sample, columns[c], members[i], set.Case.Time);
            }

            for (var k = 0; k < terms.Length; k++)
            {
                x[(i * terms.Length) + k] = terms[k].Level is { } level ? (values[terms[k].Column] == level ? 1 : 0) : values[terms[k].Column];
            }
        }

        return new(Array.ConvertAll(members, sample.PersonOf), x);
    }

    private static double Value(CohortSample sample, SampleColumn column, int record, long time)
    {
        var value = column.Value(record, sample.Instant(record, time));
        return (column.Labels is null ? double.IsFinite(value) : value >= 0)
            ? value
            : throw new BadStudyException(
                column.Labels is null
                    ? $"--fit cannot use {column.Name} as a number: for some members its origin has not happened yet.\nFit {column.Name}_band, with a band from -inf."
                    : $"--fit cannot use {column.Name}: some members are beyond its breaks.\nWiden the breaks, or fit the number itself."
            );
    }

    private sealed record Term(int Column, int? Level, ResultRow Row);
}
