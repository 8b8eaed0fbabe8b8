namespace AtRisk.Ingest;

/// <summary>Formats that are known by their first bytes, and not read.</summary>
internal static class ForeignFormats
{
    /// <summary>Throws for formats that are known and not read, saying how to convert them.</summary>
    public static void Refuse(string name, ReadOnlySpan<byte> head)
    {
        var (format, remedy) = head switch
        {
            _ when head.StartsWith("<stata_dta>"u8) || head is [>= 102 and <= 115, 1 or 2, 1, 0, ..] => (
                "a Stata file",
                "Save it as CSV, in Stata with: export delimited using data.csv"
            ),
            [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0xC2, 0xEA, 0x81, ..] => (
                "a SAS data set",
                "Save it as CSV, in SAS with: proc export data=NAME outfile=\"data.csv\" dbms=csv; run;"
            ),
            _ when head.StartsWith("HEADER RECORD*******"u8) || head.StartsWith("**COMPRESSED**"u8) => (
                "a SAS transport file",
                "Save it as CSV, in R with: write.csv(haven::read_xpt(FILE), \"data.csv\")"
            ),
            _ when head.StartsWith("$FL2"u8) || head.StartsWith("$FL3"u8) => (
                "an SPSS file",
                "Save it as CSV, in SPSS with: SAVE TRANSLATE /OUTFILE='data.csv' /TYPE=CSV /FIELDNAMES."
            ),
            _ when head.StartsWith("X\n\0\0"u8) || head.StartsWith("RDX2\n"u8) || head.StartsWith("RDX3\n"u8) => (
                "an R data file",
                "Save it as CSV, in R with: write.csv(DATA, \"data.csv\")"
            ),
            _ when head.StartsWith("ARROW1\0"u8) => ("an Arrow (Feather) file", "Save it as Parquet or CSV."),
            _ when head.StartsWith("SQLite format 3\0"u8) => ("an SQLite database", "Export the table as CSV."),
            _ when head.StartsWith("%PDF-"u8) => ("a PDF document", "Save the table as CSV."),
            [0x28, 0xB5, 0x2F, 0xFD, ..] => ("compressed with zstd", "Unpack it, or use gzip."),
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
