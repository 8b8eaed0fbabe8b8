using AtRisk.Aggregate;

namespace AtRisk.Analyze;

/// <summary>Rates of events that can recur, with a check for their clustering in a few subjects.</summary>
/// <param name="Scope">What it looks at.</param>
/// <param name="Options">What it reports.</param>
/// <param name="Subject">The variable that tells subjects apart. Without one, each row of grouped data is a subject.</param>
internal sealed record RecurrentAnalysis(Scope Scope, Reporting Options, string? Subject) : IAnalysis
{
    public static IAnalysis Read(AnalysisKeys keys) =>
        new RecurrentAnalysis(
            ScopeKeys.Read(keys, Compared.Never),
            new() { Level = keys.Confidence(), Per = keys.Per(AnalysisKeys.RatesPer) },
            ScopeKeys.One(keys.Section, "subject", keys.Variables("subject"))
        );

    public AnalysisResult Run(AnalysisInput input)
    {
        var table = input.Data.Table;
        var layout = new Layout(table, Scope);
        layout.RequirePersonTime("recurrent");
        var subjectOf =
            Subject is not null ? table.FindVariable(Subject)!.Codes
            : table.Ticks is null ? [.. Enumerable.Range(0, table.Rows)]
            : null;

        var unknown = Subject is null ? -1 : table.FindVariable(Subject)!.Labels.ToList().IndexOf(Variable.MissingLabel);
        if (unknown >= 0 && subjectOf!.Contains(unknown))
        {
            layout.Warn($"Follow-up with no value of {Subject} counts in the rates, but not in the dispersion: it may be of one subject or of many.");
        }

        var rowsOfSubject = Enumerable
            .Range(0, subjectOf is null ? 0 : table.Rows)
            .Where(row => subjectOf![row] != unknown)
            .GroupBy(row => (Group: layout.By.OfRow[row], Subject: subjectOf![row]))
            .ToList();
        var rows = new List<ResultRow>();
        foreach (var outcome in layout.Outcomes)
        {
            input.Cancellation.ThrowIfCancellationRequested();
            var own = layout.For(outcome);
            var subjects = rowsOfSubject
                .Select(cells => (cells.Key.Group, Rows: cells, Time: cells.Sum(row => own.Table.PersonYears[row])))
                .Where(subject => subject.Time > 0)
                .ToLookup(subject => subject.Group);
            var events = own.Sum(outcome.Events);
            for (var group = 0; group < own.By.Count; group++)
            {
                var row = own.Compare(outcome.Name, group, events).Whole;
                rows.Add(CountFigures.Rate(row, Options).First() with { Method = Methods.RecurrentRate });
                rows.AddRange(
                    subjectOf is null
                        ?
                        [
                            row.As(Measures.Dispersion, Methods.Dispersion)
                                .Noting("needs each person's events: add the id to cohort.strata, and name it in subject"),
                        ]
                        : CountFigures.Dispersion(
                            row,
                            [.. subjects[group].Select(s => (double)s.Rows.Sum(r => outcome.Events[r]))],
                            [.. subjects[group].Select(s => s.Time)],
                            Options
                        )
                );
            }
        }

        var units = Subject is null ? "rows of the table, each taken as one subject," : $"levels of {Scope.Words.Variable(Subject)}";
        var methods =
            "A person's events all count, except where the outcome's own rules end or suspend their time at risk."
            + $" Rates are per {Options.PerTime}, with {Options.LimitsInWords()} for a Poisson count."
            + (
                subjectOf is null
                    ? ""
                    : $" Clustering is tested by Pearson's chi-square over the {units}"
                        + " that have person-time, and a second rate has its variance multiplied by any excess dispersion."
            );
        return layout.Result("Rates of recurrent events" + Scope.ByWords, methods, rows, Options);
    }
}
