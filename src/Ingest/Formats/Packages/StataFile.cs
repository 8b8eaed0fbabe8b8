using System.Globalization;
using System.Text;

namespace AtRisk.Ingest;

/// <summary>Stata's .dta, formats 113 to 119, after StataCorp's description in <c>help dta</c>.</summary>
internal sealed class StataFile(StoredFile stored, TableSource source) : RowsFile(stored, source, "a Stata file")
{
    private const int LongTextType = 32768;

    private int release;
    private long count;
    private long start;
    private int variableBytes;
    private Lazy<Dictionary<(long Variable, long Row), (long At, int Length)>>? longTexts;

    private bool IsTagged => release >= 117;

    private int NameBytes => release >= 118 ? 129 : 33;

    public override RowSupply Rows(Stream stream)
    {
        stream.Position = start;
        return Successive(stream, count);
    }

    // The highest values of each type are the 27 kinds of missing.
    public override double Number(StoredVariable variable, ReadOnlySpan<byte> bytes)
    {
        var bits = Order.Number(bytes);
        var (value, highest) = bytes.Length switch
        {
            1 => ((sbyte)bits, 100),
            2 => ((short)bits, 32_740),
            4 when variable.Storage == Storage.Number => ((int)bits, 2_147_483_620),
            4 => (BitConverter.Int32BitsToSingle((int)bits), BitConverter.Int32BitsToSingle(0x7EFFFFFF)),
            _ => (BitConverter.Int64BitsToDouble(bits), BitConverter.Int64BitsToDouble(0x7FDFFFFFFFFFFFFF)),
        };
        return value <= highest ? value : double.NaN;
    }

    public override byte[] LongText(ReadOnlySpan<byte> bytes, Stream file)
    {
        var places = longTexts!.Value;
        var key = KeyOf(bytes, variableBytes);
        if (key == (0, 0))
        {
            return [];
        }

        FileCursor.Require(places.TryGetValue(key, out var place), "a long string is missing");
        FileCursor.Require(place.Length <= Limits.RowBytes, "a long string is longer than a row may be");
        var text = new byte[place.Length];
        file.Position = place.At;
        file.ReadExactly(text);
        return text;
    }

    protected override void Describe(FileCursor file)
    {
        var variables = file.Passes("<stata_dta>"u8) ? TaggedHeader(file) : PlainHeader(file);
        Header.CheckWidth(Name, variables);
        Declare(release >= 118 ? Encoding.UTF8 : null);
        Notes.Add($"format {Wording.Number(release)}");
        var types = Part(file, "variable_types", () => file.Fields(variables, IsTagged ? 2 : 1));
        var names = Part(file, "varnames", () => file.Fields(variables, NameBytes));
        Part(file, "sortlist", () => file.Bytes((variables + 1) * (release == 119 ? 4 : 2)));
        var formats = Part(file, "formats", () => file.Fields(variables, release switch { 113 => 12, < 118 => 49, _ => 57 }));
        var labelSets = Part(file, "value_label_names", () => file.Fields(variables, NameBytes));
        Part(file, "variable_labels", () => file.Bytes(variables * (release >= 118 ? 321 : 81)));
        Part(file, "characteristics", () => SkipCharacteristics(file));
        for (var k = 0; k < variables; k++)
        {
            var (storage, width) = TypeOf((int)Order.Number(types[k]));
            Variables.Add(new(Text(names[k]), storage, RowBytes, width) { Time = StataTimes.Of(Text(formats[k])) });
            RowBytes += width;
        }

        start = Part(file, "data", () =>
        {
            var first = file.Position;
            file.Skip(checked(count * RowBytes));
            return first;
        });
        if (IsTagged)
        {
            var after = file.Position;
            longTexts = new(() => IndexLongTexts(after));
            file.Position = after + Math.Max(0, file.Length - after - 64);
            FileCursor.Require(file.Bytes(file.Length - file.Position).AsSpan().IndexOf("</stata_dta>"u8) >= 0, "it ends too soon");
            file.Position = after;
        }

        // In the old formats only the labels show that the file is whole.
        if (UsesLabels || !IsTagged)
        {
            // The labels come after the long texts, which can only be walked through.
            foreach (var _ in IsTagged ? LongTexts(file) : []) { }

            var sets = Part(file, "value_labels", () => LabelSets(file));
            for (var k = 0; k < variables; k++)
            {
                Variables[k] = Variables[k] with { NumberLabels = sets.GetValueOrDefault(Text(labelSets[k]), []) };
            }
        }
    }

    private int PlainHeader(FileCursor file)
    {
        var head = file.Bytes(4);
        Begin(file, head[0], head[1] == 1, 113, 115);
        var variables = (int)file.Number(2);
        count = file.Number(4);
        file.Skip(81 + 18);
        return variables;
    }

