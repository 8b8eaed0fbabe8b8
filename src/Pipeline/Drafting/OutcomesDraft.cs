namespace AtRisk.Pipeline;

/// <summary>Drafts the outcomes that a file of persons holds: death or another event by its status or date, and causes.</summary>
internal sealed class OutcomesDraft
{
    private const string Death = "death";

    // Sites that cohort studies often single out, by codes that have meant them since the sixth revision.
    private static readonly OrderedDictionary<string, string[]> Sites = new() { ["lung"] = ["162", "C33-C34"], ["nasal"] = ["160", "C30-C31"] };
    private static readonly string[] AnyCause = ["001-999", "A00-Z99"];
    private static readonly string[] Deaths = ["dead", "died", "death", "deceased"];
    private static readonly string[] AnyEvent = ["event", "outcome", "case", "fail", "failed"];

    private readonly List<(string Name, SampledColumn Column, string? Key, IReadOnlyList<string> Codes, string Why)> outcomes = [];
    private readonly SampledColumn? unclear;

    // Codes that only a custom would make events.
    private readonly IReadOnlyList<string>? doubtful;
    private readonly SampledColumn? icd;
    private readonly List<SampledColumn> causeColumns = [];

    /// <summary>Finds the outcomes.</summary>
    /// <param name="persons">The cohort.</param>
    /// <param name="draft">For their names.</param>
    /// <param name="rated">The names of the columns of a file of rates, which hint at the causes wanted.</param>
    public OutcomesDraft(PersonsDraft persons, DraftText draft, IReadOnlyList<SampledColumn> rated)
    {
        var file = persons.File;
        var status = file.Take(UsualNames.Status, column => column.IsCategory && column.IsPlainly(UsualNames.Status, UsualNames.OfFollowUp));
        var cause =
            file.Take([.. UsualNames.Cause, "code"], column => !column.HoldsDates && !column.IsNamed(["job", "zip", "post", "plant", "area"]))
            ?? file.Take(file.Families.FirstOrDefault(family => UsualNames.Cause.Contains(family.Key.ToLowerInvariant()))?.First());
        causeColumns.AddRange(
            cause?.Stem is { } stem ? [cause, .. file.Free.Where(column => column.Stem == stem).ToList().Select(column => file.Take(column)!)] : []
        );
        var statuses = status is null ? [] : file.AllValues(status);
        var causes = cause is null ? [] : file.AllValues(cause);
        icd = causes.Count(IsIcd) * 2 > causes.Count ? cause : null;
        var (codes, areSure) = status is null ? ([], false) : EventCodes(status, statuses);
        if (status is not null && codes.Count > 0 && (areSure || persons.Times.DeathDate is null))
        {
            var name = status.IsNamed(AnyEvent) && !status.IsNamed(Deaths) ? status.Key : Death;
            doubtful = areSure ? null : codes;
            outcomes.Add((draft.NewName(name), status, "values", codes, $"the column holds {Wording.List(statuses)}"));
        }
        else if (persons.Times.DeathDate is { } date)
        {
            outcomes.Add((draft.NewName(Death), date, null, [], "every date is an event"));
        }
        else if (status is not null && statuses.Any(IsNoEvent) && statuses.Count <= 4)
        {
            AddEach(status, statuses, draft);
        }
        else if (icd is not null && status is null)
        {
            outcomes.Add((draft.NewName(Death), icd, "icd", AnyCause, "any cause is a death"));
        }
        else if (status is null && file.Take([.. Deaths, .. AnyEvent], column => column.IsFlag) is { } named)
        {
            outcomes.Add((draft.NewName(named.Name), named, "values", ["1"], "the column holds 0 and 1"));
        }
        else if (
            status is null
            && file.Free.Where(column => column.IsFlag).ToList() is [var flag]
            && !flag.IsNamed(["exposed", "smoker", "treated", "cens", "censor", "censored"])
        )
        {
            doubtful = ["1"];
            outcomes.Add((draft.NewName(flag.Name), file.Take(flag)!, "values", doubtful, $"{flag.Name} is the only column of 0 and 1"));
        }

        unclear = outcomes.Count == 0 ? status ?? file.Find(["cens", "censor", "censored"], column => column.IsCategory) : null;
        foreach (var (site, ranges) in Sites.Where(site => icd is not null && rated.Any(column => column.IsNamed([site.Key]))))
        {
            outcomes.Add((draft.NewName(site), icd!, "icd", ranges, "the rates have a column for it; check the codes of your revision"));
        }

        if (icd is null && cause is not null && causes.Count <= SampledColumn.FewValues)
        {
            AddEach(cause, causes, draft);
        }
    }

