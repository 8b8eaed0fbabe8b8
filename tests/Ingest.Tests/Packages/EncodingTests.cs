using System.Runtime.InteropServices;
using System.Text;
using AtRisk.Tests;

namespace AtRisk.Ingest.Tests;

/// <summary>The files of <see cref="PackageTests"/>, with other bytes in place of the six of "Malmö". The bytes are from Python's codecs.</summary>
public sealed class EncodingTests
{
    private const int SasEncodingAt = 70;

    [Theory]
    [InlineData(44, "4D75A76C6120", "Muğla")]
    [InlineData(57, "528C67612020", "Rīga")]
    [InlineData(136, "938C8B9E2020", "東京")]
    [InlineData(138, "938C8B9E9320", "東京")]
    [InlineData(246, "8AE8E5E22020", "Киев")]
    public void A_SAS_file_is_read_in_the_encoding_that_it_declares(byte code, string stored, string town)
    {
        var bytes = With("plain.sas7bdat", "Malmö", stored);
        bytes[SasEncodingAt] = code;

        Assert.Equal(town, Reading.OfBytes(bytes, "town:level").Clean()[0]);
    }

    [Theory]
    [InlineData("windows-31j", "938C8B9E2020", "東京")]
    [InlineData("windows-936", "B1B1BEA92020", "北京")]
    [InlineData("US-ASCII", "556D65E52020", "Umeå")]
    public void So_is_an_SPSS_file(string name, string stored, string town)
    {
        var bytes = With("plain.sav", "Malmö", stored);
        var end = bytes.AsSpan().IndexOf(MemoryMarshal.AsBytes<int>([999, 0]));
        byte[] record = [.. MemoryMarshal.AsBytes<int>([7, 20, 1, name.Length]), .. Encoding.ASCII.GetBytes(name)];

        Assert.Equal(town, Reading.OfBytes([.. bytes[..end], .. record, .. bytes[end..]], "town:level").Clean()[0]);
    }

    [Theory]
    [InlineData("windows-31j", 932)]
    [InlineData("windows-936", 936)]
    [InlineData("CP949", 949)]
    [InlineData("cp857", 857)]
    [InlineData("ISO-8859-1", 1252)]
    [InlineData("ISO_8859-1", 1252)]
    public void An_encoding_is_known_by_the_names_that_programs_give_it(string name, int page) =>
        Assert.Equal(page, TextEncodings.Named(name)?.CodePage);

    [Theory]
    [InlineData("556D65E50000", "Umeå", 1)]
    [InlineData("E50000000000", "å", 1)]
    [InlineData("4D616C6D6FC3", "Malmo", 0)]
    [InlineData("E69DB1E4BA00", "東", 0)]
    public void A_last_letter_of_Latin_1_is_told_from_one_of_UTF_8_that_was_cut(string stored, string town, int warnings)
    {
        var reading = Reading.OfBytes(With("stata14.dta", "Malmö", stored), "town:level");

        Assert.Equal((town, warnings), (reading.Clean()[0], reading.Summary.Warnings.Count));
    }

    [Fact]
    public void Labels_and_names_are_read_as_values_are()
    {
        var labelled = Reading.OfBytes(With("stata14.dta", "woman", "6BF66EE500"), "sex:level", new() { ValueLabels = true });

        Assert.Equal("könå", labelled.Clean()[1]);
        Assert.Contains("Windows-1252", Assert.Single(labelled.Summary.Warnings));
        Assert.Equal("Lund", Reading.OfBytes(With("stata14.dta", "town", "6CE46E00"), "län:level").Clean()[2]);
    }

    [Theory]
    [InlineData("shift_jis")]
    [InlineData("ascii")]
    public void Bytes_that_are_not_of_the_stated_encoding_are_a_bad_record(string name)
    {
        var reading = Reading.OfBytes([.. "id,x\nA"u8, 0x85, 0x40, .. "1,2\nB1,2\n"u8], "id:id", new() { Encoding = name });

        Assert.Equal(["B1"], reading.Rows);
        Assert.Equal("unreadable text", Assert.Single(reading.Problems).Kind);
    }

    [Fact]
    public void A_letter_that_was_lost_earlier_is_warned_of() =>
        Assert.Contains("could not be read", Assert.Single(Reading.OfValues("level", "Ume\uFFFD").Summary.Warnings));

    [Fact]
    public void Digits_of_full_width_are_not_offered_as_a_marker_of_missing_values() =>
        Assert.Contains("plain digits", Assert.Single(Reading.OfValues("number", "１．７３").Problems).Remedy);

    private static byte[] With(string name, string text, string stored)
    {
        var bytes = File.ReadAllBytes(Checkout.PathOf("tests/Ingest.Tests/Packages/Data/" + name));
        Convert.FromHexString(stored).CopyTo(bytes, bytes.AsSpan().IndexOf(Encoding.UTF8.GetBytes(text)));
        return bytes;
    }
}
