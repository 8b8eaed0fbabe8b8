using System.Diagnostics;
using System.Globalization;
using System.Text.Json.Nodes;

namespace AtRisk.Tests;

public sealed class CommandLineTests : IDisposable
{
    private readonly NightlyStudy study = new();

    public void Dispose() => study.Dispose();

    [Theory]
    [InlineData("rnu", 2, "Did you mean \"run\"?")]
    [InlineData("run study.toml --froce", 2, "Did you mean \"--force\"?")]
    [InlineData("run study.toml --shard 0/4", 2, "I from 1 to N")]
    [InlineData("run study.toml --threads 0", 2, "--threads")]
    [InlineData("run study.toml --log-format xml", 2, "text or json")]
    [InlineData("run study.toml --out cohort.csv", 2, "is not a folder")]
    [InlineData("run study.toml --out cohort.csv/below", 1, "cohort.csv")]
    [InlineData("analyze study.toml", 2, "--table")]
    [InlineData("analyze study.toml --table cohort.csv", 3, "not a whole Parquet file")]
    public void A_failure_has_its_exit_code_and_a_message_with_no_stack_trace(string line, int code, string message)
    {
        var failed = Atrisk.Run(study.Root, line.Split(' ')).Exits(code);

        Assert.Contains(message, failed.Error);
        Assert.DoesNotContain("   at ", failed.Error);
        Assert.Empty(failed.Output);
    }

    [Fact]
    public void Help_has_examples_and_the_version_is_the_one_recorded()
    {
        Assert.Contains("Examples:\n  atrisk analyze ", Atrisk.Run(study.Root, "analyze", "--help").Exits(0).Output.ReplaceLineEndings("\n"));
        Assert.Equal(Aggregate.Provenance.Version, Atrisk.Run(study.Root, "--version").Exits(0).Output.Trim());
    }

    [Fact]
    public void Quiet_prints_only_warnings()
    {
        var done = Atrisk.Run(study.Root, "run", "study.toml", "--quiet").Exits(0);

        Assert.Empty(done.Output);
        Assert.All(done.Error.Trim().Split('\n'), line => Assert.StartsWith("Warning: ", line));
    }

    [Fact]
    public void The_json_log_has_one_event_a_line_and_ends_with_the_outcome()
    {
        var good = Events(0);
        Assert.Equal(
            ["tabulate", "analyze", "write", "done"],
            good.Select(line => (string?)line["event"]).Where(name => name is not ("warning" or "progress"))
        );
        Assert.Equal(200, (int)good[^1]["records"]!["used"]!);

        study.Append("cohort.csv", NightlyStudy.BadRecord);
        var last = Events(3, "--set", "cohort.max_rejects=0")[^1];
        Assert.Equal(("error", 3), ((string?)last["level"], (int)last["exit_code"]!));

        List<JsonNode> Events(int code, params string[] more) =>
            [
                .. Atrisk
                    .Run(study.Root, ["run", "study.toml", "--log-format", "json", .. more])
                    .Exits(code)
                    .Error.Trim()
                    .Split('\n')
                    .Select(line => JsonNode.Parse(line)!),
            ];
    }

    [Theory]
    [InlineData("title=Sound", 0)]
    [InlineData("cohort.file=absent.csv", 3)]
    public void Logs_on_a_full_disk_do_not_change_the_exit_code(string setting, int code)
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "needs /dev/full");

        Atrisk
            .Run(Atrisk.StartInfo(study.Root, "tabulate", "study.toml", "--set", setting).Under("sh", "-c", "\"$@\" >/dev/full 2>&1", "sh"))
            .Exits(code);
    }

    [Fact]
    public void A_second_run_is_refused_while_the_first_lives_but_not_once_it_is_dead()
    {
        using var first = StartWaiting();
        Assert.Contains("another run", Atrisk.Run(study.Root, "tabulate", "study.toml").Exits(1).Error);
        first.Kill();
        first.WaitForExit();

        Atrisk.Run(study.Root, "tabulate", "study.toml").Exits(0);
        Assert.Equal(["run.json", "strata.csv", "strata.parquet"], study.Names());
    }

    [Theory]
    [InlineData("HUP", 129)]
    [InlineData("INT", 130)]
    [InlineData("TERM", 143)]
    public void A_signal_stops_even_a_waiting_run_and_it_cleans_up(string signal, int code)
    {
        study.Run();
        var (names, contents) = (study.Names(), study.Contents());
        using var run = StartWaiting();
        Process.Start("sh", ["-c", $"kill -{signal} {run.Id.ToString(CultureInfo.InvariantCulture)}"]).WaitForExit();

        Assert.Equal($"Stopped by SIG{signal}.", run.StandardError.ReadToEnd().Trim());
        run.WaitForExit();
        Assert.Equal(code, run.ExitCode);
        Assert.Equal(names, study.Names());
        Assert.Equal(contents, study.Contents());
    }

    // A run that holds the folder and waits for a cohort on standard input. Tests started in the background inherit an ignored SIGINT.
    private Process StartWaiting()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "needs signals and GNU env");
        var start = Atrisk.StartInfo(study.Root, "run", "study.toml", "--set", "cohort.file=-").Under("env", "--default-signal=INT,HUP");
        var process = Process.Start(start)!;
        Assert.Equal("Tabulating", process.StandardError.ReadLine());
        return process;
    }
}
