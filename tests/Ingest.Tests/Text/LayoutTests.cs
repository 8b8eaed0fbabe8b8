using System.Text;
using AtRisk.Tests;

namespace AtRisk.Ingest.Tests;

public class LayoutTests
{
    private const string Columns = "id:id born:date dose:number";
    private const string Clean = "id,born,dose\n1,1945-03-12,0.5\n2,1950-01-31,\n";
    private static readonly string[] Expected = ["1|1945-03-12|0.5", "2|1950-01-31|"];

    [Theory]
    [InlineData(Clean)]
    [InlineData("id,born,dose\r\n1,1945-03-12,0.5\n2,1950-01-31,\r")]
    [InlineData("\uFEFF\"id\";\"born\";\"dose\"\r\n\"1\";\"1945-03-12\";\"0,5\"\r\n\"2\";\"1950-01-31\";\"\"")]
    [InlineData(" ID ,\u00A0Born, dose\n 1 , \"1945-03-12\" ,\t0.5\n2,1950-01-31, \n")]
    [InlineData("sep=^\nid^born^dose\n1^1945-03-12^0.5\n2^1950-01-31^\n")]
    [InlineData("Workers, by id; \"final\n\nExported 2024-01-05\nid|born|dose\n1|1945-03-12|0.5\n2|1950-01-31|NULL\n")]
    [InlineData("\"Unclosed title\nid,born,dose\n\"1\",1945-03-12,0.5\n2,1950-01-31,\n")]
    [InlineData("Workers;;\n;;\nid;born;dose\n1;1945-03-12;0,5\n;;\n\n2;1950-01-31;\n;;\n\u001A")]
    [InlineData("id,born,dose,,\n1,1945-03-12,0.5,,\n2,1950-01-31,\n")]
    [InlineData("id,born,dose\n1,1945-03-12,0.5,\n2,1950-01-31,,\n")]
    [InlineData("id,born,dose\n1,1945-03-12,0.5\n\uFEFFid,born,dose\n2,1950-01-31,\n")]
    [InlineData("\"\",\"id\",\"born\",\"dose\"\n\"1\",1,1945-03-12,0.5\n\"2\",2,1950-01-31,NA\n")]
    [InlineData("\"id\" \"born\" \"dose\"\n\"5\" 1 1945-03-12 0.5\n\"6\" 2 1950-01-31 NA\n")]
    [InlineData("Land, Death rates, \tLast modified: 2017;  v6\n\n  id      born   dose\n   1  1945-03-12  0.5 \r\n   2  1950-01-31    .\n")]
    [InlineData(" id | born       | dose\n----+------------+-----\n  1 | 1945-03-12 |  0.5\n  2 | 1950-01-31 |\n(2 rows)\n")]
    [InlineData("id,note,born,dose,note\n1,5'10\" tall,1945-03-12,0.5,\"Bo\" Ek\n2,3\" pipe,1950-01-31,,\"a,\n\"\"b\"\"\"\n")]
    [InlineData(
        "\"Notes\"\tid\tborn\tdose\t\"id Code\"\n\t1\t1945-03-12\t0.5\t1\n\"Total\"\t\t\t9\t\n\t2\t1950-01-31\t\t2\n\"---\"\nMessages:\n\"1. A note\""
    )]
    public void An_ordinary_file_gives_the_same_rows_as_a_clean_one(string text)
    {
        Assert.Equal(Expected, Reading.BothWays(text, Columns).Clean());
        for (var size = 1; size < 60; size += 7)
        {
            Assert.Equal(Expected, Reading.OfText(text, Columns, new() { ChunkSize = size }).Clean());
        }
    }

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-16BE", false)]
    [InlineData("utf-32", true)]
    [InlineData("iso-8859-1", false)]
    public void Encodings_are_detected_also_inside_gzip(string name, bool marked)
    {
        var encoding = Encoding.GetEncoding(name);
        byte[] bytes = [.. marked ? encoding.GetPreamble() : [], .. encoding.GetBytes("id,kön\r\n1,Malmö\r\n")];
        Assert.Equal(["1|Malmö"], Reading.OfBytes(bytes, "id:id KÖN:level").Clean());
        Assert.Equal(["1|Malmö"], Reading.OfBytes(Packed.Gzip(bytes), "id:id KÖN:level").Clean());
    }

    [Fact]
    public void Another_code_page_can_be_named() =>
        Assert.Equal(
            ["Łódź"],
            Reading.OfBytes([.. "town\n"u8, 0xA3, 0xF3, (byte)'d', 0x9F], "town:level", new() { Encoding = "windows-1250" }).Clean()
        );

