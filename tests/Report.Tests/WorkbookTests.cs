using System.IO.Compression;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using AtRisk.Analyze;

namespace AtRisk.Report.Tests;

/// <summary>These read the XML inside the file, as a spreadsheet would.</summary>
public sealed class WorkbookTests
{
    [Fact]
    public void Figures_are_whole_numbers_and_labels_are_never_formulas()
    {
        using var book = Open(Made.Result(Made.Smr("=1+1", 15, 1.800720288115246, double.NegativeInfinity, 2.97), Made.Smr("007\u0001", 0, 0, 0, 3)));
        var sheet = Part(book, "xl/worksheets/sheet1.xml");

        Assert.Empty(Named(sheet, "f"));
        Assert.Superset(new HashSet<string> { "=1+1", "007\uFFFD", "-Inf" }, Named(sheet, "t").Select(text => text.Value).ToHashSet());
        Assert.Equal(
            [15, 1.800720288115246, 2.97, 0, 0, 0, 3],
            Named(sheet, "v").Where(value => value.Value.Length > 0).Select(value => (double)value)
        );
    }

    [Fact]
    public void Each_analysis_gets_a_sheet_whose_name_Excel_accepts()
    {
        string[] names = ["smr", "SMR", "a/b[1]", "'", "history", new('x', 40), new('x', 41)];

        using var book = Open([.. names.Select(name => Made.Result() with { Name = name })]);

        Assert.Equal(
            ["smr", "SMR-2", "a_b_1_", "_", "history-2", new('x', 31), new string('x', 29) + "-2", "About the run"],
            Named(Part(book, "xl/workbook.xml"), "sheet").Select(sheet => sheet.Attribute("name")!.Value)
        );
    }

    [Theory]
    [InlineData("Site_x0020_A")]
    [InlineData("_x005F_x0041_x0042_")]
    [InlineData(" two\r\nlines\tand a tab ")]
    [InlineData("B_x000D\r")]
    public void Text_is_read_back_as_it_was_written(string text)
    {
        using var book = Open(Made.Result(Made.Smr(text, 15, 1.8, 1, 3)) with { Name = "a_x0020_b" });

        Assert.Contains(text, Named(Part(book, "xl/worksheets/sheet1.xml"), "t").Select(stored => AsRead(stored.Value.Trim())));
        Assert.Equal("a_x0020_b", AsRead(Named(Part(book, "xl/workbook.xml"), "sheet").First().Attribute("name")!.Value));

        // ECMA-376, ST_Xstring.
        static string AsRead(string stored) =>
            Regex.Replace(stored, "_x([0-9A-Fa-f]{4})_", code => $"{(char)Convert.ToInt32(code.Groups[1].Value, 16)}");
    }

    [Fact]
    public void The_file_holds_no_time_of_writing()
    {
        using var book = Open(Made.Result());

        Assert.All(book.Entries, part => Assert.Equal(2000, part.LastWriteTime.Year));
        Assert.Null(book.GetEntry("docProps/core.xml"));
    }

    private static ZipArchive Open(params AnalysisResult[] results)
    {
        var stream = new MemoryStream();
        Workbook.Write(Made.Content(results), stream);
        return new(stream);
    }

    private static XDocument Part(ZipArchive book, string name)
    {
        using var stream = book.GetEntry(name)!.Open();
        return XDocument.Load(stream);
    }

    private static IEnumerable<XElement> Named(XDocument part, string name) => part.Descendants().Where(element => element.Name.LocalName == name);
}
