using System.Globalization;
using System.Text;

namespace AtRisk.Ingest;

/// <summary>Keeps each value in the type that the file has it in: text, a long, a double, a float or a <see cref="DateTime"/>.</summary>
internal sealed class AnyDecoder(DecoderSetup setup) : ColumnDecoder(setup)
{
    public override void Missing(int row) => Batch.Values(Column)[row] = null;

    public override void Integer(int row, long value) => Batch.Values(Column)[row] = value;

    public override void Real(int row, double value) =>
        Batch.Values(Column)[row] =
            double.IsNaN(value) ? null
            : double.IsInteger(value) && Math.Abs(value) <= NumberText.LargestExact ? (object)(long)value
            : value;

    public override void Date(int row, long day, bool hasTime = false)
    {
        Notes[Note.TimeDropped] += hasTime ? 1 : 0;
        Timestamp(row, day, 0);
    }

    public override void Timestamp(int row, long day, long microseconds)
    {
        if (day is < Calendar.FirstDay or > Calendar.LastDay)
        {
            // Kept as text, which a study will refuse. The calendar repeats every 400 years.
            var (cycles, rest) = Math.DivRem(day, 146_097);
            var date = DateTime.UnixEpoch.AddDays(rest);
            Batch.Values(Column)[row] = FormattableString.Invariant($"{date.Year + (400 * cycles)}-{date:MM-dd}");
        }
        else
        {
            var ticks = (day * TimeSpan.TicksPerDay) + Math.Min(10 * microseconds, TimeSpan.TicksPerDay - 10);
            Batch.Values(Column)[row] = new DateTime(DateTime.UnixEpoch.Ticks + ticks);
        }
    }

    // A float too large to be exact stays one, so that a study can still refuse it as an id.
    protected override void Single(int row, float value) =>
        Batch.Values(Column)[row] =
            float.IsNaN(value) ? null
            : float.IsInteger(value) && Math.Abs(value) < 1 << NumberText.SingleBits ? (object)(long)value
            : value;

    protected override bool KeepsRounded(int row, double value)
    {
        Notes[Note.MayBeRounded] += Math.Abs(value) <= NumberText.LargestExact ? 1 : 0;
        return true;
    }

    // A decimal comes as its digits, and stays a number if a double can hold them.
    protected override void Parse(int row, ReadOnlySpan<byte> text, bool typed)
    {
        if (typed && long.TryParse(text, CultureInfo.InvariantCulture, out var whole))
        {
            Integer(row, whole);
        }
        else if (typed && NumberText.FitsDouble(text, out var number))
        {
            Real(row, number);
        }
        else
        {
            Batch.Values(Column)[row] = Encoding.UTF8.GetString(text);
        }
    }
}