    public IReadOnlyList<string> Names => outcomes.ConvertAll(outcome => outcome.Name);

    /// <summary>The outcome that stands for every death or event, if there is one.</summary>
    public string? Overall =>
        outcomes is [var first, ..] && (first.Name == Death || (outcomes.Count == 1 && AnyEvent.Contains(first.Name))) ? first.Name : null;

    public void Write(DraftText draft)
    {
        foreach (var (name, column, key, codes, why) in outcomes)
        {
            draft.Section($"outcomes.{name}");
            if (column == icd && causeColumns.Count > 1 && codes != AnyCause)
            {
                draft.Offer("column", DraftText.List(causeColumns.Select(each => each.Name)), "in place of the next line, to count any mention");
            }

            draft.Guess(key is null ? "date" : "column", column, key is null ? why : null);
            if (key is not null && codes == doubtful)
            {
                draft.Ask(key, DraftText.List(codes), $"say which codes are events of the outcome {name}; {why}");
            }
            else if (key is not null)
            {
                draft.Guess(key, DraftText.List(codes), why);
            }
        }

        if (outcomes.Count == 0)
        {
            draft.Gap();
            draft.Comment($"[outcomes.death]\ncolumn = {DraftText.Quote(unclear?.Name ?? "status")}");
            draft.Ask(
                "values",
                "[1]",
                $"no outcome was recognised; say which codes are events{(unclear is null ? "" : $", of {unclear.ValuesInWords} in {unclear.Name}")}"
            );
        }
        else if (icd is not null)
        {
            draft.Gap();
            draft.Comment($"A cause of death, each code with all below it:\n[outcomes.heart]\ncolumn = {DraftText.Quote(icd.Name)}");
            draft.Offer("icd", "[\"410-414\", \"I20-I25\"]", "the codes that are events");
        }
    }

    private static bool IsIcd(string code) => code is [_, >= '0' and <= '9', >= '0' and <= '9' or '.', ..] && char.IsAsciiLetterOrDigit(code[0]);

    private static bool IsNoEvent(string code) => UsualNames.NoEventCodes.Contains(code, StringComparer.OrdinalIgnoreCase);

    private static (List<string> Codes, bool AreSure) EventCodes(SampledColumn status, List<string> codes)
    {
        // "Dead: cancer" is a death, and "Not dead" none.
        var worded = codes.FindAll(code =>
            UsualNames.EventCodes.Contains(code, StringComparer.OrdinalIgnoreCase) || Deaths.Contains(UsualNames.Words(code)[0])
        );
        bool MayBeDeath(string code) => code[0] is 'd' or 'D' || UsualNames.Words(code).Intersect(Deaths).Any();

        // Registers differ on whether a vital status of 1, or "yes", is alive.
        var mayMeanAlive = status.IsNamed(["vital", "vitalstatus", "vs", "survival", "surv"]) && !status.IsNamed([.. Deaths, .. AnyEvent]);
        return codes switch
        {
            ["0", "1"] or ["1"] or ["0"] => (["1"], !mayMeanAlive),

            // R's survival package reads 2 as the event, and questionnaires 1 as yes.
            ["1", "2"] => (["2"], false),
            _ => (worded, !codes.Except(worded).Any(MayBeDeath) && (!mayMeanAlive || worded.TrueForAll(MayBeDeath))),
        };
    }

    private void AddEach(SampledColumn column, List<string> codes, DraftText draft)
    {
        foreach (var code in codes.Where(code => !IsNoEvent(code)))
        {
            outcomes.Add(
                (
                    draft.NewName(char.IsLetter(code[0]) ? code : $"{column.Key} {code}"),
                    column,
                    "values",
                    [code],
                    $"the column holds {Wording.List(codes)}"
                )
            );
        }
    }
}
