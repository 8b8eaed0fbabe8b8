using System.Text.Json.Nodes;

namespace AtRisk.Tests;

/// <summary>The real program on a study whose every name and value holds what a terminal would obey.</summary>
public sealed class ObeyedTextTests : IDisposable
{
    private const string Obeyed = "\u001b\u009b\u0007\u202e\u2067\u200f\u2028";
    private const string InToml = @"\u001b\u009b\u0007\u202e\u2067\u200f\u2028";

    private readonly Scratch scratch = new();

    public ObeyedTextTests()
    {
        var rows = Enumerable.Range(1, 20).Select(k => $"{k},1950-01-01,1990-01-01,2000-01-01,D{Obeyed}x,g{Obeyed}{k:00}");
        scratch.Write("persons.csv", $"id,born,entry,exit,status,site{Obeyed}x\n{string.Join('\n', rows)}\n");
        scratch.Write(
            "study.toml",
            $$"""
            title = "T{{InToml}}"
            cohort = { file = "persons.csv", id = "id", birth = "born", entry = "entry", exit = "exit", strata = ["site{{InToml}}x"] }
            outcomes."o{{InToml}}" = { column = "status", values = ["D{{InToml}}x"] }
            scales."s{{InToml}}x" = { origin = "birth", breaks = [0, 45, inf] }
            analyses.rates = { method = "rates", by = ["site{{InToml}}x"], exposure = "s{{InToml}}x", findings = ["f{{InToml}}"] }
            """
        );
    }

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("run", "study.toml")]
    [InlineData("check", "study.toml")]
    [InlineData("check", "study.toml", "--log-format", "json")]
    [InlineData("explain", "study.toml", "--id", "1")]
    [InlineData("init", "persons.csv")]
    [InlineData("run", $"no{Obeyed}.toml")]
    [InlineData("run", "study.toml", $"--no{Obeyed}")]
    public void No_command_gives_a_terminal_anything_to_obey(params string[] arguments)
    {
        var run = Atrisk.Run(scratch.Root, arguments);
        var printed = run.Output + run.Error;

        Assert.Matches(@"\uFFFD|\\u202E", printed);
        Assert.Equal(-1, printed.IndexOfAny([.. Obeyed]));
    }

    [Fact]
    public void A_log_in_JSON_reads_back_as_the_same_text()
    {
        var log = Atrisk.Run(scratch.Root, "tabulate", "study.toml", "--log-format", "json", "--out", "a\u202eb").Exits(0).Error;

        Assert.DoesNotContain('\u202e', log);
        Assert.Equal("a\u202eb", (string?)JsonNode.Parse(log.Trim().Split('\n')[^1])!["folder"]);
    }

    [Fact]
    public void An_analysis_that_is_asked_for_is_printed_with_every_row_table_and_letter()
    {
        var label = new string('x', 60);
        File.AppendAllText(scratch.PathOf("study.toml"), $"\nlabels.\"site{InToml}x\".levels.\"g{InToml}20\" = '{label}'");
        var printed = Atrisk.Run(scratch.Root, "run", "study.toml", "--show", "rates").Exits(0).Output;

        Assert.Contains(label, printed);
        Assert.Contains("Rate difference", printed);
        Assert.DoesNotContain("in results.csv", printed);
    }
}
