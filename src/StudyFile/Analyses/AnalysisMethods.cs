using AtRisk.Aggregate;
using AtRisk.Analyze;
using AtRisk.Ingest;

namespace AtRisk.StudyFile;

/// <summary>An analysis that is ready to run, with the files that it read for itself, such as a standard population.</summary>
internal sealed record PlannedAnalysis(string Name, IAnalysis Analysis, IReadOnlyList<InputFile> Inputs);

/// <summary>The values of <c>method</c> in an analysis, and the reader of each one's settings.</summary>
internal static class AnalysisMethods
{
    private static readonly OrderedDictionary<string, Func<AnalysisSettings, IAnalysis>> Readers = new()
    {
        ["rates"] = RatesAnalysis.Read,
        ["smr"] = SmrAnalysis.Read,
        ["direct"] = DirectAnalysis.Read,
        ["indirect"] = IndirectAnalysis.Read,
        ["mantel-haenszel"] = MantelHaenszelAnalysis.Read,
        ["proportional-mortality"] = ProportionalMortalityAnalysis.Read,
        ["recurrent"] = RecurrentAnalysis.Read,
        ["poisson"] = RegressionSettings.Poisson,
        ["logistic"] = RegressionSettings.Logistic,
    };

    /// <summary>Reads every analysis. Faults are left in the study's sections, and the analyses are fit to run only if there are none.</summary>
    public static IReadOnlyList<PlannedAnalysis> Read(
        Section study,
        TableShape shape,
        IReadOnlyDictionary<string, MemoryTable> supplied
    )
    {
        var sections = study.Children("analyses");
        var analyses = new List<PlannedAnalysis>();
        foreach (var section in sections)
        {
            section.Require("method", "\"smr\"");
            var method = section.Choice("method", [.. Readers.Keys]);
            if (method.Equals(section.Text("method"), StringComparison.OrdinalIgnoreCase))
            {
                var settings = new AnalysisSettings(section, shape, sections, supplied);
                analyses.Add(new(section.Name, Readers[method](settings), settings.Inputs));
            }
            else
            {
                section.AllowAll();
            }
        }

        return analyses;
    }
}
