using AtRisk.StudyFile;

namespace AtRisk.Pipeline;

/// <summary>The tables that <c>init</c> and <c>convert</c> are given.</summary>
internal static class NamedTables
{
    /// <summary>One for each file and each query.</summary>
    /// <param name="paths">The files.</param>
    /// <param name="database">An address, or the name of an environment variable that holds one.</param>
    /// <param name="queries">To ask of it.</param>
    /// <param name="settings">Format keys for them all, as KEY=VALUE.</param>
    public static List<LoneTable> Of(IEnumerable<string> paths, string? database, IReadOnlyList<string> queries, IEnumerable<string> settings)
    {
        if (database is null != (queries.Count == 0))
        {
            throw new BadStudyException(
                "--database and --query need each other.\nGive both, such as: --database postgresql://host/name --query \"select * from persons\""
            );
        }

        List<(string Key, string Value)> keys = [.. settings.Select(Key)];
        var address =
            database?.All(c => char.IsAsciiLetterOrDigit(c) || c == '_') == true
                ? $"{{ env = {DraftText.Quote(database)} }}"
                : DraftText.Quote(database ?? "");
        return
        [
            .. paths.Distinct().Select(path => new LoneTable([path], keys)),
            .. queries.Select(query => new LoneTable([], [("database", address), ("query", DraftText.Quote(query)), .. keys])),
        ];
    }

    private static (string Key, string Value) Key(string setting) =>
        setting.Split('=', 2, StringSplitOptions.TrimEntries) is [{ Length: > 0 } key, var value]
            ? (key, StudyText.IsValue(value) ? value : DraftText.Quote(value))
            : throw new BadStudyException($"--set {Wording.Printable(setting)}: expected KEY=VALUE.\nFor example: --set value_labels=true");
}
