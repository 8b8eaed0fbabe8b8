using AtRisk.Aggregate;
using AtRisk.Ingest;

namespace AtRisk.StudyFile;

/// <summary>The checked <c>[table]</c> section: data that come already grouped.</summary>
internal sealed record GroupedPlan(TableSource Source, TableShape Shape)
{
    public required IReadOnlyList<string> Strata { get; init; }

    /// <summary>Null when the table has only counts.</summary>
    public string? PersonYears { get; init; }

    public required IReadOnlyList<GroupedOutcome> Outcomes { get; init; }

    public CohortShares? Shares { get; init; }

    public static GroupedPlan Read(Section section, IReadOnlyDictionary<string, MemoryTable> supplied)
    {
        var source = SourceSettings.Read(section, supplied);
        var strata = section.Texts("strata");
        var personYears = section.Text("person_years");
        var outcomes = ReadOutcomes(section);
        foreach (var name in strata.Where((name, k) => strata.Take(k).Contains(name, StringComparer.OrdinalIgnoreCase)))
        {
            section.Fail("strata", $"table.strata lists {Wording.Quote(name)} twice", "List each column once.");
        }

        foreach (var name in strata.Where(name => IsOutputColumn(name, outcomes)))
        {
            section.Fail(
                "strata",
                $"a stratum cannot be called {Wording.Quote(name)}, which is a column of the output",
                "Rename the column in the file."
            );
        }

        var shape = new TableShape(
            [.. strata.Select(name => new VariableShape(name, VariableKind.Stratum, null))],
            [.. outcomes.Select(outcome => outcome.Name)],
            [.. outcomes.Where(outcome => outcome.Expected is not null).Select(outcome => outcome.Name)],
            Numbers: null
        );
        return new(source, shape)
        {
            Strata = strata,
            PersonYears = personYears,
            Outcomes = outcomes,
            Shares = section.Child("cohort_shares") is { } shares ? CohortShares.Read(shares, strata) : null,
        };
    }

    /// <summary>Whether the stratum table has a column of this name for its own figures.</summary>
    public static bool IsOutputColumn(string name, IReadOnlyList<GroupedOutcome> outcomes) =>
        outcomes
            .SelectMany(outcome => new[] { $"events_{outcome.Name}", $"expected_{outcome.Name}" })
            .Concat(["person_years", "ticks"])
            .Contains(name, StringComparer.OrdinalIgnoreCase);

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

        if (Shares is not null && Strata.Contains(Shares.Age) && reference.Matches.All(match => match.Variable != Shares.Age))
        {
            section.Fail("cohort_shares", $"the reference rates do not vary by {Shares.Age}", "Add it to reference.match.");
        }
    }

    private static List<GroupedOutcome> ReadOutcomes(Section section)
    {
        if (section.Raw("events")?.Value is not SettingTable { Count: > 0 })
        {
            section.Has("expected");
            section.Fail("events", "[table] does not say which column holds each outcome's events", "Give such as: events = { death = \"deaths\" }");
            return [];
        }

        var events = section.Child("events")!;
        var expected = section.Child("expected");
        return [.. events.Keys.Select(name => new GroupedOutcome(name, events.Text(name) ?? "", expected?.Text(name)))];
    }
}

/// <summary>An outcome of grouped data, with its columns.</summary>
internal sealed record GroupedOutcome(string Name, string Events, string? Expected);
