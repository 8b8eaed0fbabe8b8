using System.IO.Compression;
using System.Text;
using System.Xml.Linq;

namespace AtRisk.Ingest;

/// <summary>
/// Some writers leave a workbook's styles or shared text out of its list of parts. ExcelDataReader would then read dates as
/// numbers and text as empty, so it is given a private copy that lists them.
/// </summary>
internal static class LooseParts
{
    private const string List = "xl/_rels/workbook.xml.rels";
    private const string Types = "http://schemas.openxmlformats.org/officeDocument/2006/relationships/";

    public static Stream Open(StoredFile stored)
    {
        if (stored.Head(1) is not [(byte)'P'])
        {
            return stored.Open();
        }

        using var zip = new ZipArchive(stored.Open());
        using var listed = zip.GetEntry(List)?.Open();
        var root = listed is null ? null : XElement.Load(listed);
        string[] loose = [.. ((string[])["styles", "sharedStrings"]).Where(part => zip.GetEntry($"xl/{part}.xml") is not null && Lacks(part))];
        if (loose.Length == 0)
        {
            return stored.Open();
        }

        root!.Add(
            loose.Select(part => new XElement(
                root.Name.Namespace + "Relationship",
                Set("Id", part),
                Set("Type", Types + part),
                Set("Target", part + ".xml")
            ))
        );
        var copy = PrivateFile.Create();
        using (var mended = new ZipArchive(copy, ZipArchiveMode.Create, leaveOpen: true))
        {
            foreach (var entry in zip.Entries)
            {
                using var target = mended.CreateEntry(entry.FullName, CompressionLevel.Fastest).Open();
                using var source = entry.FullName == List ? new MemoryStream(Encoding.UTF8.GetBytes(root.ToString())) : entry.Open();
                source.CopyTo(target);
            }
        }

        copy.Position = 0;
        return copy;

        bool Lacks(string part) =>
            root?.Elements().Any(known => known.Attribute("Type")?.Value.EndsWith(part, StringComparison.Ordinal) == true) == false;
    }

    private static XAttribute Set(string name, string value) => new(name, value);
}
