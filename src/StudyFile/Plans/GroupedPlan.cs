using AtRisk.Aggregate;
using AtRisk.Ingest;

namespace AtRisk.StudyFile;

/// <summary>The checked <c>[table]</c> section, with the sections beside it: data that come already grouped.</summary>
internal sealed record GroupedPlan(TableSource Source)
{
    /// <summary>Those of <c>table.strata</c>, then those that <c>[strata]</c> puts in bands.</summary>
    public required IReadOnlyList<StratumPlan> Strata { get; init; }

    /// <summary>Null when the table has only counts.</summary>
    public string? PersonYears { get; init; }

    /// <summary>The outcomes that have a column of counts.</summary>
    public required IReadOnlyList<GroupedOutcome> Outcomes { get; init; }

    public CauseRowsPlan? LongForm { get; init; }

    public required IReadOnlyList<CaseListPlan> Cases { get; init; }

    /// <summary>By stratum.</summary>
    public required IReadOnlyDictionary<string, CodeBook> CodeBooks { get; init; }

    /// <summary>By stratum, the values that mean that it is not known.</summary>
    public required IReadOnlyDictionary<string, IReadOnlyList<string>> Unknown { get; init; }

    public CohortShares? Shares { get; init; }

    /// <summary>The outcomes that the study itself names.</summary>
    public IEnumerable<string> Named =>
        [
            .. Outcomes.Select(outcome => outcome.Name),
            .. LongForm?.Causes?.Select(group => group.Name) ?? [],
            .. Cases.Where(list => list.Outcome.Map is null).Select(list => list.Outcome.Name),
        ];

    public IEnumerable<TableSource> Sources =>
        Cases
            .SelectMany(list => new[] { list.Source, list.Outcome.Map?.Source, list.Outcome.Map?.Causes?.Source })
            .Prepend(Source)
            .OfType<TableSource>();

    public TableShape Shape =>
        new(
            [.. Strata.Select(stratum => new VariableShape(stratum.Name, VariableKind.Stratum, stratum.Banding?.Bands))],
            LongForm is { Causes: null } || Cases.Any(list => list.Outcome.Map is not null) ? null : [.. Named],
            [.. Outcomes.Where(outcome => outcome.Expected is not null).Select(outcome => outcome.Name)],
            Numbers: null
        );

    private IEnumerable<TableSource> RecordSources => Cases.Select(list => list.Source).Prepend(Source);

    /// <summary>Whether the stratum table has a column of this name for its own figures.</summary>
    public static bool IsOutputColumn(string name, IEnumerable<string> outcomes) =>
        outcomes
            .SelectMany(outcome => new[] { $"events_{outcome}", $"expected_{outcome}" })
            .Concat(["person_years", "ticks"])
            .Contains(name, StringComparer.OrdinalIgnoreCase);

    /// <param name="definition">The table's.</param>
    /// <param name="outcomes">Its outcomes, which the data may have named.</param>
    /// <param name="reference">The rates, if there are any.</param>
    public void Define(Definition definition, IEnumerable<string> outcomes, ReferencePlan? reference)
    {
        var own = definition.Under("table");
        own.Text("strata", string.Join(", ", Strata.Select(stratum => stratum.Name)));
        own.Text("events", string.Join(", ", outcomes));
        RecordSources.ToList().ForEach(source => source.Define(definition));
        Unknown.Keys.ToList().ForEach(name => own.Flag($"unknown.{name}", true));
        Strata.ToList().ForEach(stratum => stratum.Define(definition, isGrouped: true));
        LongForm?.Causes?.ToList().ForEach(group => own.Set($"causes.{group.Name}", group.Causes));
        Cases.ToList().ForEach(list => list.Outcome.Define(definition, isGrouped: true));
        reference?.Define(definition, isGrouped: true);
        Shares?.Define(definition);
    }

    public IEnumerable<string?> Sentences(TableText text) =>
        [
            $"The data were supplied already grouped{(Strata.Count > 0 ? $", by {text.Words.Series(Strata.Select(stratum => stratum.Name))}" : "")}.",
            .. RecordSources.Select(source => source.Sentence()),
            text.Limits(StratumPlan.Banded(Strata)),
        ];

    /// <summary>What follows the sentence on the reference rates.</summary>
    public string OnExpected(TableText text)
    {
        var supplied = Outcomes.Where(outcome => outcome.Expected is not null).Select(outcome => text.Words.Outcome(outcome.Name)).ToList();
        return (Shares is null ? "" : " Each group's person-time was divided among successive ages and periods in assumed shares.")
            + (supplied.Count == 0 ? "" : $" Those of {Wording.Series(supplied)} were instead supplied with the data.");
    }

    public IEnumerable<string?> Layout() =>
        [
            .. Source.Layout("the table"),
            LongForm is null ? null : "The table had a row for each cause, and each cell's population was counted once.",
            .. CodeBooks.Select(book => CodeBookSettings.Layout(book.Value, "the table", book.Key)),
            Unknown.Count == 0 ? null : $"Events of unknown {Wording.Series([.. Unknown.Keys])} count in crude rates.",
            .. Cases.SelectMany(list => list.Layout()),
        ];

    /// <summary>Notes the faults that lie between this section and <c>[reference]</c>.</summary>
    public void Check(Section section, ReferencePlan? reference)
    {
        if (reference is null)
        {
            if (Shares is not null)
            {
                section.Fail(
                    "cohort_shares",
                    "table.cohort_shares divides person-time among reference rates, and the study has none",
                    "Add a [reference] section."
                );
            }

            return;
        }

        if (PersonYears is null)
        {
            section.Fail("person_years", "[table] has no person_years to apply the reference rates to", "Name its column, or remove [reference].");
        }

        foreach (var outcome in Outcomes.Where(outcome => outcome.Expected is not null && reference.Outcomes?.Contains(outcome.Name) == true))
        {
            section.Fail("expected", $"{outcome.Name} has expected counts both in the table and from [reference]", "Remove one of them.");
        }

        if (Shares is not null && Strata.Any(stratum => stratum.Name == Shares.Age) && reference.Matches.All(match => match.Variable != Shares.Age))
        {
            section.Fail("cohort_shares", $"the reference rates do not vary by {Shares.Age}", "Add it to reference.match.");
        }
    }
}

/// <summary>An outcome of grouped data, with its columns.</summary>
internal sealed record GroupedOutcome(string Name, string Events, string? Expected);

/// <summary>Long form: the column of causes, that of their counts, and each outcome's causes; without those, each cause is an outcome.</summary>
internal sealed record CauseRowsPlan(string Cause, string Count, IReadOnlyList<CauseGroup>? Causes);

/// <summary>A file with a row for each case, which rows are the outcome's, and its column for each stratum.</summary>
internal sealed record CaseListPlan(TableSource Source, OutcomePlan Outcome, IReadOnlyDictionary<string, string> Match)
{
    public IEnumerable<string?> Layout() =>
        [.. Source.Layout(Outcome.Name), .. Outcome.Layout(), $"Cases of {Outcome.Name} were counted from a list into the table's rows."];
}
