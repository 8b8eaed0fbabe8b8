namespace AtRisk.Ingest;

/// <summary>Cuts text into chunks at row ends and counts their lines: the only work that threads must take turns at.</summary>
internal sealed class ChunkCutter(TextFile file, Stream text)
{
    private readonly RowScanner scanner = new(file.Layout.Delimiter);
    private byte[] carried = [];
    private int carriedLength;
    private long line = file.Layout.FirstLine;
    private bool ended;

    /// <summary>Whether the last line has no line end.</summary>
    public bool EndsAbruptly { get; private set; }

    /// <summary>The number of the last line cut so far.</summary>
    public long LastLine => line - 1;

    public bool TryCut(Chunk chunk)
    {
        if (ended)
        {
            return false;
        }

        var length = carriedLength;
        carried.AsSpan(0, length).CopyTo(chunk.Room(length));
        for (var size = Math.Max(file.ChunkSize, 2 * length); ; size *= 2)
        {
            size = Math.Min(size, Limits.RowBytes + 1);
            var room = chunk.Room(size);
            length += text.ReadAtLeast(room[length..], size - length, throwOnEndOfStream: false);
            ended = length < size;
            if (ended && length > 0 && room[length - 1] != '\n')
            {
                EndsAbruptly = room[length - 1] != '\r';
                room[length++] = (byte)'\n';
            }

            chunk.Length = LastRowEnd(chunk, room[..length]);
            if (chunk.Length > 0 || ended)
            {
                break;
            }

            if (size > Limits.RowBytes)
            {
                throw room.Contains((byte)'\n') ? file.StrayQuote(line) : file.TooLong(line);
            }
        }

        (chunk.FirstLine, chunk.Lines, chunk.EndsAbruptly) = (line, chunk.Text.Count((byte)'\n'), EndsAbruptly);
        line += chunk.Lines;
        carriedLength = length - chunk.Length;
        if (ended && carriedLength > 0)
        {
            throw file.StrayQuote(line);
        }

        carried = carried.Length >= carriedLength ? carried : new byte[2 * carriedLength];
        chunk.Room(length)[chunk.Length..].CopyTo(carried);
        return chunk.Length > 0;
    }

    private unsafe int LastRowEnd(Chunk chunk, Span<byte> held)
    {
        var special = held.ContainsAny((byte)'"', (byte)'\r');
        chunk.HasQuotes = special && held.Contains((byte)'"');
        chunk.HasReturns = special && held.Contains((byte)'\r');
        var delimiter = file.Layout.Delimiter;
        int end;
        fixed (byte* start = held)
        {
            if (chunk.HasReturns)
            {
                Separators.MendLoneReturns(start, held.Length);
            }

            end =
                !chunk.HasQuotes ? held.LastIndexOf((byte)'\n') + 1
                : delimiter == RowScanner.Spaces || !file.IsLarge ? -1
                : Separators.LastRowEnd(start, held.Length, delimiter);
        }

        chunk.IsRegular = end >= 0 && delimiter != RowScanner.Spaces;
        if (end < 0)
        {
            end = 0;
            while (scanner.Scan(held, end) is >= 0 and var next)
            {
                end = next;
            }
        }

        return end;
    }
}
