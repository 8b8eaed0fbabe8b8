namespace AtRisk.Ingest;

/// <summary>Picks one of the tables in an archive or a transport file.</summary>
internal static class Members
{
    /// <summary>The place of the only one, or of the one that <c>sheet</c> names.</summary>
    public static int Choose(string file, List<string> names, TableSource source)
    {
        var stated = source.Options.Sheet;
        var fits = Enumerable.Range(0, names.Count).Where(k => stated is null || Header.Same(names[k], stated));
        return fits.ToList() is [var only]
            ? only
            : throw new BadDataException(
                names.Count == 0
                    ? $"{file} is empty.\nCheck {source.Section}.file, and that the export finished."
                    : $"{file} holds {Wording.List([.. names.Select(Wording.Quote)])}.\nSet {source.Section}.sheet to the one to read."
            );
    }
}
