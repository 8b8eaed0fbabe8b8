using AtRisk.Tests;

namespace AtRisk.Pipeline.Tests;

public sealed class ConversionTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("decimal(38, 10)", "1234567890.0123456789 0.1 -0.0000000001", "1234567890.0123456789 0.1 -1E-10")]
    [InlineData("decimal(38, 0)", "123456789012345678901234567890 7", "123456789012345678901234567890 7")]
    [InlineData("decimal(18, 1)", "9007199254740993.5 0.5", "9007199254740993.5 0.5")]
    [InlineData("ubigint", "18446744073709551615 9007199254740993", "18446744073709551615 9007199254740993")]
    [InlineData("double", "0.30000000000000004 1234567890123456", "0.30000000000000004 1234567890123456")]
    [InlineData("float", "123456792 0.1", "123456792 0.1")]
    public void No_digit_is_lost_through_parquet_and_csv(string type, string values, string written)
    {
        Store("a.parquet", type, values);
        Convert("b.parquet", "a.parquet");
        Convert("c.csv", "b.parquet");

        Assert.Equal(["x", .. written.Split(' ')], File.ReadAllLines(scratch.PathOf("c.csv")));
    }

    [Fact]
    public void Integers_of_one_file_are_not_narrowed_to_the_floats_of_another()
    {
        Store("a.parquet", "integer", "20000001");
        Store("b.parquet", "float", "0.1");
        Convert("c.parquet", "a.parquet", "b.parquet");

        Assert.Equal([20000001.0, 0.1], Duck.Query($"select x from '{scratch.PathOf("c.parquet")}'").Select(row => row[0]));
    }

    [Fact]
    public void A_float_that_may_be_a_rounded_id_does_not_become_an_exact_integer()
    {
        Store("a.parquet", "float", "7 20000001");

        Assert.Contains("may have lost the last digits", Assert.Single(Convert("b.parquet", "a.parquet")));
        Assert.Equal([7f, 20000000f], Duck.Query($"select x from '{scratch.PathOf("b.parquet")}'").Select(row => row[0]));
    }

    private void Store(string name, string type, string values) =>
        Duck.Query($"copy (select unnest(string_split('{values}', ' '))::{type} as x) to '{scratch.PathOf(name)}'");

    private List<string> Convert(string to, params string[] from) =>
        Conversion.Write(new([.. from.Select(scratch.PathOf)], []), scratch.PathOf(to), default).Warnings;
}
