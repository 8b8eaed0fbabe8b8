using AtRisk.Cohort;
using AtRisk.Ingest;
using AtRisk.StudyFile;

namespace AtRisk.Pipeline;

/// <summary>A study file guessed from the data files that it is to read.</summary>
/// <param name="Text">The commented TOML.</param>
/// <param name="Gaps">What the user must settle before it can run.</param>
internal sealed record StudyDraft(string Text, IReadOnlyList<string> Gaps)
{
    /// <summary>Tabulates the draft as it stands, and says what came of it.</summary>
    /// <param name="folder">What its paths are relative to.</param>
    /// <param name="work">How.</param>
    public (string? Totals, IReadOnlyList<string> Warnings) Check(string folder, WorkOptions work)
    {
        try
        {
            var data = Tabulator.Run(new(StudyText.Parse(Text, "the draft", folder), new Dictionary<string, MemoryTable>()), work).Data;
            var events = data.Table.Outcomes.Select(outcome =>
                $"{outcome.Name} {Wording.Fixed(outcome.Events.Sum())}"
                + (outcome.Expected is { } expected ? $" against {Wording.Fixed(expected.Sum(), 2)} expected" : "")
            );
            var totals =
                $"As it stands, the draft uses {Wording.Fixed(data.Ledger.Used)} of {Wording.Count(data.Ledger.Read, "record")}, "
                + $"with {Wording.Fixed(data.Ledger.PersonYears.Tabulated, 2)} person-years. Events: {Wording.List([.. events.DefaultIfEmpty("none")])}.";
            return (totals, data.Warnings);
        }
        catch (Exception fault) when (fault is BadStudyException or BadDataException)
        {
            return (
                null,
                [Gaps.Count > 0 ? "The draft runs only once its to-dos are settled." : $"The draft does not run as it stands:\n{fault.Message}"]
            );
        }
    }

    /// <summary>Tells the files' parts by their columns, in whatever order they come.</summary>
    /// <param name="paths">Persons, histories, events, rates or grouped data.</param>
    /// <param name="folder">Where the draft will be saved; null to keep the paths as given.</param>
    public static StudyDraft Of(IReadOnlyList<string> paths, string? folder) => Of(NamedTables.Of(paths, null, [], []), folder);

    /// <summary>The same, for tables of any source.</summary>
    public static StudyDraft Of(List<LoneTable> tables, string? folder)
    {
        List<string> paths = [.. tables.SelectMany(table => table.Paths)];
        if (paths.FirstOrDefault(path => path != "-" && !Path.Exists(path) && !path.AsSpan().ContainsAny('*', '?')) is { } absent)
        {
            throw new BadDataException($"{Wording.Printable(absent)} does not exist.\nCheck the path.");
        }

        List<SampledFile> files = [.. tables.Select(SampledFile.Of)];
        var draft = new DraftText(folder);
        draft.Comment(
            "Drafted by atrisk init. Check each line marked \"guess\" and settle any marked \"to do\"; then try atrisk check.\nPaths are relative to this file."
        );

        files =
        [
            .. files.SelectMany(file =>
                !HasRecords(file) && file.Find(UsualNames.Id) is { } id ? YearlyColumns(file, id).DefaultIfEmpty(file) : [file]
            ),
        ];
        var dated = files.FindAll(HasRecords);
        var listed = CaseListDraft.Find(files, draft);
        dated.RemoveAll(_ => listed is not null);
        var persons = dated.Find(PersonsDraft.IsSure)
            ?? dated.Find(file => file.Columns.Count(file.IsTime) > 1 && file.Find(UsualNames.Id)?.IsUnique != false);
        var grouped =
            listed is not null ? listed.Population
            : dated.Count == 0 ? files.Where(GroupedDraft.CouldBe).MinBy(file => file.Find(["population", "pop", .. UsualNames.Rate]) is null ? 0 : 1)
            : null;
        files = files.ConvertAll(file => file == grouped || dated.Contains(file) ? file : RatesDraft.WithAgesAsRows(file));
        var rates = files.Find(file => file != grouped && file != listed?.Cases && !dated.Contains(file) && RateSigns.CouldBeRates(file));
        if (dated.Count == 0 && grouped is null && rates is null)
        {
            throw new BadDataException(
                $"{Wording.List([.. files.Select(file => file.Name)])}: no columns of dates, of events with person-years, or of rates by age were recognised.\n"
                    + "Check that the first row names the columns, or start from the sample study: atrisk init --sample DIR"
            );
        }

        foreach (
            var part in dated.FindAll(file =>
                persons is not null
                && file != persons
                && Math.Min(file.Paths.Count, persons.Paths.Count) > 0
                && file.Columns.Select(column => column.Name).SequenceEqual(persons.Columns.Select(column => column.Name))
            )
        )
        {
            persons!.Paths.AddRange(part.Paths);
            files.Remove(part);
            dated.Remove(part);
        }

        var reference = rates is null ? null : new RatesDraft(rates);
        if (grouped is null)
        {
            WriteRecords(draft, persons is null ? null : new(persons), dated.FindAll(file => file != persons), reference);
        }
        else
        {
            WriteGrouped(draft, new(grouped, draft, listed), reference);
        }

        foreach (var file in files.Except([.. dated, grouped, rates, listed?.Cases]).OfType<SampledFile>())
        {
            draft.Gap();
            draft.Comment($"No part was found for {file.Name}.");
            draft.Gaps.Add($"{file.Name} was not used");
        }

        return new(draft.ToString(), draft.Gaps);
    }

