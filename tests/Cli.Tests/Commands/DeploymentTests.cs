using System.Diagnostics;
using System.Runtime.Versioning;
using AtRisk.Tests;

namespace AtRisk.Cli.Tests;

public sealed class DeploymentTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    // No runtime starts in 1 MiB.
    [Theory]
    [InlineData("100000", false)]
    [InlineData("0x100000", false)]
    [InlineData("0x10000000", true)]
    public void A_limit_on_the_heap_holds_with_or_without_0x(string limit, bool starts)
    {
        var start = Atrisk.StartInfo(scratch.Root, "--version");
        start.Environment["DOTNET_GCHeapHardLimit"] = limit;
        Assert.Equal(starts, Atrisk.Run(start).ExitCode == 0);
    }

    [Fact]
    public void Overrides_may_come_from_a_file_and_the_command_line_beats_them()
    {
        scratch.Write("settings.txt", "title=First\n\ntable.file=other.csv\n");
        scratch.Write("study.toml", "table = { file = 'table.csv', events.death = 'deaths' }");
        string[] arguments = ["check", "study.toml", "--resolved", "--set", "title=Last", "--set-from", "settings.txt"];
        var printed = Atrisk.Run(scratch.Root, arguments).Exits(0).Output;

        Assert.Contains("other.csv", printed);
        Assert.Contains("Last", printed);
        Assert.Contains("absent.txt", Atrisk.Run(scratch.Root, "check", "study.toml", "--set-from", "absent.txt").Exits(2).Error);
    }

    [Theory]
    [InlineData("7", "--parsable --dependency=afterok:7 ")]
    [InlineData("7;north", "--parsable --clusters=north --dependency=afterok:7 ")]
    [UnsupportedOSPlatform("windows")]
    public void The_last_Slurm_job_waits_on_the_arrays_cluster(string id, string start)
    {
        Assert.Equal(id, Submit("out", id).Exits(0).Output.Trim());
        Assert.StartsWith(start, File.ReadAllLines(scratch.PathOf("calls"))[1]);
    }

    [Fact]
    [UnsupportedOSPlatform("windows")]
    public void A_folders_name_is_no_pattern_to_Slurm()
    {
        Submit("5%day", "7").Exits(0);
        var calls = File.ReadAllLines(scratch.PathOf("calls"));

        Assert.Contains("--output=5%%day.shards/logs/shard-%a.log ", calls[0]);
        Assert.Contains("--output=5%%day.shards/logs/finish.log ", calls[1]);
        Assert.EndsWith(" 5%day.shards 5%day", calls[1]);
        Assert.Contains("backslash", Submit(@"a\b", "7").Exits(2).Error);
    }

    /// <summary>Runs the script against an sbatch that only notes its arguments and prints an id.</summary>
    [UnsupportedOSPlatform("windows")]
    private Atrisk.Outcome Submit(string folder, string id)
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "The script is for Linux.");
        var sbatch = scratch.Write("bin/sbatch", $"#!/bin/sh\necho \"$*\" >> calls\necho '{id}'\n");
        File.SetUnixFileMode(sbatch, UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute);
        var start = new ProcessStartInfo("bash", [Checkout.PathOf("deploy/slurm/submit.sh"), "study.toml", "2", folder])
        {
            WorkingDirectory = scratch.Root,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        start.Environment["PATH"] = $"{scratch.PathOf("bin")}:{start.Environment["PATH"]}";
        start.Environment["ATRISK"] = sbatch;
        return Atrisk.Run(start);
    }
}
