using AtRisk.Lexis;

namespace AtRisk.Pipeline;

/// <summary>Finds the birth, entry and exit of a file of persons: by the columns' names, and by which of them precedes which.</summary>
internal sealed class FollowUpDraft
{
    // Later than this, a date stands for "still going".
    private const double LastRealYear = 2200;
    private const double LongestLife = 115;

    private static readonly (string Name, double Years)[] Units = [("years", 1), ("months", 1 / 12.0), ("weeks", 7 / 365.25), ("days", 1 / 365.25)];

    private static readonly string[] OfEntry =
    [
        .. UsualNames.Entry, .. UsualNames.Origin, "years", "yrs", "yr", "y", "dg", "diag", "inclusion", "randomisation", "randomization", "patient",
    ];

    private readonly SampledFile file;
    private readonly SampledColumn? entryAge;
    private readonly SampledColumn? exitAge;
    private readonly SampledColumn? length;
    private readonly List<(string Name, double Years)> units = [];
    private readonly List<(string Key, string Column)> birthParts = [];
    private SampledColumn? birth;
    private SampledColumn? entry;
    private SampledColumn? exit;

    public FollowUpDraft(SampledFile file)
    {
        this.file = file;
        birth = file.Take(UsualNames.Birth, file.IsTime);
        if (birth is null && file.Take(UsualNames.Birth, column => column.HoldsYears && column.Numbers.All(double.IsInteger)) is { } year)
        {
            SampledColumn? Part(string name) =>
                file.Take(UsualNames.Birth, column => column.IsNumeric && column.Name.Contains(name, StringComparison.OrdinalIgnoreCase));
            birth = year;
            (string Key, SampledColumn? Column)[] parts = [("year", year), ("month", Part("month")), ("day", Part("day"))];
            birthParts.AddRange(parts.TakeWhile(part => part.Column is not null).Select(part => (part.Key, Quoted(part.Column!))));
        }

        DeathDate = file.Take(UsualNames.DeathDate, column => file.IsTime(column) && !column.IsNamed(UsualNames.Exit));
        exit = file.Take(UsualNames.Exit, file.IsTime);
        entry = file.Take(UsualNames.Entry, column => file.IsTime(column) && (exit is null || column.Precedes(exit)));
        entryAge = entry is null || birth is null ? file.Take(UsualNames.EntryAge, column => column.HoldsAges) : null;
        entry ??= entryAge is null || birth is null ? file.Take(UsualNames.Origin, file.IsTime) : null;
        exitAge = exit is null ? file.Take(UsualNames.ExitAge, column => column.HoldsAges) : null;
        PlaceByOrder();
        if (exit is null && exitAge is null && DeathDate is { HasGaps: false })
        {
            (exit, DeathDate) = (DeathDate, null);
        }

        length = exit is null && exitAge is null ? file.Take(FindLength(file)) : null;
        entryAge ??= birth is null ? file.Take(["age"], column => column.HoldsAges && !column.HasGaps && column.IsPlainly(["age"], OfEntry)) : null;
        entry ??= birth is null && (length ?? exitAge) is not null ? file.Take(file.Free.FirstOrDefault(IsYearOfEntry)) : null;
        units.AddRange(length is null ? [] : PossibleUnits(length));
        Measure();
    }

    public SampledColumn? DeathDate { get; }

    public SampledColumn? Birth => birth;

    /// <summary>The column that ends follow-up.</summary>
    public SampledColumn? End => length ?? exit ?? exitAge;

    public bool HasAge => (birth ?? entryAge) is not null;

    public bool HasCalendar => (birth ?? entry ?? exit) is not null;

    /// <summary>Some exit stands for "still going".</summary>
    public bool HasOpenExit { get; private set; }

    /// <summary>The ages that follow-up spans; null when the times could not be read.</summary>
    public Band? Ages { get; private set; }

    public Band? Years { get; private set; }

    // A week is seldom the unit, so it is never the one suggested.
    private (string Name, double Years) Unit => units.FirstOrDefault(unit => unit.Name != "weeks" || units.Count == 1, Units[^1]);

    /// <summary>The column most surely named as a length of follow-up.</summary>
    public static SampledColumn? FindLength(SampledFile file)
    {
        var named = file
            .Free.Where(column => column is { IsNumeric: true, HoldsYears: false, IsFlag: false } && column.IsNamed(UsualNames.Length))
            .ToList();
        return named.OrderBy(column => column.HasGaps).ThenBy(column => !IsPlainLength(column)).ThenBy(Rank).FirstOrDefault();

        static int? Rank(SampledColumn column) => column.Rank(UsualNames.Length);
    }

