namespace AtRisk.Ingest;

/// <summary>The records that describe an SPSS file, as they are stored: their text can be read only once the last has named its encoding.</summary>
internal sealed class SpssDictionary
{
    private readonly Dictionary<long, byte[]> extensions = [];

    public SpssDictionary(FileCursor file)
    {
        for (long type; (type = file.Number(4)) != 999;)
        {
            switch (type)
            {
                case 2:
                    Slots.Add(ReadSlot(file));
                    FileCursor.Require(Slots.Count <= Limits.RowBytes / 8, "its rows are too long");
                    break;
                case 3:
                    ReadLabels(file);
                    break;
                case 6:
                    file.Skip(80 * file.Number(4));
                    break;
                case 7:
                    extensions[file.Number(4)] = file.Bytes(checked(file.Number(4) * file.Number(4)));
                    break;
                default:
                    throw new InvalidDataException("its description has a record of no known kind");
            }
        }

        file.Skip(4);
    }

    /// <summary>One for each 8 bytes of a row.</summary>
    public List<Slot> Slots { get; } = [];

    public byte[] Extension(int subtype) => extensions.GetValueOrDefault(subtype, []);

    private static Slot ReadSlot(FileCursor file)
    {
        var (width, hasLabel, missing, format) = ((int)file.Number(4), file.Number(4) != 0, (int)file.Number(4), (int)file.Number(4));
        file.Skip(4);
        var name = file.Bytes(8);
        file.Skip(hasLabel ? (file.Number(4) + 3) / 4 * 4 : 0);
        FileCursor.Require(width is >= -1 and <= 255 && missing is >= -3 and <= 3 and not -1, "a variable has no known type");
        return new(name, width, (format >> 16) & 0xFF, file.Fields(Math.Abs(missing), 8), missing < 0);
    }

    private void ReadLabels(FileCursor file)
    {
        List<(byte[] Value, byte[] Label)> labels = [];
        for (var left = file.Number(4); left > 0; left--)
        {
            var (value, length) = (file.Bytes(8), file.Number(1));
            labels.Add((value, file.Bytes(length)));
            file.Skip(7 - (length % 8));
        }

        FileCursor.Require(file.Number(4) == 4, "its labels belong to no variable");
        for (var left = file.Number(4); left > 0; left--)
        {
            Slots[checked((int)file.Number(4)) - 1].Labels = labels;
        }
    }

    /// <summary>A variable, or with a width of -1 a further part of the text before it. Numbers have width 0.</summary>
    public sealed record Slot(byte[] Name, int Width, int Format, byte[][] Missing, bool MissingStartsWithRange)
    {
        public List<(byte[] Value, byte[] Label)> Labels { get; set; } = [];
    }
}
