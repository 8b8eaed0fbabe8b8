using AtRisk.Lexis;

namespace AtRisk.Pipeline;

/// <summary>Drafts <c>[table]</c> from a file of grouped data.</summary>
internal sealed class GroupedDraft
{
    private readonly SampledFile file;
    private readonly SampledColumn? personYears;
    private readonly List<(string Name, SampledColumn Events, SampledColumn? Expected)> outcomes = [];

    private readonly CaseListDraft? cases;
    private readonly SampledColumn? cause;

    public GroupedDraft(SampledFile file, DraftText draft, CaseListDraft? cases)
    {
        this.file = file;
        this.cases = cases;
        personYears = file.Take(UsualNames.PersonYears, column => column.IsNumeric && !column.HoldsYears);
        List<SampledColumn> expected = [.. file.Free.Where(column => column.IsNumeric && column.IsNamed(UsualNames.Expected))];
        List<SampledColumn> events = [.. file.Free.Except(expected).Where(IsCount)];
        foreach (var column in events)
        {
            var own = string.Join(' ', UsualNames.Words(column.Name).Except(UsualNames.Events));
            var partner = expected is [var only]
                ? only
                : expected.Find(other => string.Join(' ', UsualNames.Words(other.Name).Except(UsualNames.Expected)) == own);
            outcomes.Add(
                (
                    draft.NewName(own.Length > 0 ? own : column.Key),
                    file.Take(column)!,
                    events.Count == 1 || expected.Count > 1 ? file.Take(partner) : null
                )
            );
        }

        // The bounds and means that atrisk writes beside a band are not factors of their own.
        Strata =
        [
            .. file.Free.Where(column =>
                column.Values.Count > 0
                && !column.IsNamed(["from", "to", "mean", "score", "mid", "rate"])
                && (!column.IsNumeric || IsFactor(column))
                && file.Download.LabelColumn(column.Name) == column.Name
                && column.Name[0] != '%'
            ),
        ];
        Strata.ForEach(column => file.Take(column));
        cause = outcomes is [{ Expected: null }] ? Strata.Find(RepeatsPopulation) : null;
        Strata.RemoveAll(column => column == cause);
    }

    public List<SampledColumn> Strata { get; }

    public IReadOnlyList<string> Outcomes => cases is not null ? [cases.Name] : cause is not null ? [] : outcomes.ConvertAll(outcome => outcome.Name);

    public IReadOnlyList<string> WithExpected => [.. outcomes.Where(outcome => outcome.Expected is not null).Select(outcome => outcome.Name)];

    public bool HasPersonTime => personYears is not null;

    /// <summary>Whether a file has counts of events, with person-time or expected counts.</summary>
    public static bool CouldBe(SampledFile file) =>
        file.Columns.Any(IsCount)
        && file.Find([.. UsualNames.PersonYears, .. UsualNames.Expected], column => column.IsNumeric && !column.HoldsYears) is not null;

    public RatedStudy ForRates() =>
        new(
            file,
            Strata.Find(column => column.IsNamed(UsualNames.Age))?.Name,
            Strata.Find(column => column.IsNamed(UsualNames.Period))?.Name,
            Outcomes,
            Outcomes is [var one] ? one : null
        );

    public void Write(DraftText draft)
    {
        draft.Section("table");
        draft.File(file, hasTimes: false);
        draft.Guess("strata", DraftText.List(Strata.Select(column => column.Name)), "factors; any other numeric column can be a term of a model");
        if (personYears is not null && DoubtAbout(personYears) is { } doubt)
        {
            draft.Demand("person_years", doubt);
        }
        else if (personYears is not null)
        {
            draft.Guess("person_years", personYears);
        }

        if (Strata.Find(column => column.IsNamed(UsualNames.Age) && BandLabels.LookNumbered(column.Values)) is { } age)
        {
            draft.Demand($"codes.{DraftText.Key(age.Name)}", RatesDraft.NumberedAges);
        }

        if (cases is not null)
        {
            cases.Write(draft, Strata);
            return;
        }

        if (cause is not null)
        {
            draft.Guess("cause", cause, "the population is repeated for each; every one is an outcome");
            draft.Guess("count", outcomes[0].Events);
            return;
        }

        draft.Guess(
            "events",
            DraftText.Table(outcomes.Select(outcome => (outcome.Name, DraftText.Quote(outcome.Events.Name)))),
            "outcome = the file's column"
        );
        if (WithExpected.Count > 0)
        {
            draft.Guess(
                "expected",
                DraftText.Table(
                    outcomes.Where(outcome => outcome.Expected is not null).Select(outcome => (outcome.Name, DraftText.Quote(outcome.Expected!.Name)))
                )
            );
        }
    }

    private string? DoubtAbout(SampledColumn years)
    {
        var rank = years.Rank(UsualNames.PersonYears);
        var other = file.Columns.FirstOrDefault(column =>
            column != years && column is { IsNumeric: true, HoldsYears: false } && column.Rank(UsualNames.PersonYears) == rank
        );
        return years.IsNamed(["1000", "1000s", "thousands", "thousand", "100k", "100000", "millions"])
                ? $"{years.Name} seems not to be in single person-years; give a column that is"
            : other?.IsNamed(UsualNames.Rate) == false
                ? $"{years.Name} and {other.Name} may each go with their own events; give one and only its events, or make rows of them with stack"
            : null;
    }

    // As a stratum, such a column would count the population once for each of its levels.
    private bool RepeatsPopulation(SampledColumn column) =>
        personYears is { Values.Count: > 1 }
        && column.Values.Count > 1
        && (column.IsNamed(UsualNames.Site) || !(column.IsNumeric || column.IsNamed([.. UsualNames.Age, .. UsualNames.Period, .. UsualNames.Sex])))
        && Enumerable
            .Range(0, personYears.ByRow.Length)
            .GroupBy(row => string.Join('\n', Strata.Where(other => other != column).Select(other => other.Texts[row])))
            .ToList()
            is var cells
        && cells.Count < personYears.ByRow.Length
        && cells.TrueForAll(cell => cell.DistinctBy(row => personYears.ByRow[row]).Count() == 1);

    private static bool IsCount(SampledColumn column) =>
        column.IsNumeric && column.IsNamed(UsualNames.Events) && column.Numbers.All(double.IsInteger);

    private static bool IsFactor(SampledColumn column) =>
        column.IsNamed([.. UsualNames.Age, .. UsualNames.Period]) || (column.IsCategory && column.Numbers.All(double.IsInteger));
}
