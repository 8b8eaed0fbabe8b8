using AtRisk.Ingest;

namespace AtRisk.StudyFile;

/// <summary>Reads <c>database</c> and <c>query</c>.</summary>
internal static class DatabaseSettings
{
    /// <summary>Sections with the same query share it, and it is run once.</summary>
    public static Query? Read(Section section)
    {
        if (!section.Has("database") && !section.Has("query"))
        {
            return null;
        }

        section.Require("database", "\"postgresql://user@host/name\"");
        if (section.Has("file"))
        {
            section.Fail("file", $"[{section.Path}] has both a file and a database", "Remove one of them.");
        }

        var database = Address(section);
        var text = section.RequiredText("query", "select * from persons") is "" ? "" : section.Raw("query")!.Verbatim!;
        if (section.Queries.Find(query => query.Database == database && query.Text == text) is not { } known)
        {
            section.Queries.Add(known = new(section.KeyPath("query"), database, text, section.Queries));
        }

        return known;
    }

    private static DatabaseSetting Address(Section section)
    {
        var value = section.Raw("database")?.Value;
        if (value is SettingTable)
        {
            return new(section.Child("database")!.RequiredText("env", "REGISTER_DATABASE"), IsVariable: true);
        }

        // What is resolved goes into every output, so it is the address without its password.
        var text = section.Raw("database")?.Verbatim ?? "";
        var database = Database.Parse(text);
        section.Conceal("database", database?.Name ?? "");
        if (value is not null && database is null)
        {
            section.Fail(
                "database",
                $"{section.KeyPath("database")} is no address of a database",
                Database.Help + " Write signs such as @ in a password as %40."
            );
        }

        return new(text, IsVariable: false);
    }
}
