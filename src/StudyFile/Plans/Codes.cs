using AtRisk.Aggregate;

namespace AtRisk.StudyFile;

/// <summary>How a value in the study is compared with one in a file.</summary>
internal static class Codes
{
    /// <summary>Equal for two codes that are the same number (1, 01, 1.0) or the same text but for case.</summary>
    public static string Key(string code) => LevelAxis.Canonical(code).ToUpperInvariant();

    public static Func<string, bool> AnyOf(IEnumerable<string> values)
    {
        var keys = values.Select(Key).ToHashSet();
        return code => keys.Contains(Key(code));
    }
}
