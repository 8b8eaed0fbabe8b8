using AtRisk.Lexis;

namespace AtRisk.Pipeline;

/// <summary>Drafts <c>[reference]</c> from a file of rates and the variables that the study has.</summary>
internal sealed class RatesDraft
{
    public const string NumberedAges = "the ages look like numbers of groups; say \"five-year\" if 1 is 0-4, or \"seer\" if 0 is under 1";

    private readonly SampledFile file;
    private readonly SampledColumn? age;
    private readonly SampledColumn? period;
    private readonly SampledColumn? cause;
    private readonly List<(SampledColumn Study, SampledColumn Rates)> strata = [];
    private readonly Dictionary<string, SampledColumn> bySex = [];
    private readonly (SampledColumn Deaths, SampledColumn Population)? counts;
    private SampledColumn? sex;

    public RatesDraft(SampledFile file)
    {
        this.file = file;

        // CDC WONDER gives each label twice, and has columns of notes and of percentages.
        foreach (
            var column in file.Columns.Where(column =>
                column.Values.Count == 0 || column.Name[0] == '%' || file.Columns.Any(other => other.Name + " Code" == column.Name)
            )
        )
        {
            file.Take(column);
        }

        age = file.Take(UsualNames.Age, RateSigns.HoldsBands);
        period = file.Take(UsualNames.Period, RateSigns.HoldsBands);
        if (file.Find(UsualNames.Events, column => column.IsNumeric) is { } deaths && file.Find(UsualNames.PersonYears) is { } population)
        {
            counts = (file.Take(deaths)!, file.Take(population)!);
        }

        foreach (var column in file.Free.Where(column => column.IsNumeric && !column.IsFlag).ToList())
        {
            if (UsualNames.SexOf(column.Name, "", []) is { } code && bySex.TryAdd(code, column))
            {
                file.Take(column);
            }
        }

        cause = file.Take(UsualNames.Cause, column => column.Values.Count > 1 && !column.IsUnique && column.Numbers.All(double.IsInteger));
    }

    /// <summary>The columns that may hold an outcome's rates.</summary>
    public IReadOnlyList<SampledColumn> Figures =>
        [.. file.Free.Where(column => column.IsNamed(UsualNames.Rate) || (column.IsNumeric && !column.IsNamed(UsualNames.Sex) && !IsCode(column)))];

    /// <summary>The file with a column for each age as rows, if it has such and no column of ages.</summary>
    public static SampledFile WithAgesAsRows(SampledFile file) =>
        file.Families.FirstOrDefault(family => UsualNames.Words(family.Key) is ["age" or "a" or "x"]) is { } ages
            ? file.Stacked(ages.Key, "rate", "age") ?? file
            : file;

    /// <summary>Pairs the file's levels with columns of the study's own file, and returns those columns, which must be strata.</summary>
    public List<SampledColumn> Match(IReadOnlyList<SampledColumn> candidates)
    {
        sex = candidates.FirstOrDefault(column => column.IsNamed(UsualNames.Sex) && column.IsCategory);
        foreach (var own in candidates.Where(column => !column.HoldsDates && (column.IsCategory || !column.IsNumeric)))
        {
            var theirs = file.Free.FirstOrDefault(column => column.Key == own.Key && !column.IsUnique)
                ?? (own == sex ? file.Find(UsualNames.Sex, column => column.IsCategory) : null);
            if (file.Take(theirs) is not null)
            {
                strata.Add((own, theirs!));
            }
        }

        return [.. strata.Select(pair => pair.Study).Concat(sex is not null && bySex.Count > 0 ? [sex] : [])];
    }