    private int TaggedHeader(FileCursor file)
    {
        file.Expect("<header><release>"u8);
        var number = int.Parse(file.Bytes(3), CultureInfo.InvariantCulture);
        file.Expect("</release><byteorder>"u8);
        Begin(file, number, file.Bytes(3) is [(byte)'M', ..], 117, 119);
        file.Expect("</byteorder>"u8);
        var variables = Part(file, "K", () => checked((int)file.Number(release == 119 ? 4 : 2)));
        count = Part(file, "N", () => file.Number(release >= 118 ? 8 : 4));
        Part(file, "label", () => file.Bytes(file.Number(release >= 118 ? 2 : 1)));
        Part(file, "timestamp", () => file.Bytes(file.Number(1)));
        file.Expect("</header>"u8);
        Part(file, "map", () => file.Bytes(14 * 8));
        return variables;
    }

    private void Begin(FileCursor file, int number, bool bigEndian, int oldest, int newest)
    {
        file.Order = Order = new(bigEndian);
        release = number >= oldest && number <= newest
            ? number
            : throw new BadDataException(
                $"{Name} is a Stata file of format {Wording.Number(number)}, and AtRisk reads 113 to 119.\nIn Stata, save it again with: saveold FILE, version(14)"
            );
    }

    private T Part<T>(FileCursor file, string tag, Func<T> read)
    {
        file.Expect(IsTagged ? Encoding.ASCII.GetBytes($"<{tag}>") : []);
        var value = read();
        file.Expect(IsTagged ? Encoding.ASCII.GetBytes($"</{tag}>") : []);
        return value;
    }

    private bool SkipCharacteristics(FileCursor file)
    {
        while (IsTagged ? file.Passes("<ch>"u8) : !file.Passes([0, 0, 0, 0, 0]))
        {
            file.Skip(IsTagged ? 0 : 1);
            file.Skip(file.Number(4));
            file.Expect(IsTagged ? "</ch>"u8 : []);
        }

        return true;
    }

    private (Storage Storage, int Width) TypeOf(int type) =>
        (IsTagged, type) switch
        {
            (false, 251) or (true, 65530) => (Storage.Number, 1),
            (false, 252) or (true, 65529) => (Storage.Number, 2),
            (false, 253) or (true, 65528) => (Storage.Number, 4),
            (false, 254) or (true, 65527) => (Storage.Single, 4),
            (false, 255) or (true, 65526) => (Storage.Number, 8),
            (true, LongTextType) => (Storage.LongText, 8),
            (false, <= 244) or (true, <= 2045) => (Storage.Text, type),
            _ => throw new InvalidDataException("a variable has no known type"),
        };

    private (long Variable, long Row) KeyOf(ReadOnlySpan<byte> cell, int split) => (Order.Number(cell[..split]), Order.Number(cell[split..]));

    private Dictionary<(long Variable, long Row), (long At, int Length)> IndexLongTexts(long from)
    {
        using var file = new FileCursor(Stored) { Order = Order, Position = from };
        var places = LongTexts(file).DistinctBy(text => text.Key).ToDictionary();
        variableBytes = release switch { 117 => 4, 118 => 2, _ => 3 };

        // Some versions of haven write format 119 with the keys of 118. The cell that a text is named after shows which.
        if (release == 119 && places.Keys.FirstOrDefault() is ( > 0, > 0) key && key.Variable <= Variables.Count && key.Row <= count)
        {
            file.Position = start + ((key.Row - 1) * RowBytes) + Variables[(int)key.Variable - 1].Offset;
            variableBytes = KeyOf(file.Bytes(8), 2) == key ? 2 : 3;
        }

        return places;
    }

    private IEnumerable<KeyValuePair<(long Variable, long Row), (long At, int Length)>> LongTexts(FileCursor file)
    {
        file.Expect("<strls>"u8);
        while (file.Passes("GSO"u8))
        {
            var key = (file.Number(4), file.Number(release >= 118 ? 8 : 4));
            file.Skip(1);
            var length = checked((int)file.Number(4));
            yield return new(key, (file.Position, length));
            file.Skip(length);
        }

        file.Expect("</strls>"u8);
    }

    private Dictionary<string, Dictionary<double, byte[]>> LabelSets(FileCursor file)
    {
        var sets = new Dictionary<string, Dictionary<double, byte[]>>();
        while (IsTagged ? file.Passes("<lbl>"u8) : file.Position < file.Length)
        {
            var length = file.Number(4);
            var labels = sets[Text(file.Bytes(NameBytes))] = [];
            file.Skip(3);
            var table = file.Bytes(length);
            var entries = Order.Size(table, 0, 4);
            var texts = table.AsSpan(checked(8 + (8 * entries)));
            for (var k = 0; k < entries && UsesLabels; k++)
            {
                var text = texts[Order.Size(table, 8 + (4 * k), 4)..];
                var code = (int)Order.Number(table.AsSpan(8 + (4 * (entries + k)), 4));
                labels[code] = Recoded(text[..Math.Min(text.Length, Limits.ValueBytes)]).ToArray();
            }

            file.Expect(IsTagged ? "</lbl>"u8 : []);
        }

        return sets;
    }
}
