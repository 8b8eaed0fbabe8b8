using System.IO.Compression;
using System.Xml;

namespace AtRisk.Ingest;

/// <summary>
/// The cells of an .xlsx sheet that hold a formula that was never worked out, or an error that ExcelDataReader does not
/// know. It gives them as empty cells or as 0, which would pass for true values.
/// </summary>
internal static class FailedCells
{
    /// <summary>Stands for a formula whose saved value may be out of date.</summary>
    public static FailedCell Stale { get; } = new("a formula that awaits recalculation");

    /// <summary>Each such cell, by row (from 1) and column (from 0).</summary>
    public static Dictionary<(int Row, int Column), FailedCell> Of(ZipArchive zip, string sheet)
    {
        var failed = new Dictionary<(int, int), FailedCell>();
        var uncalculated = Flag(zip, "calcPr", "fullCalcOnLoad");
        var (unsaved, placeholder) = (new FailedCell("a formula with no saved value"), new FailedCell("a formula whose saved value is a placeholder"));
        var id = Elements(zip, "xl/workbook.xml", "sheet").Where(xml => xml.GetAttribute("name") == sheet).Select(RelationId).FirstOrDefault();
        var target = Elements(zip, "xl/_rels/workbook.xml.rels", "Relationship")
            .Where(xml => xml.GetAttribute("Id") == id)
            .Select(xml => xml.GetAttribute("Target"))
            .FirstOrDefault();
        var (row, column, type) = (0, -1, (string?)null);
        foreach (var xml in Elements(zip, target is ['/', .. var rooted] ? rooted : "xl/" + target, "row", "c", "f", "v", "is"))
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
                case "f":
                    failed[(row, column)] = unsaved;
                    break;
                case "is":
                    failed.Remove((row, column));
                    break;
                case "v":
                    var text = !xml.IsEmptyElement && xml.Read() && xml.HasValue ? xml.Value : "";
                    var isFormula = (text.Length > 0 || type == "str") && failed.Remove((row, column));
                    if (type == "e" && text != "#N/A")
                    {
                        failed[(row, column)] = new(text);
                    }
                    else if (isFormula && uncalculated)
                    {
                        failed[(row, column)] = text is "0" or "" ? placeholder : Stale;
                    }

                    break;
            }
        }

        // A writer that worked out some formulas had no need of placeholders.
        return failed.ContainsValue(Stale) ? failed.ToDictionary(cell => cell.Key, cell => cell.Value == placeholder ? Stale : cell.Value) : failed;
    }

    /// <summary>A Boolean attribute of an element of the workbook's own part.</summary>
    public static bool Flag(ZipArchive zip, string element, string attribute) =>
        Elements(zip, "xl/workbook.xml", element).Any(xml => xml.GetAttribute(attribute)?.Trim() is "1" or "true");

    /// <summary>The reader, at each element of these names in one part of the package.</summary>
    private static IEnumerable<XmlReader> Elements(ZipArchive zip, string part, params string[] names)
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
