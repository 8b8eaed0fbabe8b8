using AtRisk.StudyFile;

namespace AtRisk.Cohort;

/// <summary>Takes a study's inputs to its stratum table. Writes nothing but private temporary files.</summary>
internal static class Tabulator
{
    /// <summary>Goes as far as it can past bad records, then throws <see cref="BadDataException"/> with all that stops the run.</summary>
    /// <param name="study">What to read.</param>
    /// <param name="options">How.</param>
    /// <param name="tell">Told what was found, before anything is thrown.</param>
    public static MadeTable Run(StudyPlan study, WorkOptions options, Action<DataCheck>? tell = null)
    {
        using var cohort = OpenCohort.Of(study, options, analyses: false);
        return Run(study, cohort, options, tell);
    }

    /// <summary>The same, for a cohort that is to stay open; null for grouped data.</summary>
    public static MadeTable Run(StudyPlan study, OpenCohort? cohort, WorkOptions options, Action<DataCheck>? tell = null)
    {
        if (options.Shard is not null)
        {
            study.RequireCohort("--shard");
        }

        return cohort?.Tabulate(tell) ?? GroupedTable.Read(study.Grouped!, study.Reference, tell);
    }
}
