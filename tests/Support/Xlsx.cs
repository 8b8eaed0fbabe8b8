using System.Globalization;
using System.IO.Compression;
using System.Xml.Linq;

namespace AtRisk.Tests;

/// <summary>Writes small workbooks by hand, so that tests can hold what a workbook library would refuse to write.</summary>
internal static class Xlsx
{
    private const string Relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    private static readonly XNamespace Main = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";

    /// <summary>A cell is null, a number, a date, or text. Text that starts with # is an error, and with = a formula that has no value.</summary>
    public static byte[] Write(
        IReadOnlyList<(string Name, IEnumerable<object?[]> Rows)> sheets,
        bool from1904 = false,
        string? merged = null,
        bool uncalculated = false
    )
    {
        using var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            void Add(string name, XElement root)
            {
                using var entry = zip.CreateEntry(name).Open();
                root.Save(entry, SaveOptions.DisableFormatting);
            }

            XNamespace package = "http://schemas.openxmlformats.org/package/2006/relationships";
            Add(
                "xl/workbook.xml",
                Node(
                    "workbook",
                    Node("workbookPr", Set("date1904", from1904 ? "true" : "0")),
                    Node("calcPr", Set("fullCalcOnLoad", uncalculated ? 1 : 0)),
                    Node(
                        "sheets",
                        sheets.Select(
                            (sheet, k) => Node("sheet", Set("name", sheet.Name), Set("sheetId", k + 1), Set(XName.Get("id", Relations), $"r{k}"))
                        )
                    )
                )
            );
            Add(
                "xl/_rels/workbook.xml.rels",
                new(
                    package + "Relationships",
                    sheets.Select(
                        (_, k) =>
                            new XElement(
                                package + "Relationship",
                                Set("Id", $"r{k}"),
                                Set("Type", Relations + "/worksheet"),
                                Set("Target", $"worksheets/sheet{k}.xml")
                            )
                    )
                )
            );
            Add(
                "xl/styles.xml",
                Node("styleSheet", Node("cellXfs", Node("xf", Set("numFmtId", 0)), Node("xf", Set("numFmtId", 14), Set("applyNumberFormat", 1))))
            );
            var epoch = from1904 ? new DateOnly(1904, 1, 1) : new DateOnly(1899, 12, 30);
            for (var k = 0; k < sheets.Count; k++)
            {
                var rows = sheets[k]
                    .Rows.Select((row, r) => Node("row", Set("r", r + 1), row.Select((value, c) => Cell($"{(char)('A' + c)}{r + 1}", value, epoch))));
                Add(
                    $"xl/worksheets/sheet{k}.xml",
                    Node("worksheet", Node("sheetData", rows), merged is null ? null : Node("mergeCells", Node("mergeCell", Set("ref", merged))))
                );
            }
        }

        return bytes.ToArray();
    }

    private static XElement? Cell(string place, object? value, DateOnly epoch) =>
        value switch
        {
            null => null,
            Formula formula => Node(
                "c",
                Set("r", place),
                Set("t", formula.Type),
                Node("f", "A1"),
                formula.Saved is null ? null : Node("v", formula.Saved)
            ),
            DateOnly date => Node("c", Set("r", place), Set("s", 1), Node("v", date.DayNumber - epoch.DayNumber)),
            string and ['#', ..] => Node("c", Set("r", place), Set("t", "e"), Node("v", value)),
            string and ['=', .. var formula] => Node("c", Set("r", place), Node("f", formula)),
            string => Node("c", Set("r", place), Set("t", "inlineStr"), Node("is", Node("t", value))),
            _ => Node("c", Set("r", place), Node("v", Convert.ToString(value, CultureInfo.InvariantCulture))),
        };

    private static XElement Node(string name, params object?[] content) => new(Main + name, content);

    private static XAttribute Set(XName name, object value) => new(name, value);

    /// <summary>A cell that holds a formula, with its type and saved value.</summary>
    public sealed record Formula(string Type, string? Saved);
}
