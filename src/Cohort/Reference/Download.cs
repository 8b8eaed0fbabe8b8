using System.Globalization;
using System.Text.RegularExpressions;
using AtRisk.Ingest;
using AtRisk.Lexis;

namespace AtRisk.Cohort;

/// <summary>What a file of the Human Mortality Database says of itself in its title, or an export of CDC WONDER in its columns and notes.</summary>
internal sealed partial class Download
{
    /// <summary>The column of years, in both.</summary>
    public const string Year = "Year";

    private const string CodeSuffix = " Code";

    private static readonly string[] QueryOptions = ["Title", "Group By", "Show ", "Calculate Rates Per", "Rate Options", "Standard Population"];

    private readonly IReadOnlyList<string> columns;
    private readonly List<string> remarks;
    private readonly Match title;

    public Download(Table table)
    {
        columns = table.Columns;
        remarks = [.. table.Remarks()];
        Name = Wording.List(table.Files, 3);
        IsWonder = columns is ["Notes", ..] && columns.Any(column => column.EndsWith(CodeSuffix, StringComparison.Ordinal));
        title = remarks.Select(remark => HmdTitle().Match(remark)).OrderBy(found => !IsForCohorts(found)).FirstOrDefault(found => found.Success)
            ?? Match.Empty;
    }

    /// <summary>The file, as messages name it.</summary>
    public string Name { get; }

    public bool IsWonder { get; }

    public bool IsHmd => title.Success;

    /// <summary>Whether <see cref="Year"/> holds years of birth.</summary>
    public bool IsByBirthYear => IsForCohorts(title);

    /// <summary>Whether its probabilities are of dying within a whole band of age.</summary>
    public bool IsLifeTable => title.Groups["kind"].Value.StartsWith("Life table", StringComparison.OrdinalIgnoreCase);

    /// <summary>Whether it counts those alive on 1 January, which are not person-years.</summary>
    public bool IsPopulationSize => title.Groups["kind"].Value.StartsWith("Population", StringComparison.OrdinalIgnoreCase);

    /// <summary>Whether the title says that its figures are deaths or persons.</summary>
    public bool HoldsCounts => IsHmd && !IsLifeTable && !title.Groups["kind"].Value.EndsWith("rates", StringComparison.OrdinalIgnoreCase);

    /// <summary>What it is confined to that no column shows, such as one sex or one cause.</summary>
    public IEnumerable<string> Narrowings =>
        title.Groups["sex"].Success
            ? [title.Groups["sex"].Value]
            : Restrictions.Where(line => !columns.Contains(line.Split(':', '/')[0]));

    /// <summary>The person-years that an export's rates are for, if its notes say.</summary>
    public double? RatesPer =>
        double.TryParse(Parameter("Calculate Rates Per"), NumberStyles.AllowThousands, CultureInfo.InvariantCulture, out var per) ? per : null;

    /// <summary>Whom the figures are for, in the file's words, for <c>atrisk check</c>.</summary>
    public IEnumerable<string> Readings =>
        (IsHmd ? [title.Value.Trim(',', ' ')] : Restrictions).Select(line => $"{Name} says: {Wording.Printable(line)}");

    /// <summary>The choices that narrowed an export's query.</summary>
    private IEnumerable<string> Restrictions =>
        remarks
            .SkipWhile(remark => remark != "Query Parameters:")
            .Skip(1)
            .TakeWhile(remark => remark != "---")
            .Where(remark => remark.Split(": ", 2) is [_, var chosen] && !chosen.StartsWith("All", StringComparison.Ordinal))
            .Where(remark => !QueryOptions.Any(option => remark.StartsWith(option, StringComparison.Ordinal)));

    /// <summary>Whether a name is that of a year or cohort of birth.</summary>
    public static bool NamesBirth(string name) => BirthWord().IsMatch(name);

