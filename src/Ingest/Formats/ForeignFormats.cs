namespace AtRisk.Ingest;

internal enum Package
{
    Sas,
    SasTransport,
    Stata,
    Spss,
}

/// <summary>Formats that are known by their first bytes, and are not text.</summary>
internal static class ForeignFormats
{
    public static Package? PackageOf(ReadOnlySpan<byte> head) =>
        head switch
        {
            _ when head.StartsWith("<stata_dta>"u8) || head is [>= 102 and <= 115, 1 or 2, 1, 0, ..] => Package.Stata,
            [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0xC2, 0xEA, 0x81, 0x60, ..] => Package.Sas,
            _ when head.StartsWith("HEADER RECORD*******"u8) => Package.SasTransport,
            _ when head.StartsWith("$FL2"u8) || head.StartsWith("$FL3"u8) => Package.Spss,
            _ => null,
        };

    /// <summary>Throws for formats that are known and not read, saying how to convert them.</summary>
    public static void Refuse(string name, ReadOnlySpan<byte> head)
    {
        var (format, remedy) = head switch
        {
            _ when PackageOf(head) is not null => ("a SAS, Stata or SPSS file inside an archive", "Unpack it."),
            [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0xC2, 0xEA, 0x81, ..] => ("a SAS catalogue or index", "Name the data set, which ends in .sas7bdat."),
            _ when head.StartsWith("**COMPRESSED**"u8) => ("a file of SAS's PROC CPORT", "Restore it with PROC CIMPORT, and name the .sas7bdat file."),
            _ when head.Length > 8 && head[8..].StartsWith("ENCRYPTEDSAV"u8) => ("an encrypted SPSS file", "Save a copy without a password."),
            _ when head.StartsWith("X\n\0\0"u8) || head.StartsWith("RDX2\n"u8) || head.StartsWith("RDX3\n"u8) => (
                "an R data file",
                "Save it as CSV, in R with: write.csv(DATA, \"data.csv\")"
            ),
            _ when head.StartsWith("ARROW1\0"u8) => ("an Arrow (Feather) file", "Save it as Parquet or CSV."),
            _ when head.StartsWith("SQLite format 3\0"u8) => (
                "an SQLite database",
                "Give database = \"odbc:Driver=SQLite3;Database=FILE\" and a query in place of file."
            ),
            _ when head.StartsWith("%PDF-"u8) => ("a PDF document", "Save the table as CSV."),
            [0x28, 0xB5, 0x2F, 0xFD, ..] or [0x1F, 0x8B, ..] or [(byte)'P', (byte)'K', 3, 4, ..] => ("an archive inside an archive", "Unpack it once."),
            [0xFD, (byte)'7', (byte)'z', (byte)'X', (byte)'Z', ..] => ("compressed with xz", "Unpack it, or use gzip."),
            [(byte)'B', (byte)'Z', (byte)'h', _, (byte)'1', (byte)'A', (byte)'Y', ..] => ("compressed with bzip2", "Unpack it, or use gzip."),
            [(byte)'7', (byte)'z', 0xBC, 0xAF, ..] => ("a 7-Zip archive", "Unpack it, or use gzip."),
            _ => (null, null),
        };
        if (format is not null)
        {
            throw new BadDataException($"{name} is {format}, which AtRisk does not read.\n{remedy}");
        }
    }
}
