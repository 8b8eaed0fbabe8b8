namespace AtRisk.Pipeline;

/// <summary>Drafts the outcomes that a file of persons holds: death or another event by its status or date, and causes.</summary>
internal sealed class OutcomesDraft
{
    private const string Death = "death";

    // The site that cohort studies most often single out, by codes that have meant it since the sixth revision.
    private static readonly string[] LungCancer = ["162", "C33-C34"];
    private static readonly string[] AnyCause = ["001-999", "A00-Z99"];

    private readonly List<(string Name, SampledColumn Column, string? Key, IReadOnlyList<string> Codes, string Why)> outcomes = [];
    private readonly SampledColumn? unclear;
    private readonly SampledColumn? icd;

    /// <summary>Finds the outcomes.</summary>
    /// <param name="persons">The cohort.</param>
    /// <param name="draft">For their names.</param>
    /// <param name="rated">The names of the columns of a file of rates, which hint at the causes wanted.</param>
    public OutcomesDraft(PersonsDraft persons, DraftText draft, IReadOnlyList<SampledColumn> rated)
    {
        var file = persons.File;
        var status = file.Take(UsualNames.Status, column => column.IsCategory);
        var cause = file.Take([.. UsualNames.Cause, "code"], column =>
            !column.HoldsDates && !column.IsNamed(["job", "zip", "post", "plant", "area"])
        );
        var statuses = status is null ? [] : file.AllValues(status);
        var causes = cause is null ? [] : file.AllValues(cause);
        icd = causes.Count(IsIcd) * 2 > causes.Count ? cause : null;
        if (status is not null && EventCodes(statuses) is [_, ..] codes)
        {
            var name = status.IsNamed(["event", "outcome", "case", "fail", "failed"]) ? status.Key : Death;
            outcomes.Add((draft.NewName(name), status, "values", codes, $"the column holds {Wording.List(statuses)}"));
        }
        else if (persons.DeathDate is { } date)
        {
            outcomes.Add((draft.NewName(Death), date, null, [], "every date is an event"));
        }
        else if (status is not null && statuses.Any(IsNoEvent))
        {
            AddEach(status, statuses, draft);
        }
        else if (icd is not null && status is null)
        {
            outcomes.Add((draft.NewName(Death), icd, "icd", AnyCause, "any cause is a death"));
        }
        else if (
            status is null
            && file.Free.Where(column => column.Values.Order().ToList() is ["0", "1"]).ToList() is [var flag]
            && !flag.IsNamed(["exposed", "smoker", "treated"])
        )
        {
            outcomes.Add((draft.NewName(flag.Name), file.Take(flag)!, "values", ["1"], "the only column of 0 and 1"));
        }

        unclear = outcomes.Count == 0 ? status : null;
        if (icd is not null && rated.Any(column => column.IsNamed(["lung"])))
        {
            outcomes.Add((draft.NewName("lung"), icd, "icd", LungCancer, "the rates have a column for it; check the codes of your revision"));
        }
        else if (icd is null && cause is not null && causes.Count <= SampledColumn.FewValues)
        {
            AddEach(cause, causes, draft);
        }
    }

    public IReadOnlyList<string> Names => outcomes.ConvertAll(outcome => outcome.Name);

    /// <summary>The outcome that stands for every death or event, if there is one.</summary>
    public string? Overall =>
        outcomes is [var first, ..] && (first.Name == Death || outcomes.Count == 1) && first.Codes != LungCancer ? first.Name : null;

    public void Write(DraftText draft)
    {
        foreach (var (name, column, key, codes, why) in outcomes)
        {
            draft.Section($"outcomes.{name}");
            draft.Guess(key is null ? "date" : "column", column, key is null ? why : null);
            if (key is not null)
            {
                draft.Guess(key, DraftText.List(codes), why);
            }
        }

        if (icd is not null || outcomes.Count == 0)
        {
            draft.Gap();
            draft.Comment(
                outcomes.Count == 0
                    ? "No outcome was recognised. Add one like this:\n[outcomes.death]"
                    : "A cause of death, each code with all below it:\n[outcomes.heart]"
            );
            var byIcd = outcomes.Count > 0;
            draft.Comment($"column = {DraftText.Quote((byIcd ? icd : unclear)?.Name ?? "status")}");
            draft.Offer(
                byIcd ? "icd" : "values",
                byIcd ? "[\"410-414\", \"I20-I25\"]" : "[1]",
                unclear is null ? "the codes that are events" : $"the column holds {unclear.ValuesInWords}"
            );
        }
    }

    private static bool IsIcd(string code) => code is [_, >= '0' and <= '9', >= '0' and <= '9' or '.', ..] && char.IsAsciiLetterOrDigit(code[0]);

    private static bool IsNoEvent(string code) => UsualNames.NoEventCodes.Contains(code, StringComparer.OrdinalIgnoreCase);

    private static List<string> EventCodes(List<string> codes) =>
        codes switch
        {
            ["0", "1"] or ["1"] or ["0"] => ["1"],

            // As R's survival package reads them.
            ["1", "2"] => ["2"],
            _ => codes.FindAll(code => UsualNames.EventCodes.Contains(code, StringComparer.OrdinalIgnoreCase)),
        };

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
