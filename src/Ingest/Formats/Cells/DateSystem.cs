using System.IO.Compression;

namespace AtRisk.Ingest;

/// <summary>Whether a workbook counts its days from 1904. ExcelDataReader applies that to date cells, but does not say it for plain day numbers.</summary>
internal static class DateSystem
{
    public static bool CountsFrom1904(ZipArchive zip)
    {
        if (zip.GetEntry("xl/workbook.bin") is not { } binary)
        {
            return FailedCells.Flag(zip, "workbookPr", "date1904");
        }

        // A record of .xlsb has its type and size in seven bits a byte. The flag is the first bit of the workbook's properties.
        const int Properties = 153;
        using var records = new BinaryReader(binary.Open());
        for (var count = 0; count < 8; count++)
        {
            var (type, size) = (records.Read7BitEncodedInt(), records.Read7BitEncodedInt());
            var body = records.ReadBytes(Math.Min(size, 1 << 16));
            if (type == Properties)
            {
                return (body[0] & 1) == 1;
            }
        }

        return false;
    }

    /// <summary>For .xls, whose records start on a multiple of 64 bytes somewhere in a compound file, with the flag among the first.</summary>
    public static bool CountsFrom1904(Stream xls)
    {
        const int DateMode = 0x22;
        var block = new byte[64];
        while (xls.ReadAtLeast(block, block.Length, throwOnEndOfStream: false) == block.Length)
        {
            if (block is [0x09, 0x08, 8 or 16, 0, 0, 5 or 6, 5, 0, ..])
            {
                using var records = new BinaryReader(xls, System.Text.Encoding.UTF8, leaveOpen: true);
                xls.Position -= block.Length;
                for (var count = 0; count < 1000 && xls.Position + 6 <= xls.Length; count++)
                {
                    var (type, size) = (records.ReadUInt16(), records.ReadUInt16());
                    if (type == DateMode && size == 2)
                    {
                        return records.ReadUInt16() == 1;
                    }

                    xls.Position += size;
                }

                break;
            }
        }

        return false;
    }
}
