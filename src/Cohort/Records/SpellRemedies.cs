using AtRisk.Lexis;
using AtRisk.StudyFile;

namespace AtRisk.Cohort;

/// <summary>What to do about a fault in a history. A key that mends one layout gives another a wrong number, or is refused.</summary>
internal readonly record struct SpellRemedies(SpellFile File, ExposureRule Rule)
{
    public string? NoEnd =>
        File.End is TimeSpec.After length
            ? $"Fill in the length, such as the usual days of supply. {Keep(length.Column)} passes such rows over, as if they gave no exposure."
        : Rule.Amounts ? null
        : $"If the spell goes on to the end of follow-up, set {Section}.ongoing = true. If its end is only unknown, fill it in.";

    public string NoLength =>
        File.End switch
        {
            null => $"Give them a length in {Section}.end, or use a metric that adds doses, such as \"cumulative\".",
            TimeSpec.After => "If a length of 0 stands for unknown, fill it in.",
            _ => $"If the end date is a day of the spell, set {Section}.count_end_day = true.",
        };

    public string Overlap =>
        Rule.Amounts
            ? $"If both amounts were received, set {Section}.overlap = \"sum\"."
            : $"If both exposures were had at once, set {Section}.overlap to \"sum\" to add their levels, or \"max\" to take the higher.";

    private string Section => File.Source.Section;

    public string NoValue(string column) =>
        File.UntilNext
            ? $"If nothing was measured then, {Keep(column)} passes such rows over, and the value before holds on."
            : "Fill it in. Write 0 only for a spell without exposure: an unknown level is not 0.";

    public string? Negative(string column) =>
        File.UntilNext
            ? $"If it is a code for not measured, {Keep(column)} passes such rows over. "
                + "If the measure can be below 0, add a constant to it and to the breaks."
            : null;

    private string Keep(string column) => $"{File.Source.KeepKey(column)} = {{ from = 0 }}";
}
