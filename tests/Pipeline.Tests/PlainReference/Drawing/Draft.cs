namespace PlainReference;

/// <summary>How a study's times are written.</summary>
internal enum Timing
{
    Dates,
    DecimalYears,
    WholeYears,
    NoCalendar,
}

/// <summary>A person being made up.</summary>
internal sealed record Subject(string Id, int Site, long Birth)
{
    public List<Stay> Stays { get; } = [];

    /// <summary>The instants at which something happens to them. Later draws favour these, since faults hide in ties.</summary>
    public List<long> Notable { get; } = [];
}

/// <summary>One row of the cohort.</summary>
internal sealed record Stay(Subject Subject, long Entry, long Exit)
{
    public Row Row { get; } = new() { ["id"] = Subject.Id };
}

/// <summary>A study being made up, and what its parts share.</summary>
internal sealed class Draft
{
    public Draft(int seed)
    {
        Dice = new(seed);
        Timing = Dice.Chance(0.7) ? Timing.Dates : Dice.Pick(Timing.DecimalYears, Timing.DecimalYears, Timing.WholeYears, Timing.NoCalendar);
        Clock = new(Timing == Timing.Dates, []);
        Sites = Dice.Pick(1, 2, 2, 3);
        IsDirty = Dice.Chance(0.3);
    }

    public Dice Dice { get; }

    public Timing Timing { get; }

    public Clock Clock { get; }

    /// <summary>Each table of persons comes in so many files.</summary>
    public int Sites { get; }

    /// <summary>Whether the files may hold bad records.</summary>
    public bool IsDirty { get; }

    public Keys Keys { get; } = [];

    public Dictionary<string, Sheet> Files { get; } = [];

    public List<Subject> Subjects { get; } = [];

    public Keys Cohort => Keys.Open("cohort");

    public IEnumerable<Stay> Stays => Subjects.SelectMany(subject => subject.Stays);

    public bool HasDates => Timing == Timing.Dates;

    public bool HasCalendar => Timing != Timing.NoCalendar;

    /// <summary>Whether other files can give times.</summary>
    public bool CanLink => Timing is Timing.Dates or Timing.DecimalYears && Cohort.ContainsKey("id");

    public bool IsExact => Keys.Part("time").Text("allocation") is null or "exact";

    /// <summary>The least step between two written times.</summary>
    public long Grain => HasDates ? Clock.Day : Clock.Years(Timing == Timing.WholeYears ? 1 : 0.01);

    public bool Spoils() => IsDirty && Dice.Chance(0.03);

    /// <summary>A length of up to so many years.</summary>
    public long Length(double years) => Grain * Dice.Between(0, (int)(Clock.Years(years) / Grain));

    /// <summary>An instant in or about a person's follow-up, often tied with another or next to it.</summary>
    public long Instant(Subject subject)
    {
        var (entry, exit) = (subject.Stays[0].Entry, subject.Stays[^1].Exit);
        var instant = Dice.Chance(0.5)
            ? Dice.Pick(subject.Notable) + (Grain * Dice.Pick(0, 0, 0, 0, -1, 1, 30))
            : entry - Length(0.7) + Length(((double)(exit - entry) / Clock.Year) + 0.7);
        subject.Notable.Add(instant);
        return instant;
    }

    /// <summary>What a length in another file would count from, if the person has just one entry.</summary>
    public long? EntryOf(Subject subject) => Cohort.Flag("episodes") || Cohort.Get("entry") is Array ? null : subject.Stays[0].Entry;

    /// <summary>An instant as the study file writes it.</summary>
    public object Setting(long instant) => HasDates ? Clock.DateOf(instant) : (double)instant / Clock.Year;

    public string Write(long? instant) => instant is { } known ? Keys.Plain(Setting(known)) : "";

    /// <summary>Writes a time into each row, in one of the ways to give a time, and gives the setting that reads it.</summary>
    /// <param name="name">What its columns' names start with.</param>
    /// <param name="times">Each row, its time, and what a length would count from, if one may stand here.</param>
    public object WriteTimes(string name, List<(Row Row, long? At, long? From)> times)
    {
        // A length is never negative, so times before entry become ties with it.
        var isOrdered = times.TrueForAll(time => !(time.At < time.From));
        if (!HasCalendar || (Timing != Timing.WholeYears && times.TrueForAll(time => time.From is not null) && Dice.Chance(isOrdered ? 0.3 : 0.08)))
        {
            var unit = HasDates ? Dice.Pick("days", "days", "days", "weeks", "months", "years") : Dice.Pick("months", "years");
            string Units(long ticks) => Keys.Plain(Math.Round(Math.Max(ticks, 0) * 365.25 / Clock.Year / Clock.DaysIn(unit), HasDates ? 1 : 2));
            times.ForEach(time => time.Row[name] = time.At is { } at ? Units(at - time.From!.Value) : "");
            return new Keys { ["after"] = name, ["unit"] = unit };
        }

        if (HasDates && Dice.Chance(0.1))
        {
            foreach (var (k, part) in ((string[])["y", "m", "d"]).Index())
            {
                times.ForEach(time => time.Row[$"{name}_{part}"] = Write(time.At).Split('-').ElementAtOrDefault(k) ?? "");
            }

            return new Keys { ["year"] = $"{name}_y", ["month"] = $"{name}_m", ["day"] = $"{name}_d" };
        }

        times.ForEach(time => time.Row[name] = Write(time.At));
        return name;
    }
}