    /// <summary>The column that says what a column's values stand for: an export's code 51 is "51 years", and its code 100 "100+ years".</summary>
    public string LabelColumn(string column) =>
        columns.FirstOrDefault(other => IsWonder && Header.Same(other + CodeSuffix, column)) ?? column;

    public bool IsYear(string column) => (IsWonder || IsHmd) && Header.Same(LabelColumn(column), Year);

    /// <summary>A year in which a territory changed is given twice: 1959- before the change, and 1959+, which goes with the year's deaths.</summary>
    /// <returns>The label as a band; empty for the year before a change.</returns>
    public string AsBand(string label) =>
        IsHmd && ChangeYear().Match(label) is { Success: true } year ? (label[^1] == '+' ? year.Groups[1].Value : "") : label;

    /// <summary>A warning if an export was narrowed to some ages, and does not show them.</summary>
    public IEnumerable<string> DoubtsAboutAges() =>
        Restrictions
            .Where(line => AgeWord().IsMatch(line.Split(':')[0]) && !columns.Any(AgeWord().IsMatch))
            .Select(line =>
                $"{Name} is only for some ages ({Wording.Printable(line)}), yet its rates are given to every age. "
                + "Export it grouped by age, and add age to reference.match."
            );

    /// <summary>A warning if an export has the deaths of only some days of each year.</summary>
    public IEnumerable<string> DoubtsAboutDays() =>
        Restrictions
            .Where(line => SomeDays().IsMatch(line))
            .Select(line =>
                $"{Name} has the deaths of only part of a year ({Wording.Printable(line)}), which are too few for a year's population. "
                + "Export whole years."
            );

    /// <summary>Whether an export left out rows of a kind: "zero" or "suppressed".</summary>
    /// <param name="kind">Which.</param>
    /// <param name="lacksCells">Whether some combination of its strata has no row, which tells where the notes only allow it.</param>
    public bool Hides(string kind, bool lacksCells) =>
        remarks.Exists(remark =>
            remark.Contains($"Rows with {kind} Deaths are hidden", StringComparison.OrdinalIgnoreCase)
            || (lacksCells && remark.StartsWith($"Show {kind}", StringComparison.OrdinalIgnoreCase) && remark.Split(' ')[^1] == "False")
        );

    /// <summary>A warning if bare years that are each one year alone have gaps between them, which lower bounds would fill.</summary>
    public IEnumerable<string> DoubtsAboutYears(IEnumerable<string> labels) =>
        BandLabels
            .Parse([.. labels.Where(BandLabels.IsBound)], LabelScale.Periods)
            .OfType<Band>()
            .Where(band => band.To - band.From > 1)
            .OrderBy(band => band.From)
            .Take(1)
            .Select(band =>
                $"{Name} has single years with gaps between them, so the figures of {Wording.Number(band.From)} stand for all of {band.Label()}. "
                + "Download every year of follow-up."
            );

    private static bool IsForCohorts(Match title) => title.Groups["form"].Value.Contains("cohort", StringComparison.OrdinalIgnoreCase);

    private string? Parameter(string name) =>
        remarks.Find(remark => remark.StartsWith(name + ":", StringComparison.Ordinal))?[(name.Length + 1)..].Trim();

    // "Spain, Death rates (period 1x1), Males".
    [GeneratedRegex(
        @"^.*?, *(?<kind>Death rates|Deaths|Exposures?(?: to risk)?|Life tables?|Population(?: size)?)"
            + @" *\((?<form>[^)]*)\)(?:, *(?<sex>Males|Females))?",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex HmdTitle();

    [GeneratedRegex(@"^(\d{4})[+-]$")]
    private static partial Regex ChangeYear();

    [GeneratedRegex("birth|born|cohort|yob|dob|generation", RegexOptions.IgnoreCase)]
    private static partial Regex BirthWord();

    [GeneratedRegex(@"\bAges?\b")]
    private static partial Regex AgeWord();

    [GeneratedRegex(@"^Weekday:|^(?:Year/)?Month:.*\b(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)")]
    private static partial Regex SomeDays();
}
