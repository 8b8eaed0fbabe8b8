namespace AtRisk.Pipeline;

/// <summary>Drafts <c>[cohort]</c> and its scales from a file of persons.</summary>
internal sealed class PersonsDraft
{
    private readonly SampledColumn? repeated;

    public PersonsDraft(SampledFile file)
    {
        File = file;
        Id = file.Take(UsualNames.Id, column => !column.HoldsDates && (column.IsUnique || !column.IsNamed(UsualNames.Group)));
        Times = new(file);
        Strata.AddRange(file.Take(UsualNames.Sex, column => column.IsCategory) is { } sex ? [sex] : []);
        repeated = file.Take(RepeatedPersons.Key(file, Id, Times, Strata.FirstOrDefault()));
    }

    public SampledFile File { get; }

    public SampledColumn? Id { get; }

    public FollowUpDraft Times { get; }

    public List<SampledColumn> Strata { get; } = [];

    /// <summary>The names of the scales that it will have, the most telling first.</summary>
    public List<string> Scales =>
        (Times.HasAge, Times.HasCalendar) switch
        {
            (true, true) => ["age", "period"],
            (true, false) => ["age"],
            (false, true) => ["period"],
            _ => ["since_entry"],
        };

    /// <summary>Whether a file has a time of birth, the ages of follow-up, or its length beside a status, which no history or table of rates does.</summary>
    public static bool IsSure(SampledFile file) =>
        (file.Find(UsualNames.Birth, file.IsTime) is not null && file.Columns.Count(file.IsTime) > 1)
        || (file.Find(UsualNames.EntryAge) is not null && file.Find(UsualNames.ExitAge) is not null && !GroupedDraft.CouldBe(file))
        || (file.Find(UsualNames.Birth, file.IsTime) is not null && file.Find(UsualNames.ExitAge) is not null)
        || (FollowUpDraft.FindLength(file) is not null && file.Find([.. UsualNames.Status, "cens", "censor", "censored"], IsStatus) is not null);

    public void WriteCohort(DraftText draft, bool needsId)
    {
        draft.Section("cohort");
        draft.File(File, hasTimes: true);
        if ((repeated ?? (needsId || Id?.IsUnique == true ? Id : null)) is { } id)
        {
            // With the id named, the draft is refused while its repeats are unexplained.
            draft.Guess("id", id);
            if (!id.IsUnique)
            {
                draft.Ask(
                    "episodes",
                    "true",
                    $"{id.Name} repeats; take this up only if each row is its own stretch of follow-up; of visits, keep one for each person"
                );
            }
        }
        else if (Id is not null)
        {
            draft.Offer("id", DraftText.Quote(Id.Name), "it repeats, on rows that differ in birth or sex and so are taken as different persons");
        }
        else if (needsId)
        {
            draft.Ask("id", "\"id\"", "the column that the other files refer to");
        }

        Times.Write(draft);
        if (Strata.Count > 0)
        {
            draft.Guess("strata", DraftText.List(Strata.Select(column => column.Name)), "fixed characteristics");
        }

        draft.Rest(File, "cohort");
        if (Times.HasOpenExit)
        {
            draft.Section("time");
            draft.Ask("end", "2020-01-01", "some have no exit; give the day after follow-up closed");
        }
    }

    public void WriteScales(DraftText draft)
    {
        if (Times.HasAge)
        {
            draft.Section("scales.age");
            draft.Set("origin", "\"birth\"");
            var (youngest, oldest) = Times.Ages ?? new(0, 100);
            var inner = Enumerable.Range(1, 9).Select(decade => 10.0 * decade).Where(age => age > youngest && age < oldest);
            draft.Guess(
                "breaks",
                DraftText.Numbers([0, .. inner, double.PositiveInfinity]),
                Times.Ages is null ? null : $"ages run from {Whole(youngest)} to {Whole(oldest)}"
            );
        }

        if (!Times.HasCalendar)
        {
            if (!Times.HasAge)
            {
                draft.Section("scales.since_entry");
                draft.Set("origin", "\"entry\"");
                draft.Guess("breaks", "[0, 1, 2, 5, 10, inf]", "years");
            }

            return;
        }

        draft.Section("scales.period");
        draft.Set("origin", "\"calendar\"");
        var (first, last) = Times.Years ?? new(1900, 2049);
        var width = last - first > 40 ? 10 : 5;
        var from = Math.Floor(first / width) * width;
        var to = (Math.Floor(last / width) + 1) * width;
        draft.Guess(
            "breaks",
            $"{{ from = {Whole(from)}, to = {Whole(to)}, by = {Whole(width)} }}",
            Times.Years is null ? null : $"follow-up runs from {Whole(first)} to {Whole(last)}"
        );
    }

    private static string Whole(double value) => Wording.Number(Math.Floor(value));

    // A count of deaths in a cell would go higher.
    private static bool IsStatus(SampledColumn column) => column.Values.Count <= 4 && column.Numbers.All(code => code <= 3);
}
