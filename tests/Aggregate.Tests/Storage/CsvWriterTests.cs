using System.Text;
using AtRisk.Aggregate;

namespace AtRisk.Tests;

public sealed class CsvWriterTests
{
    [Theory]
    [InlineData("=1+1", "'=1+1")]
    [InlineData("+A1", "'+A1")]
    [InlineData("-1+1", "'-1+1")]
    [InlineData("@SUM(A1)", "'@SUM(A1)")]
    [InlineData("\t=1+1", "\"'\t=1+1\"")]
    [InlineData("a;=1+1", "\"a;=1+1\"")]
    [InlineData("-1", "-1")]
    [InlineData("-2.5e3", "-2.5e3")]
    [InlineData("-Inf", "-Inf")]
    [InlineData("-", "-")]
    [InlineData("[0,1)", "\"[0,1)\"")]
    [InlineData("say \"no\"\n", "\"say \"\"no\"\"\n\"")]
    public void A_formula_becomes_text_and_a_number_stays_a_number(string text, string cell) => Assert.Equal(cell, CsvWriter.Cell(text));

    [Fact]
    public void Numbers_round_trip_and_no_value_is_an_empty_field()
    {
        using var stream = new MemoryStream();
        CsvWriter.Write(
            stream,
            [
                new FlatColumn.Numbers("=x", [0.1 + 0.2, -3, double.NegativeInfinity, double.NaN, 1e-300]),
                new FlatColumn.Counts("n", [0, FlatColumn.Counts.None, long.MaxValue, 1, 2]),
                new FlatColumn.Text("t", ["Åre", null, "", "a", "b"]),
            ]
        );

        Assert.Equal(
            "'=x,n,t\n0.30000000000000004,0,Åre\n-3,,\n-Inf,9223372036854775807,\n,1,a\n1E-300,2,b\n",
            Encoding.UTF8.GetString(stream.ToArray())
        );
    }
}