    public void Write(DraftText draft)
    {
        if (entry is { HoldsYears: true } && !file.UsesYears)
        {
            draft.Guess("date_format", "\"years\"", "a whole year counts as its 1 January");
        }

        if (birthParts.Count > 0)
        {
            draft.Guess("birth", DraftText.Table(birthParts), "a date in parts");
            draft.Guess("partial_dates", "\"middle\"", "where the day is not given");
        }
        else if (birth is not null)
        {
            draft.Guess("birth", birth);
        }

        WriteEntry(draft);
        WriteExit(draft);
    }

    private static bool IsPlainLength(SampledColumn column) => column.IsPlainly(UsualNames.Length, UsualNames.OfFollowUp);

    private static string Quoted(SampledColumn column) => DraftText.Quote(column.Name);

    private static Band Widen(Band? band, double value) => band is var (from, to) ? new(Math.Min(from, value), Math.Max(to, value)) : new(value, value);

    private static bool IsYearOfEntry(SampledColumn column) =>
        column is { HoldsYears: true, HasGaps: false } && (column.IsNamed(UsualNames.Period) || column.Key.EndsWith("yr", StringComparison.Ordinal));

    private string Candidates() =>
        file.Free.Where(file.IsTime).Select(column => column.Name).ToList() is [_, ..] names ? $"; one of {Wording.List(names)}" : "";

    private void WriteEntry(DraftText draft)
    {
        const string Meaning = "the start of follow-up";
        if (entryAge is not null && (entry is null || birth is null))
        {
            draft.Guess("entry", DraftText.Table([.. entry is null ? [] : new[] { ("date", Quoted(entry)) }, ("age", Quoted(entryAge))]), Meaning);
        }
        else if (entry is not null)
        {
            draft.Guess("entry", entry, Meaning);
        }
        else if (length is null || birth is not null)
        {
            draft.Ask("entry", "\"column\"", Meaning + Candidates());
        }
    }

    private void WriteExit(DraftText draft)
    {
        const string Meaning = "the end of follow-up";
        var dates = new[] { exit, DeathDate }.OfType<SampledColumn>().Select(Quoted).ToList();
        if (length is not null)
        {
            var after = DraftText.Table([("after", Quoted(length)), ("unit", DraftText.Quote(Unit.Name))]);
            if (DoubtAbout(length) is { } doubt)
            {
                draft.Ask("exit", after, $"{doubt}; check its unit too");
            }
            else if (units.Count == 1)
            {
                draft.Guess(
                    "exit",
                    after,
                    length.IsNamed([Unit.Name, "pyears", "pyrs", "personyears"]) ? Meaning : "in any longer unit someone would outlive 115"
                );
            }
            else
            {
                draft.Ask(
                    "exit",
                    after,
                    $"{length.Name} runs to {Wording.Number(length.Numbers[^1])}; say whether in {string.Join(" or ", units.Select(unit => unit.Name))}"
                );
            }
        }
        else if (exitAge is not null)
        {
            draft.Guess("exit", DraftText.Table([("age", Quoted(exitAge))]), Meaning);
        }
        else if (exit is { HasGaps: false } && file.Free.FirstOrDefault(IsAfterExit) is { } later)
        {
            draft.Ask("exit", $"[{string.Join(", ", dates)}]", $"{later.Name} comes after {exit.Name}; say which ends follow-up");
        }
        else if (exit is { HasGaps: false })
        {
            draft.Guess(
                "exit",
                dates is [var one] ? one : $"[{string.Join(", ", dates)}]",
                dates.Count == 1 ? Meaning : Meaning + ", whichever comes first"
            );
        }
        else if (dates.Count > 0)
        {
            draft.Ask("exit", $"[{string.Join(", ", dates)}, 2020-01-01]", "some have no exit; give the date on which follow-up closed");
        }
        else
        {
            draft.Ask("exit", "\"column\"", Meaning + Candidates());
        }
    }

    // As the date last seen does after that of leaving work. One date for all is that of the extract.
    private bool IsAfterExit(SampledColumn column) =>
        file.IsTime(column) && column is { HasGaps: false, Values.Count: > 1 } && exit!.Precedes(column) && !column.Precedes(exit);

