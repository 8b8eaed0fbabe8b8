namespace AtRisk.Ingest;

/// <summary>What a study says about the format of a table. Whatever is null is detected.</summary>
internal sealed record ReadOptions
{
    public const string DecimalYears = "years";

    /// <summary>A pattern such as <c>d/M/yyyy</c>, or <c>years</c>, <c>excel</c> or <c>sas</c>.</summary>
    public string? DateFormat { get; init; }

    /// <summary>The first of the hundred years that two-digit years stand for.</summary>
    public int? YearPivot { get; init; }

    /// <summary>Places a year, or a year and month, in the middle of that period rather than refusing it.</summary>
    public bool PartialDates { get; init; }

    public char? Delimiter { get; init; }

    public char? DecimalMark { get; init; }

    public string? Encoding { get; init; }

    /// <summary>The sheet of a workbook, the file in a zip archive or the data set in a transport file.</summary>
    public string? Sheet { get; init; }

    /// <summary>Reads a Stata or SPSS column as its labels rather than its codes.</summary>
    public bool ValueLabels { get; init; }

    /// <summary>The texts that mean no value, in place of the usual ones. An empty field always does.</summary>
    public IReadOnlyList<string>? Missing { get; init; }

    /// <summary>The bytes of text in a stretch. No study sets it: tests do, to put a chunk's edge at every byte and small files through the tuned loops.</summary>
    public int? ChunkSize { get; init; }
}
