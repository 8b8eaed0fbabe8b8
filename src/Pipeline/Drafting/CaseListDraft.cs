namespace AtRisk.Pipeline;

/// <summary>A table of populations without counts, and a list of cases to count into it.</summary>
internal sealed record CaseListDraft(SampledFile Population, SampledFile Cases, string Name)
{
    public static CaseListDraft? Find(List<SampledFile> files, DraftText draft)
    {
        var population = files.Find(file =>
            file.Find(["population", "pop", "personyears", "pyears", "py"], column => column.IsNumeric) is not null
            && file.Find(UsualNames.Age) is not null
            && file.Find([.. UsualNames.Id, .. UsualNames.Events, .. UsualNames.Rate]) is null
        );
        var cases = files.Find(file =>
            file != population && file.Find(UsualNames.Age) is not null && file.Find(UsualNames.Rate) is null && !GroupedDraft.CouldBe(file)
        );
        return population is null || cases is null || files.Exists(PersonsDraft.IsSure) ? null : new(population, cases, draft.NewName("cases"));
    }

    public void Write(DraftText draft, List<SampledColumn> strata)
    {
        draft.Section($"outcomes.{Name}");
        draft.File(Cases, hasTimes: false);
        var match = strata.ConvertAll(stratum => (stratum.Name, Column: Cases.Take(Partner(stratum))?.Name));
        var table = DraftText.Table(match.Select(pair => (pair.Name, DraftText.Quote(pair.Column ?? "?"))));
        if (match.TrueForAll(pair => pair.Column is not null))
        {
            draft.Guess("match", table, "stratum = the cases' column");
        }
        else
        {
            draft.Ask("match", table, "the cases' column for each stratum");
        }

        if (Cases.Take(UsualNames.Site, column => column.Values.Count > 1) is { } site)
        {
            draft.Offer("column", DraftText.Quote(site.Name), "with icd or values, to count only some; as it stands every row is a case");
        }

        draft.Rest(Cases, $"outcomes.{Name}");
    }

    private SampledColumn? Partner(SampledColumn stratum) =>
        Cases.Free.FirstOrDefault(column => column.Key == stratum.Key)
        ?? (
            stratum.IsNamed(UsualNames.Age) ? Cases.Find(UsualNames.Age)
            : stratum.IsNamed(UsualNames.Sex) ? Cases.Find(UsualNames.Sex)
            : stratum.IsNamed(UsualNames.Period)
            && Cases.Free.Where(column => (column.HoldsDates || column.HoldsYears) && !column.IsNamed(UsualNames.Birth)).ToList() is [var only]
                ? only
            : null
        );
}
