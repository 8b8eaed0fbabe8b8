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
            [(byte)'P', (byte)'K', 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..] => new WorkbookFile(stored, source, wanted),
            _ => new TextFile(stored, source, wanted),
        };
    }
}
