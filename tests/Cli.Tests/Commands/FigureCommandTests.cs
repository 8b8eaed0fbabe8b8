using System.Text.Json.Nodes;
using AtRisk.Tests;

namespace AtRisk.Cli.Tests;

public class FigureCommandTests
{
    [Fact]
    public void Json_has_every_digit_null_for_the_undefined_and_inf_for_an_open_limit()
    {
        var rows = JsonNode.Parse(
            Run("calc ratio --events 6 --person-years 1500 --reference-events 0 --reference-person-years 1000 --format json").Exits(0).Output
        )!;
        Assert.Equal(0.784949817149452, (double)rows[0]!["lower"]!, 1e-12);
        Assert.Equal("Inf", (string?)rows[0]!["upper"]);
        Assert.Null(rows[0]!["se"]);
    }

    [Fact]
    public void The_power_table_is_a_row_for_each_cell_in_csv()
    {
        var lines = Run("power table --expected 9,30 --smr 1.5,2 --format csv").Exits(0).Output.TrimEnd().Split('\n');
        Assert.Equal(5, lines.Length);
        Assert.StartsWith("smr=2,power,power.exact,,,9,0.7919226374595", lines[2]);
    }

    [Theory]
    [InlineData("calc smr --observed 15 --expected 8,33", "--expected is \"8,33\"")]
    [InlineData("calc smr --observed 1.5 --expected 8", "Give a whole number")]
    [InlineData("calc smr --observed 15", "--expected is missing")]
    [InlineData("power --expected 9 --smr 2 --power 0.8", "--power has no effect")]
    public void Bad_figures_are_bad_usage(string arguments, string message) => Assert.Contains(message, Run(arguments).Exits(2).Error);

    private static AtRisk.Tests.Atrisk.Outcome Run(string arguments) => AtRisk.Tests.Atrisk.Run(Checkout.Root, arguments.Split(' '));
}
