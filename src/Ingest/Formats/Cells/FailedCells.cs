using System.IO.Compression;
using System.Xml;

namespace AtRisk.Ingest;

/// <summary>
/// The cells of an .xlsx sheet that hold an error such as #DIV/0!, or a formula that was never worked out.
/// ExcelDataReader gives both as empty cells, which would pass for missing values.
/// </summary>
internal static class FailedCells
{
    /// <summary>The text of each such cell, by row (from 1) and column (from 0).</summary>
    public static Dictionary<(int Row, int Column), string> Of(ZipArchive zip, string sheet)
    {
        var failed = new Dictionary<(int, int), string>();
        var id = Elements(zip, "xl/workbook.xml", "sheet").Where(xml => xml.GetAttribute("name") == sheet).Select(RelationId).FirstOrDefault();
        var target = Elements(zip, "xl/_rels/workbook.xml.rels", "Relationship")
            .Where(xml => xml.GetAttribute("Id") == id)
            .Select(xml => xml.GetAttribute("Target"))
            .FirstOrDefault();
        var (row, column, type) = (0, -1, (string?)null);
        foreach (var xml in Elements(zip, target is ['/', .. var rooted] ? rooted : "xl/" + target, "row", "c", "f", "v"))
        {
            switch (xml.LocalName)
            {
                case "row":
                    (row, column) = (int.TryParse(xml.GetAttribute("r"), out var number) ? number : row + 1, -1);
                    break;
                case "c":
                    column = xml.GetAttribute("r") is { } cell
                        ? cell.TakeWhile(char.IsAsciiLetterUpper).Aggregate(0, (sum, letter) => (sum * 26) + letter - 'A' + 1) - 1
                        : column + 1;
                    type = xml.GetAttribute("t");
                    break;
                case "f" when type is not ("str" or "inlineStr"):
                    failed[(row, column)] = "a formula with no saved value";
                    break;
                case "v" when !xml.IsEmptyElement && xml.Read() && xml.HasValue:
                    failed.Remove((row, column));
                    if (type == "e")
                    {
                        failed[(row, column)] = xml.Value;
                    }

                    break;
            }
        }

        return failed;
    }

    /// <summary>The reader, at each element of these names in one part of the package.</summary>
    public static IEnumerable<XmlReader> Elements(ZipArchive zip, string part, params string[] names)
    {
        if (zip.GetEntry(part) is { } entry)
        {
            using var xml = XmlReader.Create(entry.Open(), new() { CloseInput = true });
            while (xml.Read())
            {
                if (xml.NodeType == XmlNodeType.Element && names.Contains(xml.LocalName))
                {
                    yield return xml;
                }
            }
        }
    }

    // The attribute's namespace differs between the transitional and the strict standard.
    private static string? RelationId(XmlReader xml)
    {
        while (xml.MoveToNextAttribute())
        {
            if (xml.LocalName == "id")
            {
                return xml.Value;
            }
        }

        return null;
    }
}
