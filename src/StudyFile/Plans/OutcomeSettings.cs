using AtRisk.Ingest;

namespace AtRisk.StudyFile;

/// <summary>Reads <c>[outcomes.NAME]</c>.</summary>
internal static class OutcomeSettings
{
    public static OutcomePlan Read(Section section, IReadOnlyDictionary<string, MemoryTable> supplied)
    {
        var hasFile = section.Has("file") || supplied.ContainsKey(section.Path);
        var outcome = new OutcomePlan(section.Name)
        {
            Column = section.Text("column"),
            Values = section.Texts("values"),
            Icd = section.Texts("icd"),
            Map = section.Child("map") is { } map ? ReadMap(section, map, supplied) : null,
            Date = hasFile ? section.RequiredText("date", "event_date") : section.Text("date"),
            File = hasFile ? new(SourceSettings.Read(section, supplied), section.RequiredText("id", "id"), [section.Text("date")]) : null,
            EndsFollowUp = section.Raw("ends_follow_up")?.Value is bool ends ? (ends ? 1 : 0) : section.Integer("ends_follow_up", 1) ?? 0,
        };

        var rules = (outcome.Values.Count > 0 ? 1 : 0) + (outcome.Icd.Count > 0 ? 1 : 0) + (outcome.Map is null ? 0 : 1);
        if (outcome.Column is null && (rules > 0 || outcome.Date is null))
        {
            section.Fail(
                "column",
                $"[{section.Path}] has no column",
                "Give column with values, icd or map for an event at exit, or date for an event at its own date."
            );
        }
        else if (outcome.Column is not null && rules != 1)
        {
            section.Fail("column", $"[{section.Path}] needs exactly one of values, icd and map", "Say which codes are events, such as: values = [1]");
        }

        if (outcome.EndsFollowUp > 0 && (outcome.Date is null || outcome.Map is not null))
        {
            section.Fail(
                "ends_follow_up",
                "only a single outcome with a date of its own can end follow-up",
                "Add date = \"column\", or remove ends_follow_up."
            );
        }

        foreach (var pattern in outcome.Icd.Where(pattern => IcdRange.Parse(pattern) is null))
        {
            section.Fail(
                "icd",
                $"{Wording.Quote(pattern)} is not an ICD code or range",
                "Write codes such as \"162\", \"042\", \"C34.1\" or \"C33-C34\", in quotes, with both ends whole and in ascending order."
            );
        }

        return outcome;
    }

    private static CodeMapPlan ReadMap(Section section, Section map, IReadOnlyDictionary<string, MemoryTable> supplied)
    {
        var revision = section.Text("revision");
        var mapRevision = map.Text("revision");
        if (revision is null != mapRevision is null)
        {
            section.Fail(
                revision is null ? "map" : "revision",
                $"[{section.Path}] names the ICD revision on one side only",
                "Give revision = \"column\" both for the records and inside map."
            );
        }

        var status = section.Child("status");
        var causes = section.Child("causes");
        var groups = section.Child("groups");
        status?.Require("values", "[\"D\"]");
        return new(SourceSettings.Read(map, supplied), map.RequiredText("code", "code"), map.RequiredText("cause", "cause"))
        {
            Revision = revision is null || mapRevision is null ? null : new(revision, mapRevision),
            Unmapped = section.Texts("unmapped") is [var cause, ..] ? cause : null,
            Status = status is null ? null : new(status.RequiredText("column", "status"), status.Texts("values")),
            Causes = causes is null
                ? null
                : new(SourceSettings.Read(causes, supplied), causes.RequiredText("cause", "cause"), causes.Text("name"), causes.Texts("groups")),
            Groups = groups is null ? [] : [.. groups.Keys.Select(name => new CauseGroup(name, groups.Texts(name)))],
        };
    }
}
