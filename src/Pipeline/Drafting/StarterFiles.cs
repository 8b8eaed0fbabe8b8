using System.Text;

namespace AtRisk.Pipeline;

/// <summary>Writes the files that a user starts from, and never over one that is there.</summary>
internal static class StarterFiles
{
    public const string StudyName = "study.toml";

    // The project file embeds the top level of data/sample under this name.
    private const string SamplePrefix = "sample/";

    /// <summary>Writes the synthetic sample study and its data, and returns the path of its study file.</summary>
    public static string WriteSample(string folder)
    {
        var assembly = typeof(StarterFiles).Assembly;
        var names = assembly.GetManifestResourceNames().Where(name => name.StartsWith(SamplePrefix, StringComparison.Ordinal));
        return Write(
            folder,
            [.. names.Select(name => (name[SamplePrefix.Length..], (Func<Stream>)(() => assembly.GetManifestResourceStream(name)!)))]
        );
    }

    /// <summary>Writes a study file, and returns its path.</summary>
    public static string WriteStudy(string folder, string text) => Write(folder, [(StudyName, () => new MemoryStream(Encoding.UTF8.GetBytes(text)))]);

    private static string Write(string folder, List<(string Name, Func<Stream> Open)> files)
    {
        if (folder.Length == 0 || File.Exists(folder))
        {
            throw new BadStudyException($"{Wording.Quote(folder)} is not a folder.\nName a folder, which is made if it does not exist.");
        }

        if (files.Select(file => Path.Combine(folder, file.Name)).FirstOrDefault(Path.Exists) is { } existing)
        {
            throw new BadStudyException($"{existing} exists already, and init never overwrites.\nMove it away, or name another folder.");
        }

        var written = new List<WholeFile>();
        try
        {
            foreach (var (name, open) in files)
            {
                using var source = open();
                written.Add(new(Path.Combine(folder, name)));
                source.CopyTo(written[^1].Stream);
            }

            WholeFile.Commit(written);
        }
        finally
        {
            written.ForEach(file => file.Dispose());
        }

        return Path.Combine(folder, StudyName);
    }
}
