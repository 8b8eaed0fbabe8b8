using System.Text;

namespace AtRisk.Pipeline;

/// <summary>What columns and codes are usually called, the surest first.</summary>
internal static class UsualNames
{
    public static readonly string[] Id =
    [
        "id",
        "pid",
        "personid",
        "subjectid",
        "subjid",
        "usubjid",
        "patid",
        "patientid",
        "studyid",
        "workerid",
        "person",
        "subject",
        "patient",
        "worker",
        "pnr",
        "lopnr",
        "eid",
        "ptid",
        "subj",
        "participant",
        "mrn",
        "seqno",
    ];
    public static readonly string[] Group = ["family", "household", "site", "centre", "center", "hospital", "practice", "cluster", "pair", "set"];

    /// <summary>Words that say only that a status or a length of time is that of the whole follow-up.</summary>
    public static readonly string[] OfFollowUp =
    [
        "os", "overall", "surv", "survival", "fu", "follow", "up", "followup", "exit", "end", "last", "final", "total", "all", "cause", "any",
        "is", "flag", "ind", "indicator", "code", "patient", "person", "in", "to", "death", "event", "risk", "observation", "obs", "weeks",
        "study", "recode",
    ];
    public static readonly string[] Birth = ["birth", "born", "dob", "birthday", "bdate", "bday", "yob", "doby", "dobth"];
    public static readonly string[] Entry =
    [
        "entry",
        "entered",
        "enter",
        "doe",
        "pybegin",
        "start",
        "begin",
        "enrolled",
        "enrolment",
        "enrollment",
        "enrol",
        "enroll",
        "recruited",
        "recruitment",
        "baseline",
        "index",
        "in",
        "from",
    ];
    public static readonly string[] Origin = ["hired", "hire", "diagnosis", "diagnosed", "dx"];
    public static readonly string[] Exit =
    [
        "exit",
        "exited",
        "dox",
        "dlo",
        "end",
        "left",
        "stop",
        "last",
        "lastseen",
        "censor",
        "censored",
        "censoring",
        "out",
        "to",
        "followup",
        "fu",
    ];
    public static readonly string[] DeathDate = ["death", "dod", "died", "dead", "dodth"];
    public static readonly string[] EntryAge = ["agein", "ageentry", "entryage", "agestart", "startage", "aoe", "agedx", "agebaseline"];
    public static readonly string[] ExitAge = ["ageout", "ageexit", "exitage", "ageend", "endage"];
    public static readonly string[] Length =
    [
        "futime", "followup", "fu", "survtime", "dtime", "time", "survival", "os", "duration", "days", "months", "years", "pyears", "pyrs", "personyears",
    ];
    public static readonly string[] Supply = ["days", "supply", "dayssupply", "duration"];
    public static readonly string[] Measurement = ["value", "result", "bmi", "weight", "sbp", "dbp", "hba1c", "egfr", "cholesterol"];
    public static readonly string[] Site = ["site", "cancer", "diagnosis", "dx", "code", "cause", "icd", "icd10", "icd9"];
    public static readonly string[] Sex = ["sex", "gender", "male", "female"];
    public static readonly string[] Status =
    [
        "dead",
        "died",
        "death",
        "deceased",
        "status",
        "vitalstatus",
        "vital",
        "vs",
        "event",
        "outcome",
        "case",
        "fail",
        "failed",
        "fustat",
        "exitstat",
        "stat",
        "xst",
    ];
    public static readonly string[] EventCodes = ["dead", "died", "death", "deceased", "d", "yes", "y", "true", "event", "case"];
    public static readonly string[] NoEventCodes = ["0", "alive", "a", "censored", "none", "no", "lost", "emigrated"];
    public static readonly string[] Cause = ["cause", "icd", "icd10", "icd9", "ucod", "cod", "minor", "causes"];
    public static readonly string[] Start = ["start", "from", "begin", "started", "began"];
    public static readonly string[] End = ["end", "to", "stop", "until", "ended"];
    public static readonly string[] Level = ["level", "intensity", "concentration", "conc", "exposure", "ppm", "mg", "rate"];
    public static readonly string[] Amount = ["amount", "dose", "total", "wlm", "msv", "mgy", "sv", "gy"];
    public static readonly string[] Age = ["age", "agegroup", "agecat", "ageband", "agegrp", "agegp", "ages", "a"];
    public static readonly string[] Period = ["year", "period", "calendar", "cpcat", "yr", "p", "per"];
    public static readonly string[] Rate = ["rate", "mx", "mortality", "hazard", "haz", "incidence", "qx", "px"];
    public static readonly string[] AllCauses = ["all", "allcause", "allcauses", "total", "death", "deaths", "dead"];
    public static readonly string[] Events = ["deaths", "events", "cases", "observed", "obs", "death", "dead", "count", "d", "o"];
    public static readonly string[] Expected = ["expected", "exp", "e"];
    public static readonly string[] PersonYears =
    [
        "personyears",
        "pyears",
        "pyrs",
        "pyr",
        "py",
        "persontime",
        "pt",
        "population",
        "pop",
        "years",
        "y",
    ];

    private static readonly string[] Filler = ["date", "dt", "of", "at", "the"];

    /// <summary>The words of a name in lower case, without those that tell nothing: <c>DateOfBirth</c> and <c>birth_dt</c> are both "birth".</summary>
    public static string[] Words(string name)
    {
        var spaced = new StringBuilder();
        for (var k = 0; k < name.Length; k++)
        {
            spaced
                .Append(k > 0 && char.IsUpper(name[k]) && char.IsLower(name[k - 1]) ? " " : "")
                .Append(char.IsLetterOrDigit(name[k]) ? char.ToLowerInvariant(name[k]) : ' ');
        }

        string[] words =
        [
            .. spaced
                .Replace("dateof", " ")
                .Replace("date", " ")
                .ToString()
                .Split(' ', StringSplitOptions.RemoveEmptyEntries)
                .Select(word => word.Length > 6 && word.EndsWith("dat", StringComparison.Ordinal) ? word[..^3] : word)
                .Where(word => !Filler.Contains(word)),
        ];
        return words.Length > 0 ? words : [name.ToLowerInvariant()];
    }

    /// <summary>"M" or "F" for the usual codes of the sexes; null for any other.</summary>
    public static string? SexOf(string code, string column, IEnumerable<string> allCodes) =>
        (code.ToLowerInvariant(), column.ToLowerInvariant()) switch
        {
            ("m" or "male" or "males" or "man" or "men", _) or ("1" or "true", "male") or ("0" or "false", "female") => "M",
            ("f" or "female" or "females" or "woman" or "women" or "w", _) or ("1" or "true", "female") or ("0" or "false", "male") => "F",

            // ISO 5218. Codes of 0 and 1 follow no custom.
            ("1" or "2", _) when !allCodes.Contains("0") => code == "1" ? "M" : "F",
            _ => null,
        };
}
