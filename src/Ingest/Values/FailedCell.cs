namespace AtRisk.Ingest;

/// <summary>A cell whose value a spreadsheet could not work out, and what it holds instead.</summary>
internal sealed record FailedCell(string Text);
