using AtRisk.Ingest;
using AtRisk.Lexis;

namespace AtRisk.Pipeline;

/// <summary>Drafts <c>[cohort]</c> and its scales from a file of persons.</summary>
internal sealed class PersonsDraft
{
    // Later than this, a date stands for "still going".
    private const double LastRealYear = 2200;

    private readonly SampledColumn? birth;
    private readonly SampledColumn? entry;
    private readonly SampledColumn? exit;
    private readonly SampledColumn? entryAge;
    private readonly SampledColumn? exitAge;
    private bool hasOpenExit;

    public PersonsDraft(SampledFile file)
    {
        File = file;
        Id = file.Take(UsualNames.Id, column => !column.HoldsDates);
        birth = file.Take(UsualNames.Birth, file.IsTime);
        DeathDate = file.Take(UsualNames.DeathDate, column => file.IsTime(column) && !column.IsNamed(UsualNames.Exit));
        exit = file.Take(UsualNames.Exit, file.IsTime);
        entry = file.Take(UsualNames.Entry, file.IsTime);
        entryAge = entry is null ? file.Take(UsualNames.EntryAge, column => column.IsNumeric) : null;
        entry ??= entryAge is null ? file.Take(UsualNames.Origin, file.IsTime) : null;
        exitAge = exit is null ? file.Take(UsualNames.ExitAge, column => column.IsNumeric) : null;

        // Unknown names are placed by the order of a life, when there are just enough of them.
        var others = new Queue<SampledColumn>(file.Free.Where(column => column.HoldsDates && !column.HasGaps).OrderBy(column => column.TypicalYear));
        var noEntry = entry is null && entryAge is null;
        var noExit = exit is null && exitAge is null;
        var needed = (noEntry ? 1 : 0) + (noExit ? 1 : 0);
        birth ??= needed > 0 && others.Count == needed + 1 ? file.Take(others.Dequeue()) : null;
        if (others.Count == needed)
        {
            entry = noEntry ? file.Take(others.Dequeue()) : entry;
            exit = noExit ? file.Take(others.Dequeue()) : exit;
        }

        if (exit is null && exitAge is null && DeathDate is { HasGaps: false })
        {
            exit = DeathDate;
            DeathDate = null;
        }

        Strata.AddRange(file.Take(UsualNames.Sex, column => column.IsCategory) is { } sex ? [sex] : []);
        Measure();
    }

    public SampledFile File { get; }

    public SampledColumn? Id { get; }

    public SampledColumn? DeathDate { get; }

    public List<SampledColumn> Strata { get; } = [];

    public bool HasAge => birth is not null;

    /// <summary>The ages that follow-up spans; null when the times could not be read.</summary>
    public Band? Ages { get; private set; }

    public Band? Years { get; private set; }

    /// <summary>Whether a file has a time of birth or the ages of follow-up, which a history does not.</summary>
    public static bool IsSure(SampledFile file) =>
        file.Find(UsualNames.Birth, file.IsTime) is not null && file.Columns.Count(file.IsTime) + (file.Find(UsualNames.ExitAge) is null ? 0 : 1) > 1;

    public void WriteCohort(DraftText draft, bool needsId)
    {
        draft.Section("cohort");
        draft.File(File, hasTimes: true);
        if (Id is not null && (Id.IsUnique || needsId))
        {
            draft.Guess("id", Id);
            if (!Id.IsUnique)
            {
                draft.Guess("episodes", "true", "ids repeat; remove this if each person should have one row");
            }
        }
        else if (Id is not null)
        {
            draft.Offer("id", DraftText.Quote(Id.Name), "it has repeats: if a person may have several rows, add it with episodes = true");
        }
        else if (needsId)
        {
            draft.Ask("id", "\"id\"", "the column that the other files refer to");
        }

        if (birth is not null)
        {
            draft.Guess("birth", birth);
        }

        WriteMoment(draft, "entry", [entry], entryAge, "the start of follow-up");
        WriteMoment(
            draft,
            "exit",
            exit is null ? [] : [exit, DeathDate],
            exitAge,
            DeathDate is null ? "the end of follow-up" : "the end of follow-up, whichever comes first"
        );
        if (Strata.Count > 0)
        {
            draft.Guess("strata", DraftText.List(Strata.Select(column => column.Name)), "fixed characteristics");
        }

        draft.Rest(File, "cohort");
        if (hasOpenExit || exit?.HasGaps == true || (exit is null && DeathDate is not null))
        {
            draft.Section("time");
            draft.Ask("end", "2020-01-01", "some have no exit; give the day after follow-up closed");
        }
    }