    /// <summary>Writes the section, and returns the outcomes that were given rates.</summary>
    /// <param name="draft">Where.</param>
    /// <param name="study">What the rest of the draft has.</param>
    public List<string> Write(DraftText draft, RatedStudy study)
    {
        var allCauses = AllCauses(study);
        var figures = ChooseFigures(study);
        if (figures.Count == 0)
        {
            draft.Gap();
            draft.Comment("No column of the rates could be tied to an outcome. Define one, then take up this section.");
            draft.Gaps.Add($"reference: say which outcome the rates of {file.Name} are for");
            figures = [("outcome", DraftText.Quote("column"), null)];
            draft.IsCommentedOut = true;
        }

        draft.Section("reference");
        draft.File(file, hasTimes: false);

        // No one age can stand for all, so the draft matches on an age that it lacks, and is refused until it has one.
        var lacksAge = study.Age is null && age is { Values.Count: > 1 };
        (string? Variable, SampledColumn? Column)[] scales = [(lacksAge ? "age" : study.Age, age), (study.Period, period)];
        var matches = scales
            .Concat(strata.Select(pair => ((string?)pair.Study.Name, (SampledColumn?)pair.Rates)))
            .Where(match => match is (not null, not null));
        draft.Guess(
            "match",
            DraftText.Table(matches.Select(match => (match.Item1!, DraftText.Quote(match.Item2!.Name)))),
            "study variable = the file's column"
        );
        if (lacksAge && study.File is not null)
        {
            draft.ToDo("the rates vary by age, and no age in years was found: give the study a birth or an age at entry, and a variable named age");
        }

        WriteFigures(draft, figures, allCauses);
        if (study.Age is not null && age is not null && BandLabels.LookNumbered(age.Values))
        {
            draft.Demand($"codes.{DraftText.Key(study.Age)}", NumberedAges);
        }

        WriteCodes(draft, study.File);
        var unmatched = file
            .Free.Where(column => !column.IsNumeric || IsCode(column))
            .Except(Figures)
            .Concat(scales.Where(scale => scale.Variable is null).Select(scale => scale.Column).OfType<SampledColumn>());
        if (
            unmatched
                .ToList()
                .Select(column => (Column: file.Take(column)!, Values: file.AllValues(column)))
                .Where(choice => choice.Values.Count > 1)
                .ToList()
            is [_, ..] choices
        )
        {
            var keep = DraftText.Table(choices.Select(choice => (choice.Column.Name, DraftText.Quote(choice.Values.Find(IsTotal) ?? "?"))));
            var known = string.Join("; ", choices.Select(choice => $"{choice.Column.Name} has {Wording.List(choice.Values, 6)}"));
            draft.Ask("keep", keep, $"the study has no such variable, so add it, or choose whose rates to use: {known}");
        }

        if (Exceeds(study.Ages, age, LabelScale.Ages) || Exceeds(study.Years, period, LabelScale.Periods))
        {
            draft.Ask("beyond", "\"nearest\"", "follow-up runs past the file's bands; add rates, or take this up to reuse the edge ones");
        }

        draft.Rest(file, "reference");
        var written = !draft.IsCommentedOut;
        draft.IsCommentedOut = false;
        return written ? figures.ConvertAll(figure => figure.Outcome) : [];
    }

    private static bool IsCode(SampledColumn column) =>
        column.IsCategory && !column.IsUnique && column.Numbers.All(number => double.IsInteger(number) && number < 10);

    private static bool IsTotal(string value) => UsualNames.AllCauses.Contains(string.Concat(UsualNames.Words(value)));

    private List<(string Outcome, string Value, SampledColumn? Column)> ChooseFigures(RatedStudy study)
    {
        var candidates = Figures;
        List<(string, string, SampledColumn?)> chosen = [];
        foreach (var outcome in study.Outcomes)
        {
            var column = candidates
                .Where(candidate => candidate.IsNamed([outcome]) || candidate.Key == outcome)
                .Where(candidate => outcome != "death" || RateSigns.IsOverall(candidate, ofDeath: true))
                .MinBy(candidate => candidate.Key.Length);
            if (outcome == study.Overall && bySex.Count > 0 && sex is not null)
            {
                var columns = sex
                    .Values.Select(code => (code, Column: bySex.GetValueOrDefault(UsualNames.SexOf(code, sex.Name, sex.Values) ?? "")))
                    .Where(pair => pair.Column is not null);
                var choices = DraftText.Table(columns.Select(pair => (pair.code, DraftText.Quote(pair.Column!.Name))));
                chosen.AddRange(columns.Any() ? [(outcome, DraftText.Table([(sex.Name, choices)]), bySex.Values.First())] : []);
                continue;
            }

            // A column that names another cause is never taken for all deaths.
            if (outcome == study.Overall)
            {
                bool IsOverall(SampledColumn? candidate) => candidate is not null && RateSigns.IsOverall(candidate, ofDeath: outcome == "death");
                var rates = candidates.Where(candidate => IsOverall(candidate) && candidate.IsNamed([.. UsualNames.AllCauses, .. UsualNames.Rate]));
                column = IsOverall(counts?.Deaths) ? counts!.Value.Deaths : column ?? rates.MinBy(rate => !rate.IsNamed(UsualNames.AllCauses));
            }

            chosen.AddRange(file.Take(column) is null ? [] : [(outcome, DraftText.Quote(column!.Name), column)]);
        }

        return chosen;
    }

