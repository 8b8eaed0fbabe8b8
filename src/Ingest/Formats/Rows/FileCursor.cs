namespace AtRisk.Ingest;

/// <summary>Reads the description of a binary file. No length that the file states is trusted beyond the bytes that it has.</summary>
internal sealed class FileCursor(StoredFile file) : IDisposable
{
    private const int LongestField = 32 << 20;

    private readonly BufferedStream stream = new(file.Open(), 1 << 14);

    public ByteOrder Order { get; set; }

    public long Length => file.Length;

    public long Position
    {
        get => stream.Position;
        set => stream.Position = value >= 0 && value <= Length ? value : throw new EndOfStreamException();
    }

    /// <summary>Throws unless the file is as its format says.</summary>
    public static void Require(bool condition, string fault)
    {
        if (!condition)
        {
            throw new InvalidDataException(fault);
        }
    }

    /// <summary>Text up to its first zero byte, without the spaces that pad it.</summary>
    public static ReadOnlySpan<byte> Unpadded(ReadOnlySpan<byte> text) =>
        (text.IndexOf((byte)0) is >= 0 and var end ? text[..end] : text).TrimEnd((byte)' ');

    public byte[] Bytes(long count)
    {
        Need(count);
        Require(count <= LongestField, "a part of its description is too long");
        var bytes = new byte[count];
        stream.ReadExactly(bytes);
        return bytes;
    }

    /// <summary>So many fields of one width.</summary>
    public byte[][] Fields(int count, int width) => [.. Bytes((long)count * width).Chunk(width)];

    public long Number(int width) => Order.Number(Bytes(width));

    public void Skip(long count)
    {
        Need(count);
        Position += count;
    }

    /// <summary>Passes these bytes if they come next.</summary>
    public bool Passes(ReadOnlySpan<byte> expected)
    {
        var start = Position;
        if (expected.Length <= Length - start && expected.SequenceEqual(Bytes(expected.Length)))
        {
            return true;
        }

        Position = start;
        return false;
    }

    public void Expect(ReadOnlySpan<byte> expected)
    {
        Need(expected.Length);
        Require(Passes(expected), "a part is not where it should be");
    }

    public void Dispose() => stream.Dispose();

    private void Need(long count)
    {
        if (count < 0 || count > Length - Position)
        {
            throw new EndOfStreamException();
        }
    }
}
