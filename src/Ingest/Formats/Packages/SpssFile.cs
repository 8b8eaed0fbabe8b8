using System.Globalization;
using System.Text;
using AtRisk.Lexis;

namespace AtRisk.Ingest;

/// <summary>SPSS's .sav and .zsav, after the description in the GNU PSPP developers' guide.</summary>
internal sealed class SpssFile(StoredFile stored, TableSource source) : RowsFile(stored, source, "an SPSS file")
{
    private static readonly TimeUnit Seconds = new(Days.Of(1582, 10, 14), 86_400);

    private long compression;
    private double bias;
    private long start;
    private double systemMissing = double.MinValue;

    public override double Number(StoredVariable variable, ReadOnlySpan<byte> bytes) =>
        Order.Real(bytes) is var value && value != systemMissing ? value : double.NaN;

    // Text of over 255 bytes is stored in pieces of 255, each padded to 256.
    public override byte[] LongText(ReadOnlySpan<byte> bytes, Stream file)
    {
        var text = new byte[bytes.Length];
        for (var piece = 0; piece * 256 < bytes.Length; piece++)
        {
            bytes.Slice(piece * 256, Math.Min(255, bytes.Length - (piece * 256))).CopyTo(text.AsSpan(piece * 255));
        }

        return text;
    }

    public override RowSupply Rows(Stream stream)
    {
        stream.Position = start;
        var packed = compression == 2 ? new SpssBlocks(stream, Order) : stream;
        return Successive(compression == 0 ? stream : new SpssBytecodes(packed, Order, bias, systemMissing), null);
    }

    protected override void Describe(FileCursor file)
    {
        file.Skip(64);
        file.Order = Order = new(file.Bytes(4)[0] == 0);
        file.Skip(4);
        (compression, var weight, var stated, bias) = (file.Number(4), file.Number(4), (int)file.Number(4), Order.Real(file.Bytes(8)));
        FileCursor.Require(compression <= 2, "it is compressed in no known way");
        file.Position = 176;
        var dictionary = new SpssDictionary(file);
        (start, RowBytes) = (file.Position, 8 * dictionary.Slots.Count);
        var machine = dictionary.Extension(3);
        FileCursor.Require(machine.Length < 32 || Order.Size(machine, 16, 4) == 1, "its numbers are a mainframe's");
        Declare(TextEncodings.Named(Encoding.ASCII.GetString(FileCursor.Unpadded(dictionary.Extension(20)))));
        Declare(machine.Length < 32 ? null : TextEncodings.OfCodePage(Order.Size(machine, 28, 4)));
        systemMissing = dictionary.Extension(4) is { Length: 24 } special ? Order.Real(special.AsSpan(0, 8)) : systemMissing;
        var rows = stated < 0 && dictionary.Extension(16) is { Length: 16 } counts ? Order.Number(counts.AsSpan(8)) : stated;
        StatedRows = rows >= 0 ? rows : null;
        AddVariables(dictionary);
        ReadLongTextRules(dictionary);
        Warnings.AddRange(weight > 0 ? [$"{Name} has its cases weighted. The weights are not applied: each row counts once."] : []);
    }

    private static IEnumerable<(string Key, byte[] Value)> Pairs(byte[] record) =>
        Encoding.Latin1.GetString(record)
            .Split('\t')
            .Select(pair => pair.Split('=', 2))
            .Where(pair => pair.Length == 2)
            .Select(pair => (Key: pair[0], Encoding.Latin1.GetBytes(pair[1].TrimEnd('\0'))))
            .DistinctBy(pair => pair.Key, StringComparer.OrdinalIgnoreCase);

    private void AddVariables(SpssDictionary dictionary)
    {
        var slots = dictionary.Slots;
        var longNames = Pairs(dictionary.Extension(13)).ToDictionary(StringComparer.OrdinalIgnoreCase);
        var longWidths = Pairs(dictionary.Extension(14)).ToDictionary(StringComparer.OrdinalIgnoreCase);
        for (var k = 0; k < slots.Count;)
        {
            var slot = slots[k];
            var key = Encoding.Latin1.GetString(FileCursor.Unpadded(slot.Name));
            var pieces = longWidths.TryGetValue(key, out var width) ? (int.Parse(width, CultureInfo.InvariantCulture) + 251) / 252 : 1;
            FileCursor.Require(slot.Width >= 0 && pieces > 0, "a variable has no known type");
            var last = checked(k + (32 * (pieces - 1)));
            var bytes = (8 * (last - k)) + (slots[last].Width == 0 ? 8 : slots[last].Width);
            var storage = slot.Width == 0 ? Storage.Number : pieces > 1 ? Storage.LongText : Storage.Text;
            Variables.Add(new(Text(longNames.GetValueOrDefault(key, slot.Name)), storage, 8 * k, bytes)
            {
                Time = slot.Format switch
                {
                    20 or 22 or 23 or 24 or 38 or 39 or 41 => Seconds,
                    21 => TimeUnit.Clock,
                    28 or 29 or 30 => Seconds with { OnlyOnRequest = true },
                    _ => null,
                },
            });
            AddRules(Variables[^1], slot.Missing, slot.MissingStartsWithRange, slot.Labels);
            k += Math.Max(1, (bytes + 7) / 8);
        }
    }

    private void AddRules(StoredVariable variable, byte[][] missing, bool startsWithRange, List<(byte[] Value, byte[] Label)> labels)
    {
        if (variable.IsNumber)
        {
            var numbers = Array.ConvertAll(missing, value => Order.Real(value));
            variable.MissingNumbers.AddRange(startsWithRange ? [(numbers[0], numbers[1])] : []);
            variable.MissingNumbers.AddRange(numbers.Skip(startsWithRange ? 2 : 0).Select(value => (value, value)));
        }
        else
        {
            variable.MissingTexts.AddRange(missing.Select(value => Text(value)));
        }

        foreach (var (value, label) in UsesLabels ? labels : [])
        {
            if (variable.IsNumber)
            {
                variable.NumberLabels.TryAdd(Order.Real(value), Recoded(label).ToArray());
            }
            else
            {
                variable.TextLabels.TryAdd(Text(value), Recoded(label).ToArray());
            }
        }
    }

    // Text of over 8 bytes has its labels and its missing values in records of their own.
    private void ReadLongTextRules(SpssDictionary dictionary)
    {
        var (record, at) = (dictionary.Extension(21), 0);
        byte[] Take(int length) => record[at..(at += length)];
        int Number(int width) => Order.Size(Take(width), 0, width);
        StoredVariable Named(string name) =>
            Variables.Find(variable => !variable.IsNumber && variable.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
            ?? throw new InvalidDataException("its labels belong to no variable");

        while (UsesLabels && at < record.Length)
        {
            var variable = Named(Text(Take(Number(4))));
            at += 4;
            for (var left = Number(4); left > 0; left--)
            {
                variable.TextLabels[Text(Take(Number(4)))] = Recoded(Take(Number(4))).ToArray();
            }
        }

        for ((record, at) = (dictionary.Extension(22), 0); at < record.Length;)
        {
            var (variable, count, length) = (Named(Text(Take(Number(4)))), Number(1), Number(4));
            for (var k = 0; k < count; k++)
            {
                // Some writers repeat the length before each value.
                at += k > 0 && Order.Number(record.AsSpan(at, 4)) == length ? 4 : 0;
                variable.MissingTexts.Add(Text(Take(length)));
            }
        }
    }
}
