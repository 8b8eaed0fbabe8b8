namespace AtRisk.Ingest;

/// <summary>The decimal mark of a file.</summary>
/// <param name="Mark">A point or a comma; 0 when the file leaves it open.</param>
/// <param name="Proven">False for a point that is only the custom of such files, which is too little to read 1,234 by.</param>
internal readonly record struct DecimalMark(byte Mark, bool Proven);
