using System.Globalization;
using System.Text;
using AtRisk.Tests;
using Save = System.Func<System.Collections.Generic.List<object?[]>, byte[]>;

namespace AtRisk.Cohort.Tests;

/// <summary>One study, saved in every form that people use, gives one stratum table or a refusal that names its cause.</summary>
public class FormTests
{
    private static readonly NumberFormatInfo German = new() { NumberDecimalSeparator = ",", NumberGroupSeparator = "." };
    private static readonly Lazy<List<string>> Clean = new(() => Extract.Tabulate(Spelled(_ => null)));

    private static readonly Dictionary<string, (Save Save, string Keys)> Readable = new()
    {
        ["semicolons, decimal commas"] = (Spelled(cell => (cell as double?)?.ToString(German), ";"), ""),
        ["tabs"] = (Spelled(_ => null, "\t"), ""),
        ["pipes"] = (Spelled(_ => null, "|"), ""),
        ["thousands with commas"] = (
            Spelled(cell => cell is double or 1200 ? string.Format(CultureInfo.InvariantCulture, "\"{0:#,0.###}\"", cell) : null),
            ""
        ),
        ["thousands with points"] = (Spelled(cell => cell is double or 1200 ? string.Format(German, "{0:#,0.###}", cell) : null, ";"), ""),
        ["UTF-8 with a mark"] = (Edited(text => "\uFEFF" + text), ""),
        ["UTF-16"] = (rows => Encoding.Unicode.GetBytes("\uFEFF" + Extract.Text(rows, delimiter: "\t", lineEnd: "\r\n")), ""),
        ["Windows-1252"] = (rows => Encoding.Latin1.GetBytes(Extract.Text(rows)), ""),
        ["CRLF"] = (Edited(text => text.Replace("\n", "\r\n")), ""),
        ["CR"] = (Edited(text => text.Replace('\n', '\r')), ""),
        ["no last line end"] = (Edited(text => text.TrimEnd('\n')), ""),
        ["all quoted"] = (Spelled(cell => $"\"{Extract.Plain(cell)}\""), ""),
        ["line breaks in quotes, across chunks"] = (
            Spelled(cell => cell is "none" ? $"\"{string.Concat(Enumerable.Repeat("a, \"\"b\"\"\r\n", 2000))}\"" : null),
            ""
        ),
        ["titles and empty rows"] = (Edited(text => "Extract of 5 January, final\n\n" + text.Replace("\n", "\n,,,\n\n")), ""),
        ["sep line"] = (rows => Encoding.UTF8.GetBytes("sep=;\n" + Extract.Text(rows, delimiter: ";")), ""),
        ["untidy header"] = (
            rows =>
                Spelled(_ => null)([
                    [.. rows[0].Select(name => $" {name} ".ToUpperInvariant())],
                    .. rows[1..],
                ]),
            ""
        ),
        ["padded values"] = (Spelled(cell => $"  {Extract.Plain(cell)} "), ""),
        ["a level in another case"] = (Edited(text => new StringBuilder(text).Replace("Lund", "LUND", 0, Math.Min(text.Length, 400)).ToString()), ""),
        ["NA"] = (Spelled(cell => cell is null ? "NA" : null), ""),
        ["a point for missing"] = (Spelled(cell => cell is null ? "." : null), ""),
        ["NULL"] = (Spelled(cell => cell is null ? "NULL" : null), ""),
        ["ids as R and pandas write them"] = (
            rows => Spelled(cell => rows[0].Length == 4 && cell is int id ? (id == 100_000 ? "1e+05" : $"{id}.0") : null)(rows),
            ""
        ),
        ["gzip"] = (rows => Packed.Gzip(Spelled(_ => null)(rows)), ""),
        ["files joined with their headers"] = (rows => Spelled(_ => null)([.. rows[..3], rows[0], .. rows[3..]]), ""),
        ["ISO with a time"] = (Dated("yyyy-MM-dd'T'08:30:00"), ""),
        ["19450312"] = (Dated("yyyyMMdd"), ""),
        ["12.03.1945"] = (Dated("dd.MM.yyyy"), ""),
        ["3/12/1945"] = (Dated("M/d/yyyy"), ""),
        ["12/3/1945"] = (Dated("d/M/yyyy"), ""),
        ["12MAR1945"] = (Dated("ddMMMyyyy"), ""),
        ["12-Mar-1945"] = (Dated("dd-MMM-yyyy"), ""),
        ["two-digit years"] = (Dated("dd/MM/yy"), "year_pivot = 1915"),
        ["Excel day numbers"] = (Counted(new(1899, 12, 30)), "date_format = \"excel\""),
        ["SAS day numbers"] = (Counted(new(1960, 1, 1)), "date_format = \"sas\""),
        ["workbook"] = (
            rows =>
                Xlsx.Write([
                    (
                        "Notes",
                        [
                            ["Synthetic"],
                        ]
                    ),
                    ("Data", rows),
                ]),
            "sheet = \"Data\""
        ),
        ["workbook from 1904"] = (rows => Xlsx.Write([("Data", rows)], from1904: true), ""),
        ["text ids with zeros beside a workbook's numbers"] = (
            rows => rows[0].Length == 8 ? Xlsx.Write([("Data", rows)]) : Spelled(cell => cell is int id and > 9_999 ? $"00{id}" : null)(rows),
            ""
        ),
    };

    private static readonly Dictionary<string, (Save Save, string Cause)> Refused = new()
    {
        ["no evidence of day or month"] = (
            Spelled(cell => cell is DateOnly date ? $"{Math.Min(date.Day, 12)}/{date.Month}/{date.Year}" : null),
            ".date_format"
        ),
        ["both orders"] = (
            Spelled(cell => cell is DateOnly date ? date.ToString(date.Year % 2 == 0 ? "d/M/yyyy" : "M/d/yyyy", CultureInfo.InvariantCulture) : null),
            "has the month first"
        ),
        ["two-digit years"] = (Dated("dd/MM/yy"), ".year_pivot"),
        ["undeclared day numbers"] = (Counted(new(1899, 12, 30)), "\"excel\""),
        ["years alone"] = (Dated("yyyy"), ".partial_dates"),
        ["1,234 alone"] = (Spelled(cell => cell is double ? "1,234" : null, ";"), ".decimal"),
        ["an open exit"] = (
            rows => Spelled(_ => null)([.. rows.Select((row, k) => k == 1 && row.Length == 8 ? [.. row[..4], "9999-12-31", .. row[5..]] : row)]),
            "9999-12-31"
        ),
        ["truncated gzip"] = (rows => Packed.Gzip(Spelled(_ => null)(rows))[..^10], "truncated"),
        ["cut short"] = (Edited(text => text[..(text.LastIndexOf(',') - 1)]), "cut short"),
        ["Stata"] = (Edited(text => "<stata_dta>" + text), "a Stata file that is truncated"),
    };

    public static TheoryData<string> ReadableForms => [.. Readable.Keys];

    public static TheoryData<string> RefusedForms => [.. Refused.Keys];

    [Fact]
    public void The_clean_table_holds_all_the_time_of_the_persons()
    {
        var days = Extract.Tables()["persons"][1..].Sum(row => ((DateOnly)row[4]!).DayNumber - ((DateOnly)row[3]!).DayNumber);
        Assert.Equal(days / 365.25, Clean.Value.Sum(row => double.Parse(row.Split('|')[5], CultureInfo.InvariantCulture)), 9);
    }

    [Theory]
    [MemberData(nameof(ReadableForms))]
    public void An_ordinary_form_gives_the_same_table(string form) =>
        Assert.Equal(Clean.Value, Extract.Tabulate(Readable[form].Save, Readable[form].Keys));

    [Theory]
    [MemberData(nameof(RefusedForms))]
    public void An_ambiguous_or_broken_form_is_refused_with_its_cause(string form) =>
        Assert.Contains(
            Refused[form].Cause,
            Assert.Throws<BadDataException>(() => Extract.Tabulate(Refused[form].Save)).Message,
            StringComparison.Ordinal
        );

    [Fact]
    public void Parts_in_different_formats_and_column_orders_give_the_same_table()
    {
        using var scratch = new Scratch();
        foreach (var (name, rows) in Extract.Tables())
        {
            scratch.Write(name + "/1.csv", Extract.Text(rows[..2]));
            scratch.Write(name + "/2.xlsx", Xlsx.Write([("Data", [rows[0], rows[2]])]));
            scratch.Write(
                name + "/3.tsv",
                Extract.Text(rows[3..].Prepend(rows[0]).Select(row => Enumerable.Reverse(row).ToArray()), delimiter: "\t")
            );
        }

        Assert.Equal(Clean.Value, Extract.Tabulate(scratch.Write("study.toml", Extract.Study.Replace("\"persons\"", "\"persons/*.*\""))));
    }

    [Theory]
    [InlineData("snappy")]
    [InlineData("gzip")]
    [InlineData("zstd")]
    [InlineData("brotli")]
    [InlineData("lz4")]
    public void Parquet_in_each_codec_gives_the_same_table(string codec)
    {
        using var scratch = Extract.SavePlainly();
        foreach (var path in Extract.Tables().Keys.Select(scratch.PathOf))
        {
            File.Move(
                Ingest.Tests.Duck.Write(path + ".parquet", $"FROM read_csv('{path}')", $"FORMAT parquet, PARQUET_VERSION v2, COMPRESSION {codec}"),
                path,
                overwrite: true
            );
        }

        Assert.Equal(Clean.Value, Extract.Tabulate(scratch.Write("study.toml", Extract.Study)));
    }

    [Fact]
    public void A_study_file_pasted_from_a_web_page_and_saved_by_Notepad_gives_the_same_table()
    {
        using var scratch = Extract.SavePlainly();
        var pasted = "\uFEFF" + Extract.Study.Replace(" =", "\u00A0=").Replace("\n", "\r\n");
        Assert.Equal(Clean.Value, Extract.Tabulate(scratch.Write("study.toml", Encoding.Unicode.GetBytes(pasted))));
    }

    [Theory]
    [InlineData("study.toml", 1, 400)]
    [InlineData("persons", 2, 80)]
    [InlineData("jobs", 3, 60)]
    [InlineData("visits", 4, 30)]
    [InlineData("rates", 5, 80)]
    public void A_damaged_input_gives_a_table_or_an_error_that_says_where(string name, int seed, int trials)
    {
        using var scratch = Extract.SavePlainly();
        var study = scratch.Write("study.toml", Extract.Study);
        var valid = File.ReadAllBytes(scratch.PathOf(name));
        var random = new Random(seed);
        var refused = 0;
        for (var trial = 0; trial < trials; trial++)
        {
            scratch.Write(name, Mutation.Of(valid, random));
            if (Record.Exception(() => Extract.Tabulate(study)) is { } error)
            {
                refused++;
                Assert.True(
                    error is BadDataException or BadStudyException && error.Message.Contains(scratch.Root, StringComparison.Ordinal),
                    $"Trial {trial}: {error}"
                );
            }
        }

        Assert.InRange(refused, 1, trials - 1);
    }

    private static Save Spelled(Func<object?, string?> spell, string delimiter = ",") =>
        rows => Encoding.UTF8.GetBytes(Extract.Text(rows, spell, delimiter));

    private static Save Edited(Func<string, string> edit) => rows => Encoding.UTF8.GetBytes(edit(Extract.Text(rows)));

    private static Save Dated(string pattern) =>
        Spelled(cell => (cell as DateOnly?)?.ToDateTime(default).ToString(pattern, CultureInfo.InvariantCulture));

    private static Save Counted(DateOnly epoch) => Spelled(cell => cell is DateOnly date ? Wording.Number(date.DayNumber - epoch.DayNumber) : null);
}
