using AtRisk.Ingest;
using AtRisk.Lexis;
using AtRisk.StudyFile;

namespace AtRisk.Cohort;

/// <summary>One entry of <c>cohort.keep</c>. A record whose column is empty is not kept, unless <c>""</c> is among the values.</summary>
internal sealed class RecordFilter
{
    private readonly RecordStatuses statuses;
    private readonly byte status;
    private readonly LevelColumn<bool>? listed;
    private readonly Quantity? quantity;
    private readonly Band range;

    public RecordFilter(Filter filter, InputTable table, Clock clock, RecordStatuses statuses)
    {
        var setting = $"cohort.keep.{filter.Column}";
        this.statuses = statuses;
        status = statuses.Exclusion($"not kept by {setting}");
        if (filter.Values.Count > 0)
        {
            listed = table.Levels(filter.Column, setting, Codes.AnyOf(filter.Values));
        }
        else
        {
            quantity = new(table, filter.Column, setting, filter.IsTime ? clock : null);
            range = new(quantity.Bound(filter.Range.From), quantity.Bound(filter.Range.To));
        }
    }

    public void Apply(Batch rows)
    {
        listed?.Load(rows);
        quantity?.Load(rows);
        for (var row = 0; row < rows.Count; row++)
        {
            if (!rows.Bad[row] && statuses.Of[row] == RecordStatuses.Used && !(listed?[row] ?? (quantity![row] >= range.From && quantity[row] < range.To)))
            {
                statuses.Of[row] = status;
            }
        }
    }
}

/// <summary>A column of numbers, or of times in ticks, for comparing with the study's bounds.</summary>
internal sealed class Quantity(InputTable table, string column, string setting, Clock? clock)
{
    private readonly TimeColumn? times = clock is null ? null : table.Time(column, setting, clock);
    private readonly int index = clock is null ? table.Column(column, ColumnKind.Number, setting) : -1;
    private double[] numbers = [];

    /// <summary>NaN when empty.</summary>
    public double this[int row] =>
        times is null ? numbers[row]
        : times.Ticks[row] == Clock.None ? double.NaN
        : times.Ticks[row];

    /// <summary>A bound of the study's in the column's unit.</summary>
    public double Bound(double value) => clock is null || double.IsInfinity(value) ? value : clock.FromYear(value);

    public void Load(Batch rows)
    {
        times?.Load(rows);
        numbers = times is null ? rows.Numbers(index) : numbers;
    }
}
