namespace AtRisk.Ingest;

/// <summary>Unpacks the rows of SAS data sets saved with <c>COMPRESS=CHAR</c> or <c>BINARY</c>. Each returns the length unpacked.</summary>
internal static class SasCompression
{
    /// <summary>Each run has a command in the high half of its first byte, and a length in the low half.</summary>
    public static int RunLengths(ReadOnlySpan<byte> packed, Span<byte> row)
    {
        var (from, to) = (0, 0);
        while (from < packed.Length)
        {
            var (command, low) = Math.DivRem((int)packed[from++], 16);
            var length = command switch
            {
                0 or 1 => 64 + (4096 * command) + (256 * low) + packed[from++],
                2 => 96 + low,
                3 => throw new InvalidDataException("a row is packed in no known way"),
                <= 7 => (command == 4 ? 18 : 17) + (256 * low) + packed[from++],
                <= 11 => 1 + (16 * (command - 8)) + low,
                _ => (command == 12 ? 3 : 2) + low,
            };
            if (command is <= 2 or (>= 8 and <= 11))
            {
                packed.Slice(from, length).CopyTo(row[to..]);
                from += length;
            }
            else
            {
                row.Slice(to, length).Fill(command % 8 == 4 ? packed[from++] : "@ \0"u8[(command % 8) - 5]);
            }

            to += length;
        }

        return to;
    }

    /// <summary>Ross's method: each bit of a control word marks a plain byte, or else a run or a copy of earlier bytes.</summary>
    public static int Ross(ReadOnlySpan<byte> packed, Span<byte> row)
    {
        var (from, to) = (0, 0);
        while (from + 2 < packed.Length)
        {
            var control = (packed[from++] << 8) | packed[from++];
            for (var bit = 0x8000; bit > 0 && from < packed.Length; bit >>= 1)
            {
                if ((control & bit) == 0)
                {
                    row[to++] = packed[from++];
                    continue;
                }

                var (command, low) = Math.DivRem((int)packed[from++], 16);
                var number = 3 + low + (command == 0 ? 0 : packed[from++] << 4);
                if (command < 2)
                {
                    var run = row.Slice(to, number + (16 * command));
                    run.Fill(packed[from++]);
                    to += run.Length;
                    continue;
                }

                for (var length = command == 2 ? 16 + packed[from++] : command; length > 0; length--, to++)
                {
                    row[to] = row[to - number];
                }
            }
        }

        return to;
    }
}
