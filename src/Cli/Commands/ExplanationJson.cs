using System.Text.Json.Nodes;
using AtRisk.Aggregate;
using AtRisk.Pipeline;

namespace AtRisk.Cli;

/// <summary>One person's path, for programs.</summary>
internal static class ExplanationJson
{
    public static JsonObject Of(Explanation path) =>
        new() { ["facts"] = path.Facts.ToJson(), ["segments"] = path.Segments.ToJson(segment => Of(path, segment)) };

    private static JsonObject Of(Explanation path, ExplainedSegment segment)
    {
        var variables = path.Variables.Select((axis, k) => (axis.Name, Place: k)).ToList();
        var outcomes = path.RateOutcomes.Select((name, k) => (Name: name, Place: k)).ToList();
        return new()
        {
            ["from"] = segment.From,
            ["to"] = segment.To,
            ["person_years"] = segment.Years,
            ["outside"] = segment.Outside,
            ["levels"] = variables.ToJson(k => segment.Levels[k]),
            ["values"] = variables
                .Where(variable => path.Variables[variable.Place].Kind is not (VariableKind.Stratum or VariableKind.Category))
                .ToJson(k => double.IsFinite(segment.Values[k]) ? segment.Values[k] : null),
            ["rates"] = outcomes.ToJson(k => segment.Rates.Count > 0 ? segment.Rates[k] : null),
            ["expected"] = outcomes.ToJson(k => segment.Rates.Count > 0 ? path.Expected(segment, k) : null),
            ["not_at_risk_of"] = segment.NotAtRiskOf.ToJson(),
            ["events"] = segment.Events.ToJson(),
            ["cut_because"] = segment.Reason,
        };
    }
}