    // Rates and grouped data may have times too, as the bounds of their periods.
    private static bool HasRecords(SampledFile file) =>
        PersonsDraft.IsSure(file)
        || HistoryDraft.IsYearly(file)
        || (
            file.Columns.Any(file.IsTime)
            && (
                file.Find(UsualNames.Id) is not null
                || !(GroupedDraft.CouldBe(file) || RateSigns.CouldBeRates(file))
                || file.Columns.Count(column => column.HoldsDates) > 1
            )
        );

    private static void WriteRecords(DraftText draft, PersonsDraft? persons, List<SampledFile> others, RatesDraft? rates)
    {
        others.AddRange(persons is { Id.IsUnique: true, Times.HasCalendar: true } ? YearlyColumns(persons.File, persons.Id) : []);
        var outcomes = persons is null ? null : new OutcomesDraft(persons, draft, rates?.Figures ?? []);
        if (persons is null)
        {
            draft.Section("cohort");
            draft.Ask("file", "\"persons.csv\"", "none of the files has a row for each person; run init again with one that does");
        }
        else
        {
            persons.Strata.AddRange(
                (rates?.Match([.. persons.Strata, .. persons.File.Free]) ?? [])
                    .Except(persons.Strata)
                    .Select(column => persons.File.Take(column)!)
                    .ToList()
            );
            persons.Strata.ForEach(column => draft.Reserve(column.Name));
            persons.WriteCohort(draft, needsId: others.Count > 0);
            outcomes!.Write(draft);
            persons.WriteScales(draft);
        }

        var histories = others.ConvertAll(file => new HistoryDraft(file, persons?.Id, draft));
        histories.ForEach(history => history.Write(draft));
        List<string> names = [.. outcomes?.Names ?? [], .. histories.Where(history => !history.IsExposure).Select(history => history.Name)];
        var scales = persons?.Scales ?? ["age", "period"];
        var rated = rates?.Write(
            draft,
            new(persons?.File, scales.Contains("age") ? "age" : null, scales.Contains("period") ? "period" : null, names, outcomes?.Overall)
            {
                Ages = persons?.Times.Ages,
                Years = persons?.Times.Years,
            }
        )
            ?? [];
        var exposure = histories.Find(history => history.IsExposure)?.Name;
        if (names.Count > 0)
        {
            WriteAnalyses(draft, exposure ?? scales[0], exposure, rated, hasTime: true);
            draft.Gap();
            draft.Comment(
                $"[analyses.model]\nmethod = \"poisson\"\nformula = \"{names[0]} ~ {(exposure is null ? "" : exposure + " + ")}{string.Join(" + ", scales)}\""
            );
        }
    }

    /// <summary>Columns such as dose1990 and dose1991, each family as a history of its own.</summary>
    private static List<SampledFile> YearlyColumns(SampledFile file, SampledColumn id)
    {
        var histories = new List<SampledFile>();
        foreach (
            var family in file
                .Families.Where(family => family.All(column => column.Name.Length == family.Key.Length + 4 && column.IsNumeric))
                .ToList()
        )
        {
            var name = family.Key.TrimEnd('_', '.', ' ', '-') is { Length: > 0 } stem ? stem : "amount";
            if (file.Stacked(family.Key, name, "year") is { } stacked)
            {
                family.ToList().ForEach(column => file.Take(column));
                histories.Add(stacked.Only(id.Name, "year", name));
            }
        }

        return histories;
    }

    private static void WriteGrouped(DraftText draft, GroupedDraft table, RatesDraft? rates)
    {
        table.Write(draft);
        rates?.Match(table.Strata);
        var last = table.Strata.LastOrDefault()?.Name;
        WriteAnalyses(draft, last, last, [.. table.WithExpected, .. rates?.Write(draft, table.ForRates()) ?? []], table.HasPersonTime);
    }

    private static void WriteAnalyses(DraftText draft, string? ratesBy, string? ratiosBy, List<string> withExpected, bool hasTime)
    {
        if (hasTime)
        {
            Analysis("rates", ratesBy);
        }

        if (withExpected.Count > 0)
        {
            Analysis("smr", ratiosBy);
            draft.Set("outcome", DraftText.List(withExpected.Distinct()));
            if (hasTime)
            {
                draft.Set("excess_rate", "true");
            }
        }

        void Analysis(string method, string? by)
        {
            draft.Section($"analyses.{method}");
            draft.Set("method", DraftText.Quote(method));
            if (by is not null)
            {
                draft.Set("by", DraftText.List([by]));
            }
        }
    }
}
