namespace AtRisk.StudyFile;

/// <summary>The checked <c>[output]</c> section.</summary>
/// <param name="SuppressBelow">Counts under this are left out of everything meant for publication; 0 for none.</param>
/// <param name="Workbook">Also write <c>results.xlsx</c>.</param>
/// <param name="Plots">Also write each plot as its own file.</param>
internal sealed record OutputPlan(int SuppressBelow, bool Workbook, bool Plots)
{
    public static OutputPlan Read(Section section) => new(section.Integer("suppress_below", 2) ?? 0, section.Flag("workbook"), section.Flag("plots"));
}
