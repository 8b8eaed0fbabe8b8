using System.IO.Hashing;

namespace AtRisk.Ingest;

/// <summary>A file that a run read. The fingerprint is the XXH3-128 of its bytes as stored.</summary>
internal sealed record InputFile(string Path, long Bytes, string Fingerprint)
{
    /// <summary>Set for the rows of a query, whose fingerprint does not depend on their order.</summary>
    public (string Database, string Text, long Rows)? Query { get; init; }

    public static InputFile From(string path, long bytes, XxHash128 hash) =>
        new(path, bytes, "xxh128:" + Convert.ToHexStringLower(hash.GetCurrentHash()));

    /// <summary>Reads the whole file for its fingerprint alone.</summary>
    public static InputFile Of(string path)
    {
        using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);
        var hash = new XxHash128();
        var buffer = new byte[1 << 18];
        for (int read; (read = stream.Read(buffer)) > 0;)
        {
            hash.Append(buffer.AsSpan(0, read));
        }

        return From(path, stream.Position, hash);
    }
}