    [Theory]
    [InlineData("", "is empty")]
    [InlineData("\n \n", "is empty")]
    [InlineData("id,birth,dose\n", "no column \"born\", which cohort.born names.\nDid you mean \"birth\"?")]
    [InlineData("1,1945-03-12,0.5\n2,1950-01-31,1\n", "seems to have no header")]
    [InlineData("id,born,dose,dose\n", "2 columns named \"dose\" (columns 3, 4)")]
    [InlineData("1,1945-03-12,0.5\nid,born,dose\n2,1950-01-31,1\n", "line 2: the header is here, but lines above it look like rows")]
    [InlineData(Clean + "id,dose,born\n3,1,1945-03-12\n", "line 4: a second header has the columns in another order")]
    [InlineData(Clean + "3,1945-0", "line 4: the file ends in the middle of a row")]
    [InlineData(Clean + "3,1945-03-12,\"1\n4,1945-03-12,1\n", "line 4: a quote opens a field")]
    [InlineData(Clean + "3,1945-03-12,\"1\n4,1945-03-12,\"1\"\n", "line 4: a quote opens a field")]
    [InlineData("id,note,born,dose\n1,\",1945-03-12,1\n2,\",1945-03-12,1\n", "line 2: a quote opens a field")]
    [InlineData("<stata_dta><header>", "a Stata file")]
    [InlineData("$FL2@(#) IBM SPSS", "an SPSS file")]
    [InlineData("**COMPRESSED** **COMPRESSED**", "PROC CPORT")]
    [InlineData("HEADER RECORD*******LIBRARY", "a SAS transport file")]
    [InlineData("\u0001\u0002\0\0binary", "is not text")]
    public void A_broken_file_is_refused_with_its_cause(string text, string expected)
    {
        Assert.Contains(expected, Reading.Refusal(text, Columns), StringComparison.Ordinal);
        Assert.Contains(expected, Reading.Refusal(text, Columns, new() { ChunkSize = 1000 }), StringComparison.Ordinal);
    }

    [Fact]
    public void A_row_with_the_wrong_number_of_fields_is_a_problem_that_keeps_its_id()
    {
        // Together the two rows have the right number of delimiters.
        var reading = Reading.BothWays(Clean + "3,1945-03-12,0,5\n4,1945-03-12\n5,1945-03-12,1,\n", Columns);
        Assert.Equal(Expected, reading.Rows);
        Assert.Equal(
            [(4L, "3", "too many fields"), (5L, "4", "too few fields"), (6L, "5", "too many fields")],
            reading.Problems.Select(problem => (problem.Place.Line, problem.Id!, problem.Kind))
        );
    }

    [Fact]
    public void A_quoted_field_that_looks_like_rows_is_read_as_written_with_a_warning()
    {
        var reading = Reading.BothWays("id,born,dose,note\n1,1945-03-12,0.5,\"was\n9,1900-01-01,1,x\"\n2,1950-01-31,,\n", Columns);
        Assert.Equal(Expected, reading.Clean());
        Assert.Contains(
            "line 2: a quoted field runs over lines that look like rows",
            Assert.Single(reading.Summary.Warnings),
            StringComparison.Ordinal
        );
    }

    [Theory]
    [InlineData("Person.Years,x\n1,2\n")]
    [InlineData("person_years,PERSON YEARS\n2,1\n")]
    [InlineData("Person years,person years\n2,1\n")]
    public void The_closest_spelling_of_a_name_is_its_column(string text) => Assert.Equal(["1"], Reading.OfText(text, "person_years:number").Clean());

    [Fact]
    public void What_was_skipped_is_said() =>
        Assert.EndsWith(
            "text, separated by commas, header on line 2; skipped 1 title line, 1 empty row, 1 repeated header",
            Reading.OfText("Title\n" + Clean + "\n" + Clean, Columns).Summary.Readings[0],
            StringComparison.Ordinal
        );

    [Fact]
    public void Gzip_members_are_read_in_turn() =>
        Assert.Equal(
            [.. Expected, "3|1960-01-01|2"],
            Reading.OfBytes([.. Packed.Gzip(Encoding.UTF8.GetBytes(Clean)), .. Packed.Gzip("3,1960-01-01,2\n"u8.ToArray())], Columns).Clean()
        );

    [Fact]
    public void Gzip_cut_at_any_byte_is_an_error()
    {
        var whole = Packed.Gzip(Encoding.UTF8.GetBytes(Clean));
        for (var length = 2; length < whole.Length; length++)
        {
            Assert.Contains(
                "truncated",
                Assert.Throws<BadDataException>(() => Reading.OfBytes(whole[..length], Columns)).Message,
                StringComparison.Ordinal
            );
        }

        var large = Packed.Gzip(Encoding.UTF8.GetBytes(Clean + string.Concat(Enumerable.Range(0, 60_000).Select(id => $"{id},1945-03-12,1\n"))));
        Assert.Contains(
            "truncated",
            Assert.Throws<BadDataException>(() => Reading.OfBytes(large[..^4], Columns, threads: 2)).Message,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void Limits_are_refused_by_name()
    {
        Assert.Contains(
            "line 4: the line is longer than 4 MiB",
            Reading.Refusal(Clean + new string('x', 5 << 20), Columns),
            StringComparison.Ordinal
        );
        Assert.Contains(
            "more than 100,000 columns",
            Reading.Refusal("id,born,dose" + new string(',', 100_000) + "\n", Columns),
            StringComparison.Ordinal
        );
        Assert.Equal("value too long", Assert.Single(Reading.OfText(Clean + new string('7', 1001) + ",1945-03-12,1\n", Columns).Problems).Kind);
    }

    [Theory]
    [InlineData("hmd/Canada_Mx_5x1.txt", "Year:number Age:level Male:number", 91 * 24, "1921|0|0.13825")]
    [InlineData("wonder/cmf_1968_1978_state_year_sex.txt", "Year:number Gender:level Deaths:number", 51 * 11 * 2, "1968|Female|68")]
    [InlineData("wonder/ucd_year_intent_small.txt", "Year:number Injury_Intent:level Deaths:number", 22 * 5, "1999|Unintentional|339")]
    public void Downloaded_rates_open_as_plain_tables(string name, string columns, int rows, string first)
    {
        var reading = Reading.Of(new("reference", [Checkout.Shared("formats/rates/" + name)], new()), columns);
        Assert.Equal((rows, first), (reading.Clean().Count, reading.Rows[0]));
    }
}
