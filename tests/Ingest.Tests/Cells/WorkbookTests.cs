using System.Buffers.Binary;
using System.IO.Compression;
using AtRisk.Tests;

namespace AtRisk.Ingest.Tests;

public class WorkbookTests
{
    private const string Columns = "id:id born:date dose:number";
    private static readonly object?[][] Persons =
    [
        ["Workers"],
        [],
        ["ID", "Born ", "dose"],
        [7, new DateOnly(1945, 3, 12), 0.5],
        [],
        ["008", "25/12/1950", "#N/A"],
    ];
    private static readonly object?[][] Notes =
    [
        ["About"],
        ["Synthetic data"],
    ];

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Date_cells_are_dates_in_either_system_and_the_sheet_is_found_by_its_columns(bool from1904)
    {
        var reading = Reading.OfBytes(Xlsx.Write([("Notes", Notes), ("Persons", Persons)], from1904), Columns);
        Assert.Equal(["7|1945-03-12|0.5", "008|1950-12-25|"], reading.Clean());
        Assert.Equal([4, 6], reading.Lines);
    }

    [Theory]
    [InlineData(false, 16508)]
    [InlineData(true, 15046)]
    public void Day_numbers_count_from_the_workbook_s_own_start(bool from1904, int number) =>
        Assert.Equal(
            ["1945-03-12"],
            Reading
                .OfBytes(
                    Xlsx.Write(
                        [
                            (
                                "A",
                                [
                                    ["born"],
                                    [number],
                                ]
                            ),
                        ],
                        from1904
                    ),
                    "born:date",
                    new() { DateFormat = "excel" }
                )
                .Clean()
        );

    [Fact]
    public void Of_sheets_that_are_alike_one_must_be_named()
    {
        var book = Xlsx.Write([("Old", Persons[..4]), ("New", Persons)]);
        Assert.Contains("Set cohort.sheet", Refusal(book), StringComparison.Ordinal);
        Assert.Contains("Did you mean \"New\"?", Refusal(book, new() { Sheet = "Nwe" }), StringComparison.Ordinal);
        Assert.Equal(2, Reading.OfBytes(book, Columns, new() { Sheet = "new" }).Clean().Count);
    }

    [Fact]
    public void A_cell_that_failed_is_not_a_missing_value() =>
        Assert.Equal(
            ["the cell holds #VALUE!", "the cell holds a formula with no saved value"],
            Reading
                .OfBytes(Xlsx.Write([("A", [.. Persons, [9, "#VALUE!", 1], [10, null, "=1+1"]])]), Columns)
                .Problems.Select(problem => problem.Reason)
        );

    [Theory]
    [InlineData("str", null, false, "a formula with no saved value")]
    [InlineData("n", "", false, "a formula with no saved value")]
    [InlineData("n", "0", true, "a formula whose saved value is a placeholder")]
    [InlineData("e", "#SPILL!", false, "#SPILL!")]
    public void A_formula_without_a_true_value_is_a_bad_record_even_alone_on_its_row(string type, string? saved, bool uncalculated, string held) =>
        Assert.Equal(
            $"the cell holds {held}",
            Assert.Single(Reading.OfBytes(Xlsx.Write([("A", [["x", "y"], [1, 1], [new Xlsx.Formula(type, saved)]])], uncalculated: uncalculated), "x:number").Problems).Reason
        );

    [Fact]
    public void Formulas_with_true_values_are_read_and_doubted_only_if_the_workbook_asks_for_it()
    {
        object?[][] rows = [["x", "y"], [new Xlsx.Formula("n", "0"), 1], [new Xlsx.Formula("n", "2"), 1], [new Xlsx.Formula("str", ""), 1]];
        var settled = Reading.OfBytes(Xlsx.Write([("A", rows)]), "x:number");
        var stale = Reading.OfBytes(Xlsx.Write([("A", rows)], uncalculated: true), "x:number");

        Assert.Equal(["0", "2", ""], settled.Clean());
        Assert.Empty(settled.Summary.Warnings);
        Assert.Equal(["0", "2", ""], stale.Clean());
        Assert.Contains("recalculated", Assert.Single(stale.Summary.Warnings));
    }

