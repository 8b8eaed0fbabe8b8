using AtRisk.Aggregate;
using AtRisk.Lexis;

namespace AtRisk.Analyze;

/// <summary>The individual records behind a table.</summary>
/// <param name="Held">The records.</param>
/// <param name="Lag">The table's place in a scan of lags.</param>
/// <param name="Table">The table, by whose levels the records are told.</param>
/// <param name="Work">The threads that may be used.</param>
internal sealed record CohortRecords(HeldRecords Held, int Lag, StratumTable Table, ParallelOptions Work)
{
    /// <summary>The value of <c>cluster</c> that means the person.</summary>
    public const string Person = "id";

    public PersonLayout Layout => Held.Layout;

    public Grid Grid => Layout.Grids[Lag];

    public Clock Clock => Grid.Time.Clock;

    /// <summary>The clusters, in words.</summary>
    public static string Units(string cluster) => cluster == Person ? "persons" : $"the levels of {cluster}";

    /// <summary>A variable's place in the table: the strata, then the grid's axes. -1 for any other name.</summary>
    public int PlaceOf(string variable) => Table.Variables.Select(known => known.Name).ToList().IndexOf(variable);

    /// <summary>The place in the grid of a scale, an exposure or a category; below 0 for any other name.</summary>
    public int AxisOf(string variable) => PlaceOf(variable) - Layout.Strata.Count;

    public int OutcomeOf(string name) => Layout.Outcomes.ToList().IndexOf(name);

    public Clusters? ClustersBy(string? name) => name is null ? null : new(this, name);

    /// <summary>Whether the origin of a scale, by its place in the grid, is empty in some record.</summary>
    public bool MayNeverCome(int scale) =>
        Enumerable
            .Range(0, Held.Shares)
            .SelectMany(Held.Share)
            .Any(person => person.Block.Lines.Origins[scale].Items.AsSpan(person.FirstLine..person.EndLine).Contains(Clock.NotYet));

    /// <summary>A time on a scale in years: since its origin, or of the calendar.</summary>
    public double Years(string scale, double time) => IsCalendar(scale) ? Clock.ToYear(time) : time / Clock.TicksPerYear;

    public int Time(string scale, double years) => IsCalendar(scale) ? Clock.FromYear(years) : Clock.Span(years);

    public bool IsCalendar(string scale) => Grid.Scales[AxisOf(scale)].Kind == ScaleKind.Calendar;

    /// <summary>Hands every person to the reader of their share, on all threads. Returns the readers, in the order of the persons.</summary>
    public TReader[] Read<TReader>(Func<TReader> newReader, Action<TReader, HeldPerson> read)
    {
        var readers = new TReader[Held.Shares];
        Work.Each(readers.Length, share =>
        {
            readers[share] = newReader();
            foreach (var person in Held.Share(share))
            {
                read(readers[share], person);
            }
        });
        return readers;
    }
}
