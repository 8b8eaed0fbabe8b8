using System.Runtime.CompilerServices;
using AtRisk.Ingest;
using AtRisk.Lexis;

namespace AtRisk.Cohort;

/// <summary>A column of dates or decimal years, as ticks. One thread's.</summary>
internal sealed class TimeColumn(string name, int index, bool decimalYears, Clock clock)
{
    private readonly Buffer<int> ticks = new();

    public string Name => name;

    /// <summary>Its dates may be only a month or a year.</summary>
    public bool MayBePartial { get; init; }

    /// <summary>The batch last loaded: <see cref="Clock.None"/> where empty, and held to the ends of the clock.</summary>
    public int[] Ticks => ticks.Items;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Span<int> Load(Batch batch)
    {
        var all = ticks.Resize(batch.Count);
        if (MayBePartial)
        {
            for (var row = 0; row < all.Length; row++)
            {
                var stored = batch.Ints(index)[row];
                all[row] = stored == Batch.NoDate ? Clock.None : clock.FromDay(PartialDay.Day(stored));
            }

            return all;
        }

        if (!decimalYears)
        {
            clock.FromDays(batch.Ints(index).AsSpan(0, all.Length), all);
            return all;
        }

        var years = batch.Numbers(index);
        for (var row = 0; row < all.Length; row++)
        {
            all[row] = double.IsNaN(years[row]) ? Clock.None : clock.FromYear(years[row]);
        }

        return all;
    }

    /// <summary>A filled-in value as the file had it, even beyond the clock.</summary>
    public string Format(Batch batch, int row) => decimalYears ? Wording.Number(batch.Numbers(index)[row]) : Days.Format(PartialDay.Day(batch.Ints(index)[row]));

    /// <summary>The first and last days that a row's date could be; null when it has none.</summary>
    public (int First, int Last)? Bounds(Batch batch, int row) => DayOf(batch, row) is null ? null : PartialDay.Bounds(batch.Ints(index)[row]);

    /// <summary>The day that a row's date stands on.</summary>
    public int? DayOf(Batch batch, int row) => batch.Ints(index)[row] == Batch.NoDate ? null : PartialDay.Day(batch.Ints(index)[row]);

    /// <summary>
    /// Moves a partial date that lies outside these days to the middle of those that it shares with them, if it shares any.
    /// The move is made in the batch, so that every use of the column sees it on loading.
    /// </summary>
    public void Confine(Batch batch, int row, int? earliest, int? latest)
    {
        if (Bounds(batch, row) is not var (first, last) || !(DayOf(batch, row) < earliest || DayOf(batch, row) > latest))
        {
            return;
        }

        first = Math.Max(first, earliest ?? first);
        last = Math.Min(last, latest ?? last);
        if (first <= last)
        {
            batch.Ints(index)[row] = PartialDay.MovedTo(batch.Ints(index)[row], first + ((last - first + 1) / 2));
        }
    }

    /// <summary>The middle of the days of a partial date that lie in (from, to]; null if none does, or the date is whole.</summary>
    public int? InstantWithin(Batch batch, int row, int from, int to)
    {
        var (first, last) = MayBePartial ? Bounds(batch, row) ?? default : default;
        if (first == last)
        {
            return null;
        }

        var inside = Enumerable.Range(first, last - first + 1).Select(clock.FromDay).Where(instant => from < instant && instant <= to).ToList();
        return inside.Count == 0 ? null : inside[inside.Count / 2];
    }

    /// <summary>Rejects the row unless it has a time that the clock covers.</summary>
    public bool Require(Batch batch, int row, string what, string? remedy = null)
    {
        if (Ticks[row] == Clock.None)
        {
            batch.Reject(row, name, $"no {what}", $"the {what} is empty", remedy);
        }
        else if (!clock.Covers(Ticks[row]))
        {
            var range = $"{Wording.Number(clock.ZeroYear - Clock.Reach)} to {Wording.Number(clock.ZeroYear + Clock.Reach - 1)}";
            batch.Reject(
                row,
                name,
                $"impossible {what}",
                $"{what} {Format(batch, row)} is not within the years {range}",
                Ticks[row] == clock.TooLate ? remedy : null
            );
        }

        return clock.Covers(Ticks[row]);
    }
}
