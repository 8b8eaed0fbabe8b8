using System.Text.Json.Nodes;
using AtRisk.Aggregate;
using AtRisk.Analyze;
using AtRisk.Ingest;

namespace AtRisk.StudyFile;

/// <summary>The plans that make a table, for what they say of it. There is a cohort or a grouped table.</summary>
internal sealed record TableMeaning(CohortPlan? Cohort, GroupedPlan? Grouped, ReferencePlan? Reference)
{
    /// <summary>
    /// How a table was made, for the methods text. It comes from the settings stored with the table, so it needs no study file
    /// and is not swayed by one.
    /// </summary>
    public static List<string> Sentences(Tabulation data, Vocabulary words)
    {
        var text = new TableText(data, words);
        var sites = data.Provenance.OtherStudies.Prepend(data.Provenance.Study).Select(study => Recall(study).Sentences(text)).ToList();

        // Sites with one definition give their sentences in step, so each one's variants come together.
        var all = sites.SelectMany(sentences => sentences.Index()).OrderBy(sentence => sentence.Index).Select(sentence => sentence.Item);
        return [.. all.OfType<string>().Distinct().Select(sentence => sites.TrueForAll(own => own.Contains(sentence)) ? sentence : OfSome(sentence))];

        static string OfSome(string sentence) => $"At some sites, {char.ToLowerInvariant(sentence[0])}{sentence[1..]}";
    }

    /// <summary>Reads a table's stored settings again. Faults are passed over: the study did run, if under the rules of another version.</summary>
    public static TableMeaning Recall(JsonObject stored)
    {
        var study = new Section(StoredStudy.Settings(stored));
        var none = new Dictionary<string, MemoryTable>();
        var grouped = study.Child("table") is null ? null : GroupedSettings.Read(study, none);
        var cohort = grouped is null ? CohortSettings.Read(study, none) : null;
        var reference = study.Child("reference") is { } section ? ReferencePlan.Read(section, grouped?.Shape ?? cohort!.Shape, none) : null;
        return new(cohort, grouped, reference);
    }

    /// <summary>Sentences on how the data were laid out, which need no table.</summary>
    public IEnumerable<string> Layout() => (Grouped?.Layout() ?? Cohort!.Layout()).Concat(Reference?.Layout() ?? []).OfType<string>();

    /// <summary>Null where a plan has nothing to say.</summary>
    public List<string?> Sentences(TableText text) => [.. Grouped?.Sentences(text) ?? Cohort!.Sentences(text), Expected(text), .. Layout()];

    private string? Expected(TableText text)
    {
        if (text.Data.Table.Outcomes.All(outcome => outcome.Expected is null))
        {
            return null;
        }

        return Reference is null ? "Expected counts were supplied with the data." : Reference.Sentence(text) + Grouped?.OnExpected(text);
    }
}
