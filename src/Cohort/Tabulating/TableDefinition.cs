using AtRisk.Aggregate;
using AtRisk.StudyFile;

namespace AtRisk.Cohort;

/// <summary>What a cohort's files decided about its table.</summary>
internal static class TableDefinition
{
    /// <summary>The plans state it, given the clock and the contents of the small tables.</summary>
    public static Definition Of(CohortInputs inputs)
    {
        var digests = new Dictionary<string, string>();
        foreach (var exposure in inputs.Plan.Exposures)
        {
            if (exposure.Matrix is { } matrix)
            {
                digests[matrix.Source.Section] = Definition.Digest(inputs.Matrices[exposure.Name].Lines);
            }
        }

        foreach (var outcome in inputs.Plan.Outcomes)
        {
            if (outcome.Map is { } map)
            {
                digests[map.Source.Section] = Definition.Digest(inputs.Maps[outcome.Name].Lines);
            }
        }

        if (inputs is { ReferencePlan: { } reference, Reference: { } rates })
        {
            digests[reference.Source.Section] = rates.Digest;
        }

        var definition = new Definition(digests, inputs.Time);
        inputs.Plan.Define(definition);
        inputs.ReferencePlan?.Define(definition);
        return definition;
    }

    public static TableReadings ReadingsOf(CohortInputs inputs, IEnumerable<EventReader> events)
    {
        var linked = inputs
            .Plan.LinkedFiles.Select(file => (file.Source.Section, file.Times, Table: inputs.Tables[inputs.TableOf(file.Source, file.Id)]))
            .ToList();
        return new(
            [("cohort", [.. inputs.Tables[0].Table.Columns]), .. linked.Select(file => (file.Section, file.Table.Table.Columns.ToList()))],
            [.. events.Select(reader => ($"outcomes.{reader.Plan.Name}", reader.Codes.Columns.ConvertAll(column => column.Name)))],
            [
                .. from file in linked
                from during in file.Times.OfType<TimeSpec.OfPeriod>().Take(1)
                select (file.Section, file.Table.PeriodsIn(during).Labels),
            ]
        );
    }
}
