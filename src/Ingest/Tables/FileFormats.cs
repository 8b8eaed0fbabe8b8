namespace AtRisk.Ingest;

/// <summary>Tells a file's format by its first bytes, whatever its name.</summary>
internal static class FileFormats
{
    public static TableFile Open(StoredFile stored, TableSource source, IReadOnlyCollection<string> wanted)
    {
        ReadOnlySpan<byte> head = stored.Head(64);
        return head switch
        {
            [(byte)'P', (byte)'A', (byte)'R', (byte)'1' or (byte)'E', < 0x20 or >= 0x7F, ..] => ParquetFile.Open(stored),
            [(byte)'P', (byte)'K', 3, 4, ..] when PackedText.IsDocument(stored) => new WorkbookFile(stored, source, wanted),
            [0xD0, 0xCF, 0x11, 0xE0, ..] => new WorkbookFile(stored, source, wanted),
            _ when ForeignFormats.PackageOf(head) is { } package => OpenPackage(package, stored, source).Open(),
            _ when source.Widths.Count > 0 => new FixedWidthFile(stored, source),
            _ => new TextFile(stored, source, wanted),
        };
    }

    private static RowsFile OpenPackage(Package package, StoredFile stored, TableSource source) =>
        package switch
        {
            Package.Sas => new SasFile(stored, source),
            Package.SasTransport => new SasTransportFile(stored, source),
            Package.Stata => new StataFile(stored, source),
            _ => new SpssFile(stored, source),
        };
}
