namespace AtRisk.Analyze;

/// <summary>A note on a figure, or a warning. A count of events that it tells of is kept as a number, for disclosure control.</summary>
internal sealed class Remark
{
    public const string NoEvents = "no events";

    private readonly Func<string, string> say;

    private Remark(long? events, Func<string, string> say)
    {
        Events = events;
        this.say = say;
    }

    /// <summary>The count that it states or implies; null when it tells of none.</summary>
    public long? Events { get; }

    /// <summary>The count of records that it states besides.</summary>
    public long? Records { get; private init; }

    /// <summary>Whether a note casts such doubt on its figure that it is also given as a warning.</summary>
    public bool IsWarning { get; private init; }

    public string Text => say(Wording.Count(Events ?? 0, "event"));

    public static implicit operator Remark(string text) => new(null, _ => text);

    public static Remark Warning(string text) => new(null, _ => text) { IsWarning = true };

    /// <summary>Those of the texts that are there.</summary>
    public static IReadOnlyList<Remark> Of(params string?[] texts) => [.. texts.OfType<string>()];

    /// <param name="events">The count.</param>
    /// <param name="say">The remark, given the count in words: "3 events".</param>
    /// <param name="records">Any count of records that it gives too.</param>
    public static Remark Counting(long events, Func<string, string> say, long? records = null) => new(events, say) { Records = records };

    /// <summary>A remark that gives no count, but shows that some group has few events or none.</summary>
    public static Remark OfFewEvents(string text) => new(0, _ => text);

    /// <summary>The same remark inside a longer text.</summary>
    public Remark Within(Func<string, string> wrap) => new(Events, count => wrap(say(count))) { Records = Records };

    public override string ToString() => Text;
}
