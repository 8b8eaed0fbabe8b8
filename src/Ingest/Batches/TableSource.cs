namespace AtRisk.Ingest;

/// <summary>Where a table comes from and how to read it.</summary>
/// <param name="Section">The study section that names it, such as <c>cohort</c>, so that a message can name the setting that would help.</param>
/// <param name="Paths">Files, globs or folders of part files, ready to open; <c>-</c> is standard input.</param>
/// <param name="Options">What the study says about the format.</param>
internal sealed record TableSource(string Section, IReadOnlyList<string> Paths, ReadOptions Options)
{
    /// <summary>Columns handed over by a program, read in place of <see cref="Paths"/>.</summary>
    public MemoryTable? Memory { get; init; }
}

/// <summary>A table in memory. A value is null, text, a number, a Boolean, a <see cref="DateOnly"/> or a <see cref="DateTime"/>.</summary>
internal sealed record MemoryTable(string Name, IReadOnlyList<string> Columns, long Rows, Func<long, int, object?> Value);
