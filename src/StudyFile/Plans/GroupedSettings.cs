using AtRisk.Ingest;

namespace AtRisk.StudyFile;

/// <summary>Reads <c>[table]</c>, and <c>[strata]</c> and <c>[outcomes]</c> beside it.</summary>
internal static class GroupedSettings
{
    public static GroupedPlan Read(Section study, IReadOnlyDictionary<string, MemoryTable> supplied)
    {
        var section = study.Child("table")!;
        var source = SourceSettings.Read(section, supplied);
        List<StratumPlan> strata =
        [
            .. section.Texts("strata").Select(column => new StratumPlan(column, column)),
            .. study
                .Children("strata")
                .Select(banded => new StratumPlan(banded.Name, banded.RequiredText("column", "age"), BandingSettings.Read(banded))),
        ];
        var names = strata.ConvertAll(stratum => stratum.Name);
        var plan = new GroupedPlan(source)
        {
            Strata = strata,
            PersonYears = section.Text("person_years"),
            Outcomes = ReadColumns(section),
            LongForm = ReadLongForm(section),
            Cases = [.. study.Children("outcomes").Select(outcome => ReadCases(outcome, names, supplied))],
            CodeBooks = CodeBookSettings.ReadAll(section, names),
            Unknown = ByStratum(section.Child("unknown"), names, (unknown, name) => unknown.Texts(name)),
            Shares = section.Child("cohort_shares") is { } shares ? CohortShares.Read(shares, names) : null,
        };
        CheckNames(section, plan, names);
        return plan;
    }

    private static void CheckNames(Section section, GroupedPlan plan, List<string> strata)
    {
        if (plan is { Outcomes: [], LongForm: null, Cases: [] })
        {
            section.Fail(
                "events",
                "[table] does not say which column holds each outcome's events",
                "Give such as: events = { death = \"deaths\" }. For a row for each cause, give cause and count; for a list of cases, [outcomes.NAME] with file and match."
            );
        }

        foreach (var (key, names) in new[] { ("strata", strata), ("events", [.. plan.Named]) })
        {
            foreach (var name in names.Where((name, k) => names.Take(k).Contains(name, StringComparer.OrdinalIgnoreCase)))
            {
                section.Fail(key, $"table.{key} lists {Wording.Quote(name)} twice, or another section has it too", "Give each its own name, once.");
            }
        }

        foreach (var name in strata.Where(name => GroupedPlan.IsOutputColumn(name, plan.Named)))
        {
            section.Fail(
                "strata",
                $"a stratum cannot be called {Wording.Quote(name)}, which is a column of the output",
                "Rename the column in the file."
            );
        }
    }

    private static List<GroupedOutcome> ReadColumns(Section section)
    {
        if (section.Raw("events")?.Value is not SettingTable { Count: > 0 })
        {
            foreach (var key in ((string[])["events", "expected"]).Where(section.Has).Take(1))
            {
                section.Fail(key, "[table] does not say which column holds each outcome's events", "Give such as: events = { death = \"deaths\" }");
                section.Has("expected");
            }

            return [];
        }

        var events = section.Child("events")!;
        var expected = section.Child("expected");
        return [.. events.Keys.Select(name => new GroupedOutcome(name, events.Text(name) ?? "", expected?.Text(name)))];
    }

    private static CauseRowsPlan? ReadLongForm(Section section)
    {
        if (!(section.Has("cause") | section.Has("count") | section.Has("causes")))
        {
            return null;
        }

        if (section.Has("events"))
        {
            section.Fail(
                "events",
                "table.events cannot be used with table.cause",
                "Name one column with count, and each outcome's causes with causes."
            );
        }

        var causes = section.Child("causes");
        foreach (var name in causes?.Keys.Where(name => causes.Items(name).Count == 0) ?? [])
        {
            causes!.Fail(name, $"{causes.KeyPath(name)} is an empty list", "List at least one cause.");
        }

        return new(
            section.RequiredText("cause", "site"),
            section.RequiredText("count", "cases"),
            causes?.Keys.Select(name => new CauseGroup(name, causes.Texts(name))).ToList()
        );
    }

    private static CaseListPlan ReadCases(Section section, List<string> strata, IReadOnlyDictionary<string, MemoryTable> supplied)
    {
        if (strata.Count > 0)
        {
            section.Require("match", $"{{ {strata[0]} = \"column\" }}");
        }

        return new(
            SourceSettings.Read(section, supplied),
            OutcomeSettings.ReadCodes(section, supplied, needsColumn: false),
            ByStratum(section.Child("match"), strata, (match, name) => match.Text(name) ?? "")
        );
    }

    private static Dictionary<string, T> ByStratum<T>(Section? section, List<string> strata, Func<Section, string, T> read)
    {
        foreach (var name in section?.Keys.Except(strata) ?? [])
        {
            section!.Fail(name, $"the table has no stratum {Wording.Quote(name)}", $"It has {(strata.Count > 0 ? Wording.List(strata) : "none")}.");
        }

        return section?.Keys.ToDictionary(name => name, name => read(section, name)) ?? [];
    }
}