    public void WriteScales(DraftText draft)
    {
        if (HasAge)
        {
            draft.Section("scales.age");
            draft.Set("origin", "\"birth\"");
            var (youngest, oldest) = Ages ?? new(0, 100);
            var inner = Enumerable.Range(1, 9).Select(decade => 10.0 * decade).Where(age => age > youngest && age < oldest);
            draft.Guess(
                "breaks",
                DraftText.Numbers([0, .. inner, double.PositiveInfinity]),
                Ages is null ? null : $"ages run from {Whole(youngest)} to {Whole(oldest)}"
            );
        }

        draft.Section("scales.period");
        draft.Set("origin", "\"calendar\"");
        var (first, last) = Years ?? new(1900, 2049);
        var width = last - first > 40 ? 10 : 5;
        var from = Math.Floor(first / width) * width;
        var to = (Math.Floor(last / width) + 1) * width;
        draft.Guess(
            "breaks",
            $"{{ from = {Whole(from)}, to = {Whole(to)}, by = {Whole(width)} }}",
            Years is null ? null : $"follow-up runs from {Whole(first)} to {Whole(last)}"
        );
    }

    private static string Whole(double value) => Wording.Number(Math.Floor(value));

    private static void WriteMoment(DraftText draft, string key, SampledColumn?[] times, SampledColumn? age, string meaning)
    {
        List<string> names = [.. times.OfType<SampledColumn>().Select(column => column.Name)];
        if (names.Count > 0 || age is not null)
        {
            draft.Guess(
                key,
                names switch
                {
                    [] => DraftText.Table([("age", DraftText.Quote(age!.Name))]),
                    [var one] => DraftText.Quote(one),
                    _ => DraftText.List(names),
                },
                meaning
            );
        }
        else
        {
            draft.Ask(key, "\"column\"", meaning);
        }
    }

    private static Band Widen(Band? band, double value) =>
        band is var (from, to) ? new(Math.Min(from, value), Math.Max(to, value)) : new(value, value);

    // The whole file is read, so that the breaks leave no one outside.
    private void Measure()
    {
        List<SampledColumn> columns = [.. new[] { birth, entry, exit, DeathDate, entryAge, exitAge }.OfType<SampledColumn>()];
        if (File.UsesDayNumbers || columns.Count < 2)
        {
            return;
        }

        File.TryScan(columns.ConvertAll(SampledFile.TimeRequest), batch =>
        {
            for (var row = 0; row < batch.Count; row++)
            {
                MeasureRow(columns, batch, row);
            }

            return true;
        });
    }

    private void MeasureRow(List<SampledColumn> columns, Batch batch, int row)
    {
        var born = birth is null ? double.NaN : SampledFile.Year(batch, 0, row);
        for (var k = birth is null ? 0 : 1; k < columns.Count && !batch.Bad[row]; k++)
        {
            var year = SampledFile.Year(batch, k, row) + (columns[k] == entryAge || columns[k] == exitAge ? born : 0);
            hasOpenExit |= year > LastRealYear;
            Years = year <= LastRealYear ? Widen(Years, year) : Years;
            Ages = year <= LastRealYear && year >= born ? Widen(Ages, year - born) : Ages;
        }
    }
}