    [Fact]
    public void The_date_0_is_a_bad_record_and_dates_before_1900_are_doubted()
    {
        var read = Reading.OfBytes(Xlsx.Write([("A", [["x", "y"], [new DateOnly(1899, 12, 30), 1], [new DateOnly(1893, 6, 30), 1]])]), "x:date");

        Assert.Contains("the date 0", Assert.Single(read.Problems).Reason);
        Assert.Contains("row 3: date cells before 1900-03-01 may be a day out", Assert.Single(read.Summary.Warnings));
    }

    [Fact]
    public void An_xls_file_has_its_date_system_and_its_errors()
    {
        // Written by xlwt, with day 15046 from 1904 as a date cell and as a number.
        var book = File.ReadAllBytes(Checkout.PathOf("tests/Ingest.Tests/Cells/Data/synthetic-1904.xls"));
        var read = Reading.OfBytes(book, "born:date day:date dose:number", new() { DateFormat = "excel" });

        Assert.Equal("1945-03-12|1945-03-12|0.5", read.Rows[0]);
        Assert.Equal("the cell holds #DIV/0!", Assert.Single(read.Problems).Reason);
    }

    [Theory]
    [InlineData(0x20, false)]
    [InlineData(0x21, true)]
    public void An_xlsb_file_has_its_date_system(byte flags, bool from1904)
    {
        using var bytes = new MemoryStream();
        using (var written = new ZipArchive(bytes, ZipArchiveMode.Create, leaveOpen: true))
        using (var part = written.CreateEntry("xl/workbook.bin").Open())
        {
            part.Write([0x83, 0x01, 0, 0x99, 0x01, 4, flags, 0, 1, 0]);
        }

        using var zip = new ZipArchive(bytes);
        Assert.Equal(from1904, DateSystem.CountsFrom1904(zip));
    }

    [Fact]
    public void A_cell_merged_down_a_column_belongs_to_each_of_its_rows() =>
        Assert.Equal(
            ["F|40", "F|50", "|60"],
            Reading
                .OfBytes(
                    Xlsx.Write(
                        [
                            (
                                "A",
                                [
                                    ["sex", "age"],
                                    ["F", 40],
                                    [null, 50],
                                    [null, 60],
                                ]
                            ),
                        ],
                        merged: "A2:A3"
                    ),
                    "sex:level age:number"
                )
                .Clean()
        );

    [Fact]
    public void A_truncated_or_swollen_workbook_is_refused()
    {
        var book = Xlsx.Write([("A", Persons)]);
        Assert.Contains("truncated", Refusal(book[..^30]), StringComparison.Ordinal);

        // The unpacked size of the last entry in the zip directory.
        BinaryPrimitives.WriteUInt32LittleEndian(book.AsSpan(book.AsSpan().LastIndexOf("PK\u0001\u0002"u8) + 24), 3u << 30);
        Assert.Contains("more than 2,048 MiB", Refusal(book), StringComparison.Ordinal);
    }

    [Fact]
    public void Tables_side_by_side_are_told_apart_by_their_headings()
    {
        var source = new TableSource(
            "reference",
            [Checkout.Shared("formats/rates/ons/nationallifetables3yearuk.xlsx")],
            new() { Sheet = "2017-2019" }
        );
        var rows = Reading.Of(source, "x:number Males_lx:number Females_lx:number").Clean();
        Assert.Equal((101, "0|100000|100000"), (rows.Count, rows[0]));
    }

    private static string Refusal(byte[] book, ReadOptions? options = null) =>
        Assert.Throws<BadDataException>(() => Reading.OfBytes(book, Columns, options)).Message;
}