    private void WriteFigures(DraftText draft, List<(string Outcome, string Value, SampledColumn? Column)> figures, List<SampledColumn> allCauses)
    {
        var fromCounts = counts is { } both && figures[0].Column == both.Deaths;
        if (fromCounts || cause is not null)
        {
            figures.RemoveRange(1, figures.Count - 1);
        }

        var doubt = Doubt(bySex: figures[0].Value.StartsWith('{'));
        if (cause is null)
        {
            var columns = DraftText.Table(figures.Select(figure => (figure.Outcome, figure.Value)));
            draft.GuessUnless(doubt, fromCounts ? "deaths" : "rates", columns, "outcome = the file's column");
        }
        else
        {
            var causes = file.AllValues(cause);
            draft.Guess("cause", cause, "a row for each cause");
            draft.Guess(fromCounts ? "deaths" : "rate", figures[0].Value);
            var total = causes.Find(IsTotal);
            draft.GuessUnless(
                doubt ?? (total is null ? "their rates add up; check that they are all the outcome's causes, and do not overlap" : null),
                "causes",
                DraftText.Table([(figures[0].Outcome, DraftText.List(total is null ? causes : [total]))]),
                "the file's total"
            );
        }

        if (fromCounts)
        {
            draft.Guess("population", counts!.Value.Population, "person-years");
        }
        else if (figures[0].Column is { Key: "qx" or "px" } column && column.Largest <= 1)
        {
            draft.Guess("given_as", column.Key == "qx" ? "\"risk\"" : "\"survival\"", "probabilities, as life tables name them");
        }
        else if (figures[0].Column is not null)
        {
            RateUnit.Write(draft, [.. figures.Select(figure => figure.Column!)], allCauses, age);
        }
    }

    /// <summary>Why the figures may not be the rates of the study's persons; null if nothing speaks against it.</summary>
    private string? Doubt(bool bySex) =>
        file.Download.HoldsCounts ? "the file holds counts, not rates: give deaths, with a file of exposures as population"
        : file.Download.Narrowings.ToList() is [_, ..] narrowings
            ? $"the file is only for {string.Join(" and ", narrowings)}; check that the study is too"
        : bySex && sex!.Values.Any(IsBareSex) ? $"check which code of {sex.Name} is which"
        : null;

    // A plain "rate" is that of all deaths only if the study's outcome is death.
    private List<SampledColumn> AllCauses(RatedStudy study) =>
        cause is not null ? []
        : Figures.FirstOrDefault(column => column.IsNamed(["all", "allcause", "allcauses", "mx"])) is { } all ? [all]
        : Figures.Any(column => column.Key == "other") ? [.. Figures]
        : study.Overall != "death" ? []
        :
        [
            .. bySex
                .Values.Concat(Figures.Where(column => column.IsNamed([.. UsualNames.AllCauses, .. UsualNames.Rate]) && !column.Key.Contains('_')))
                .Take(1),
        ];

    private void WriteCodes(DraftText draft, SampledFile? own)
    {
        if (strata.Find(pair => pair.Study == sex) is not (not null, { } theirs) || own is null)
        {
            return;
        }

        var ours = own.AllValues(sex!);
        var known = file.AllValues(theirs);
        var codes = ours.Where(code =>
                !known.Any(label => Codes.Canonical(label).Equals(Codes.Canonical(code), StringComparison.OrdinalIgnoreCase))
            )
            .Select(code =>
                (
                    code,
                    Label: known.Find(label =>
                        UsualNames.SexOf(label, theirs.Name, known) is { } which && which == UsualNames.SexOf(code, sex!.Name, ours)
                    )
                )
            )
            .ToList();
        var key = $"codes.{DraftText.Key(sex!.Name)}";
        var table = DraftText.Table(codes.Select(pair => (pair.code, DraftText.Quote(pair.Label ?? "?"))));
        if (codes.Exists(pair => pair.Label is null || char.IsAsciiDigit(pair.Label[0]) || IsBareSex(pair.code)))
        {
            draft.Ask(key, table, $"the file's label for each code, of {Wording.List(known)}");
        }
        else if (codes.Count > 0)
        {
            draft.Guess(key, table, "the study's code = the file's");
        }
    }

    // Which of 1 and 2 is male is a custom, and no more.
    private bool IsBareSex(string code) => char.IsAsciiDigit(code[0]) && !sex!.IsNamed(["male", "female"]);

    private bool Exceeds(Band? followed, SampledColumn? column, LabelScale scale)
    {
        List<Band> bands = followed is null || column is null ? [] : [.. BandLabels.Parse(file.AllValues(column), scale).OfType<Band>()];
        return bands.Count > 0 && (followed!.Value.From < bands.Min(band => band.From) || followed.Value.To > bands.Max(band => band.To));
    }
}

/// <summary>What a draft has that rates can be tied to.</summary>
/// <param name="File">Its persons or grouped data; null when there are none.</param>
/// <param name="Age">The name of its variable of age, if any.</param>
/// <param name="Period">The same for calendar time.</param>
/// <param name="Outcomes">Its outcomes.</param>
/// <param name="Overall">The one that stands for every death or event.</param>
internal sealed record RatedStudy(SampledFile? File, string? Age, string? Period, IReadOnlyList<string> Outcomes, string? Overall)
{
    /// <summary>The ages that follow-up spans, when known.</summary>
    public Band? Ages { get; init; }

    public Band? Years { get; init; }
}