    /// <summary>Why a column may not be the time from entry to exit; null if nothing speaks against it.</summary>
    private string? DoubtAbout(SampledColumn column)
    {
        var start = file.Free.FirstOrDefault(other =>
            other is { IsNumeric: true, HoldsYears: false, IsFlag: false, Largest: > 0 }
            && other.IsPlainly(["entry", "enter", "start", "tstart", "time0", "t0"], UsualNames.Length)
        );
        var last = Wording.Number(column.Largest);
        var hasCode = last is "999" or "9999" or "99999" && column.Numbers.All(time => time == column.Largest || time < column.Largest / 2);
        return start is not null ? $"{start.Name} may be a late entry on the scale of {column.Name}, which this would ignore"
            : hasCode ? $"{last} in {column.Name} may mean not known; if so, list it in missing"
            : !IsPlainLength(column) ? $"{column.Name} may be the length of something other than follow-up"
            : null;
    }

    /// <summary>Columns of unknown names: birth comes years before all the others, exit after them all, and entry is the one that is left.</summary>
    private void PlaceByOrder()
    {
        List<SampledColumn> Unplaced() => [.. file.Free.Where(column => file.IsTime(column) && !column.HasGaps && !file.UsesDayNumbers)];
        var times = file.Columns.Where(file.IsTime).ToList();
        var (needsEntry, needsExit) = (entry is null && (entryAge is null || birth is null), exit is null && exitAge is null);
        if (birth is null && entryAge is null && Unplaced().Count > (needsEntry ? 1 : 0) + (needsExit && FindLength(file) is null ? 1 : 0))
        {
            birth = file.Take(
                Unplaced()
                    .Find(column =>
                        times.TrueForAll(other => other == column || (column.Precedes(other) && column.TypicalYear + 5 < other.TypicalYear))
                    )
            );
        }

        if (needsExit && Unplaced().Count > (needsEntry ? 1 : 0))
        {
            exit = file.Take(
                Unplaced()
                    .Where(column => times.TrueForAll(other => other == DeathDate || other.Precedes(column)))
                    .MaxBy(column => column.TypicalYear)
            );
        }

        entry ??= needsEntry && Unplaced() is [var only] && (exit is null || only.Precedes(exit)) ? file.Take(only) : null;
    }

    private IEnumerable<(string Name, double Years)> PossibleUnits(SampledColumn column)
    {
        var named = Units.Where(unit => column.IsNamed(unit.Name == "years" ? ["years", "pyears", "pyrs", "personyears"] : [unit.Name])).ToList();
        bool IsLivable(double years) =>
            column.ByRow.Select((time, row) => (time * years) + (entryAge?.ByRow[row] ?? 0)).All(age => !(age > LongestLife));
        return named.Count == 1 ? named : Units.Where(unit => IsLivable(unit.Years)).DefaultIfEmpty(Units[^1]);
    }

    // The whole file is read, so that the breaks leave no one outside.
    private void Measure()
    {
        List<SampledColumn> columns = [.. new[] { birth, entry, exit, DeathDate, entryAge, exitAge, length }.OfType<SampledColumn>()];
        if (file.UsesDayNumbers || columns.Count < 2)
        {
            return;
        }

        file.TryScan(columns.ConvertAll(SampledFile.TimeRequest), batch =>
        {
            foreach (var row in Enumerable.Range(0, batch.Count).Where(row => !batch.Bad[row]))
            {
                MeasureRow(column => column is null ? double.NaN : SampledFile.Year(batch, columns.IndexOf(column), row));
            }

            return true;
        });
    }

    private void MeasureRow(Func<SampledColumn?, double> value)
    {
        var born = birth is not null ? value(birth)
        : entry is not null ? value(entry) - value(entryAge)
        : 0;
        var start = entry is not null ? value(entry) : born + value(entryAge);
        foreach (var year in (ReadOnlySpan<double>)[start, value(exit), value(DeathDate), born + value(exitAge), start + (value(length) * Unit.Years)])
        {
            HasOpenExit |= year > LastRealYear;
            Years = year <= LastRealYear && HasCalendar ? Widen(Years, year) : Years;
            Ages = year <= LastRealYear && year >= born && HasAge ? Widen(Ages, year - born) : Ages;
        }
    }
}
