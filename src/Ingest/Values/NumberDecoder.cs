using System.Runtime.CompilerServices;
using System.Text;

namespace AtRisk.Ingest;

/// <summary>Reads numbers by the file's one decimal mark, which is looked for when a value first has a point or a comma.</summary>
internal sealed class NumberDecoder(DecoderSetup setup, Func<DecimalMark> findMark) : ColumnDecoder(setup)
{
    private const string Kind = "unreadable number";

    private DecimalMark? found;

    // Until the mark is known, a line feed stands in: no unquoted field holds one, so only whole numbers pass.
    private byte QuickMark => found is { Mark: > 0 and var mark } ? mark : (byte)'\n';

    public override void Missing(int row) => Batch.Numbers(Column)[row] = double.NaN;

    public override void Integer(int row, long value) => Real(row, (double)value);

    public override void Real(int row, double value)
    {
        if (double.IsInfinity(value) || (Rules.HasNumericMarkers && Rules.IsMarker(Encoding.UTF8.GetBytes(Wording.Number(value)))))
        {
            Text(row, Wording.Number(value));
        }
        else
        {
            Batch.Numbers(Column)[row] = value + 0.0;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override unsafe int UsualFields(FieldColumn fields, int row)
    {
        var numbers = Batch.Numbers(Column).AsSpan(0, Rules.HasNumericMarkers ? 0 : fields.Count);
        var mark = QuickMark;
        for (; (uint)row < (uint)numbers.Length; row++)
        {
            var text = fields.Bare(row, out var length);
            if (length == 0)
            {
                numbers[row] = double.NaN;
            }
            else if (length > 8 || !NumberText.TryShort(text, length, mark, out numbers[row]))
            {
                break;
            }
        }

        return row;
    }

    protected override void Field(int row, ReadOnlySpan<byte> raw)
    {
        if (
            Rules.HasNumericMarkers
            || !NumberText.TryPlain(raw is [(byte)'"', .. var quoted, (byte)'"'] ? quoted : raw, QuickMark, out Batch.Numbers(Column)[row])
        )
        {
            base.Field(row, raw);
        }
    }

    protected override void Parse(int row, ReadOnlySpan<byte> text, bool typed)
    {
        var marked = !typed && text.ContainsAny((byte)'.', (byte)',');
        if (marked && found is null && (IsNumber(text, '.') || IsNumber(text, ',')))
        {
            found = findMark();
        }

        var (mark, proven) = marked && found is { } known ? known : new((byte)'.', Proven: true);
        if (NumberText.TryParse(text, mark == 0 ? (byte)'.' : mark, out var value, out var grouped))
        {
            if (!proven && (mark == 0 || grouped) && IsNumber(text, ','))
            {
                var (asPoint, asComma) = text.Contains((byte)'.') ? ("a fraction", "thousands") : ("thousands", "a fraction");
                Undecided(
                    row,
                    $"{Quote(text)} could be a fraction or thousands, and no number in the file settles it",
                    $"Set {Rules.Key("decimal")} = \".\" for {asPoint}, or \",\" for {asComma}."
                );
                return;
            }

            Notes[Note.Thousands] += grouped ? 1 : 0;
            Notes[Note.DecimalComma] += mark == ',' ? 1 : 0;
            Batch.Numbers(Column)[row] = value + 0.0;
        }
        else if (Ascii.EqualsIgnoreCase(text, "true"u8) || Ascii.EqualsIgnoreCase(text, "false"u8))
        {
            Batch.Numbers(Column)[row] = text.Length == 4 ? 1 : 0;
        }
        else if (marked && IsNumber(text, mark == ',' ? '.' : ','))
        {
            Undecided(
                row,
                $"{Quote(text)} does not fit the file's decimal {(mark == ',' ? "comma" : "point")}",
                $"Write all numbers one way, or set {Rules.Key("decimal")} = \"{(mark == ',' ? '.' : ',')}\"."
            );
        }
        else
        {
            Reject(
                row,
                Kind,
                $"{Quote(text)} is not a number",
                text.ContainsAnyInRange((byte)'0', (byte)'9') ? null
                    : Encoding.UTF8.GetString(text).Any(char.IsDigit) ? "Write it with the plain digits 0 to 9."
                    : Rules.MarkerRemedy(Quote(text))
            );
        }
    }

    private static bool IsNumber(ReadOnlySpan<byte> text, char mark) => NumberText.TryParse(text, (byte)mark, out _, out _);

    // Unless the mark is proven, the doubt covers rows that were read without complaint, so leaving this one out is not enough.
    private void Undecided(int row, string reason, string remedy)
    {
        if (found is not { Proven: true })
        {
            throw new BadDataException($"{Rules.Describe(Batch.Places[row])}, column {Wording.Quote(Request.Name)}: {reason}.\n{remedy}");
        }

        Reject(row, Kind, reason, remedy);
    }
}
