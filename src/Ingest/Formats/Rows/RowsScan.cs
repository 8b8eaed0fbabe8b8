using System.Globalization;
using System.Runtime.InteropServices;

namespace AtRisk.Ingest;

/// <summary>One pass over a <see cref="RowsFile"/>. Threads take blocks in turn, and unpack and decode them side by side.</summary>
internal sealed class RowsScan(RowsFile file, int index, StoredVariable[] variables) : FileScan
{
    private const double MicrosecondsInDay = 86_400e6;

    private readonly Stream stream = file.Stored.Open();
    private RowSupply? supply;
    private long rows;
    private long position;
    private bool ended;

    public override long BytesRead => position;

    public override BlockReader NewReader(IReadOnlyList<ColumnDecoder> decoders)
    {
        foreach (var (variable, decoder) in variables.Zip(decoders))
        {
            decoder.Request.Levels?.AddStoredCodes(variable.CodesOfLabels());
        }

        return new Reader(this, file, index, variables, [.. decoders]);
    }

    public override InputFile Finish(List<string> readings, List<string> warnings)
    {
        readings.Add($"{file.Name}: {string.Join("; ", [$"{file.Format} of {Wording.Count(rows, "row")}", .. file.Notes])}");
        warnings.AddRange(file.Warnings);
        return file.Stored.Fingerprint();
    }

    public override void Dispose() => stream.Dispose();

    /// <summary>Returns the number of the block's first row.</summary>
    private long Fill(RowBlock block)
    {
        block.Rows.Clear();
        if (!ended)
        {
            (supply ??= file.Rows(stream))(block);
            ended = block.Rows.Count == 0;
            position = ended ? file.Stored.Length : stream.Position;
            if (ended && file.StatedRows is { } stated && stated != rows)
            {
                throw new InvalidDataException($"it should have {Wording.Count(stated, "row")}, and has {Wording.Fixed(rows)}");
            }
        }

        // A table may have more files than a process may hold open.
        if (ended)
        {
            Dispose();
        }

        rows += block.Rows.Count;
        return rows - block.Rows.Count + 1;
    }

    private sealed class Reader(RowsScan scan, RowsFile file, int index, StoredVariable[] variables, ColumnDecoder[] decoders) : BlockReader
    {
        private readonly RowBlock block = new();
        private readonly byte[] expanded = new byte[file.RowBytes];
        private Stream? own;
        private long first;

        public override bool TryTake()
        {
            first = file.Guard(() => scan.Fill(block));
            return block.Rows.Count > 0;
        }

        public override void Decode(Batch batch)
        {
            batch.Start(block.Rows.Count, new(index, first));
            file.Guard(DecodeRows);
        }

        public override void Dispose() => own?.Dispose();

        private static bool TryTime(ColumnDecoder decoder, int row, double value, TimeUnit unit)
        {
            if (unit.OnlyOnRequest && decoder is not DateDecoder)
            {
                return false;
            }

            // Most are whole days.
            var day = (int)(value / unit.UnitsInDay);
            if (unit is { UnitsInDay: > 0, Evened: null } && day * unit.UnitsInDay == value)
            {
                decoder.Date(row, (long)day + unit.Epoch);
                return true;
            }

            return unit.UnitsInDay > 0 ? Timestamp(decoder, row, value, unit) : NoDay(decoder, row, value);
        }

        private static bool NoDay(ColumnDecoder decoder, int row, double value)
        {
            if (decoder is DateDecoder)
            {
                var reason = $"{Wording.Number(value)} counts months, seconds or the like, and is no day";
                decoder.Reject(row, "unreadable date", reason, "Make a daily date of it, such as with Stata's dofm.");
                return true;
            }

            if (decoder is AnyDecoder && value is >= 0 and < 86_400)
            {
                var time = new TimeOnly((long)(Math.Round(value * 1e6) % MicrosecondsInDay) * TimeSpan.TicksPerMicrosecond);
                decoder.Text(row, time.ToString("HH:mm:ss.FFFFFF", CultureInfo.InvariantCulture));
                return true;
            }

            return false;
        }

        private static bool Timestamp(ColumnDecoder decoder, int row, double value, TimeUnit unit)
        {
            value = unit.Evened?.Invoke(value) ?? value;
            var days = Math.Floor(value / unit.UnitsInDay);
            var time = Math.Round((value - (days * unit.UnitsInDay)) * (MicrosecondsInDay / unit.UnitsInDay));
            decoder.Timestamp(row, (long)Math.Clamp(days, int.MinValue, int.MaxValue) + unit.Epoch, (long)Math.Clamp(time, 0, MicrosecondsInDay - 1));
            return true;
        }

        private int DecodeRows()
        {
            for (var row = 0; row < block.Rows.Count; row++)
            {
                var bytes = block[row];
                if (bytes.Length < expanded.Length)
                {
                    file.Expand(bytes, expanded);
                    bytes = expanded;
                }

                for (var k = 0; k < variables.Length; k++)
                {
                    var variable = variables[k];
                    var value = bytes.Slice(variable.Offset, variable.Width);
                    if (variable.IsNumber)
                    {
                        Number(decoders[k], row, variable, file.Number(variable, value));
                    }
                    else
                    {
                        Text(decoders[k], row, variable, variable.Storage == Storage.Text ? value : file.LongText(value, own ??= file.Stored.Open()));
                    }
                }
            }

            return block.Rows.Count;
        }

        private void Number(ColumnDecoder decoder, int row, StoredVariable variable, double value)
        {
            foreach (var (from, to) in CollectionsMarshal.AsSpan(variable.MissingNumbers))
            {
                value = value >= from && value <= to ? double.NaN : value;
            }

            if (double.IsNaN(value))
            {
                decoder.Missing(row);
            }
            else if (variable.Time is { } unit && TryTime(decoder, row, value, unit))
            {
                return;
            }
            else if (file.UsesLabels && variable.NumberLabels.TryGetValue(value, out var label))
            {
                decoder.Text(row, label);
            }
            else if (variable.Storage == Storage.Single)
            {
                decoder.Real(row, (float)value);
            }
            else
            {
                decoder.Real(row, value, variable.Bits);
            }
        }

        private void Text(ColumnDecoder decoder, int row, StoredVariable variable, ReadOnlySpan<byte> value)
        {
            if (variable.MissingTexts.Count > 0 && variable.MissingTexts.Contains(file.Text(value)))
            {
                decoder.Missing(row);
            }
            else if (file.UsesLabels && variable.TextLabels.Count > 0 && variable.TextLabels.TryGetValue(file.Text(value), out var label))
            {
                decoder.Text(row, label);
            }
            else
            {
                decoder.Text(row, file.Recoded(value));
            }
        }
    }
}
