namespace AtRisk.Ingest;

/// <summary>Sizes past which an input is taken for a mistake and refused before it can exhaust memory. See also <see cref="Levels.Most"/>.</summary>
internal static class Limits
{
    public const int RowBytes = 4 << 20;
    public const int Columns = 100_000;

    /// <summary>The longest id or level.</summary>
    public const int ValueBytes = 1_000;

    /// <summary>How far down a file its header may stand.</summary>
    public const int TitleRows = 200;

    public const int WholeTableRows = 20_000_000;

    /// <summary>The unpacked size of a workbook.</summary>
    public const long WorkbookBytes = 2L << 30;

    /// <summary>The unpacked size of a workbook's shared text and styles, which are held in memory.</summary>
    public const long WorkbookTextBytes = 256L << 20;
}
