using AtRisk.Ingest;

namespace AtRisk.StudyFile;

/// <summary>A table named on the command line, by the keys that a study would give it.</summary>
/// <param name="Paths">Its files; none for a query.</param>
/// <param name="Keys">Its other keys, each with its value in TOML.</param>
internal sealed record LoneTable(IReadOnlyList<string> Paths, IReadOnlyList<(string Key, string Value)> Keys)
{
    /// <summary>Checks the keys as a study's are checked.</summary>
    public TableSource Source(string section)
    {
        var settings = new Setting(new SettingTable(), new("the command", 0, ""));
        foreach (var (key, value) in Keys)
        {
            StudyText.Override(settings, $"{section}.{key}={value}");
        }

        if (Paths.Count > 0)
        {
            StudyText.Set(settings, $"{section}.file", new(Paths.Select(path => new Setting(path, settings.Origin)).ToList(), settings.Origin));
        }

        var study = new Section(settings);
        var source = SourceSettings.Read(study.ChildOrEmpty(section), new Dictionary<string, MemoryTable>());
        study.Finish();
        return source;
    }
}
