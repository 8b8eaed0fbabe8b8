namespace AtRisk.Analyze;

/// <summary>Stands for an analysis that needs individual records where there is only a table.</summary>
internal sealed record LeftAnalysis(string Name) : IAnalysis
{
    public static readonly Measure NotRun = new("not_run", "Not run", MeasureScale.Plain);

    public AnalysisResult Run(AnalysisInput input)
    {
        var why = input.Data.Table.Ticks is null
            ? "it needs individual records, and these data are grouped. Give the records under [cohort]"
            : "it needs individual records, which a stored table does not hold. Use atrisk run on the whole cohort, without --shard";
        return new(Name, "Not run", "", [new("", NotRun, Methods.None) { Notes = [$"not run: {why}"] }]) { Warnings = [$"Not run: {why}."] };
    }
}
