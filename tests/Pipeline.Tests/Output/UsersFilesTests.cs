using AtRisk.Pipeline;

namespace AtRisk.Tests;

/// <summary>What every command owes to the user's files, and to a system that is less than ideal.</summary>
public sealed class UsersFilesTests : IDisposable
{
    private readonly NightlyStudy study = new(persons: 20);

    public UsersFilesTests() => Assert.SkipUnless(OperatingSystem.IsLinux(), "needs links, signals and a shell");

    public void Dispose() => study.Dispose();

    [Theory]
    [InlineData("split study.toml --out cohort.csv")]
    [InlineData("split study.toml --out here/jobs.csv")]
    [InlineData("sample study.toml --out link.csv")]
    [InlineData("explain study.toml --id 1 --svg study.toml")]
    [InlineData("split study.toml --set cohort.file=- --out cohort.csv < cohort.csv")]
    public void No_command_writes_over_an_input_by_any_path(string command)
    {
        Directory.CreateSymbolicLink(study.PathOf("here"), ".");
        File.CreateSymbolicLink(study.PathOf("link.csv"), "rates.csv");
        var before = Inputs();

        Assert.Contains("is an input", Shell(command).Exits(2).Error);
        Assert.Equal(before, Inputs());

        string[] Inputs() => [.. "study.toml cohort.csv jobs.csv rates.csv".Split(' ').Select(name => File.ReadAllText(study.PathOf(name)))];
    }

    [Fact]
    public void A_run_spares_a_standard_that_it_reaches_through_a_link()
    {
        study.Run();
        File.CreateSymbolicLink(study.PathOf("standard.csv"), "out/strata.csv");
        study.Append(
            "study.toml",
            "\n[analyses.d]\nmethod = 'direct'\nover = 'age'\nstandard = { file = 'standard.csv', match = { age = 'age' }, weight = 'person_years' }\n"
        );

        Assert.Contains("is an input", Assert.Throws<BadStudyException>(() => study.Run()).Message);
    }

    [Fact]
    public void Links_and_devices_are_written_through()
    {
        study.Scratch.Write("web/rows.csv", "old");
        File.CreateSymbolicLink(study.PathOf("rows.csv"), "web/rows.csv");
        Shell("split study.toml --out rows.csv").Exits(0);

        Assert.NotNull(new FileInfo(study.PathOf("rows.csv")).LinkTarget);
        Assert.NotEmpty(study.Csv("web/rows.csv"));
        File.CreateSymbolicLink(study.PathOf("screen.csv"), "/dev/stdout");
        Assert.Equal(File.ReadAllText(study.PathOf("web/rows.csv")), Shell("split study.toml --out screen.csv").Exits(0).Output);
    }

    [Fact]
    public void The_users_link_to_a_folder_for_plots_stays()
    {
        Directory.CreateDirectory(study.PathOf("out"));
        Directory.CreateDirectory(study.PathOf("web"));
        Directory.CreateSymbolicLink(study.PathOf("out/plots"), "../web");
        study.Run("out", "output.plots=true");
        Assert.NotEmpty(Directory.GetFiles(study.PathOf("web")));

        study.Run();
        Assert.Empty(Directory.GetFiles(study.PathOf("web")));
        Assert.Equal("../web", new DirectoryInfo(study.PathOf("out/plots")).LinkTarget);
    }

    [Theory]
    [InlineData("run study.toml >&-", 0)]
    [InlineData("run study.toml >&- 2>&- <&-", 0)]
    [InlineData("calc smr --observed 3 --expected 2 --format csv >&-", 1)]
    [InlineData("run study.toml --set cohort.file=- <&-", 3)]
    public void A_closed_stream_fails_only_a_command_that_needs_it(string command, int code) =>
        Assert.DoesNotContain("bug", Shell(command).Exits(code).Error);

    [Theory]
    [InlineData("split study.toml --out new/rows.csv")]
    [InlineData("simulate --out new")]
    [InlineData("init --sample new")]
    public void A_limit_on_file_size_is_no_bug_and_leaves_nothing(string command)
    {
        // The runtime's own double mapping of code would hit the limit first.
        Assert.Contains("File too large", Shell(command, "export DOTNET_EnableWriteXorExecute=0; ulimit -f 0;").Exits(1).Error);
        Assert.Empty(Directory.GetFileSystemEntries(study.PathOf("new")));
    }

    [Theory]
    [InlineData("fsync:error=EOPNOTSUPP", 0)]
    [InlineData("fchmod:error=EPERM", 0)]
    [InlineData("flock:error=ENOLCK", 0)]
    [InlineData("fsync:error=ENOSPC", 1)]
    public void Only_a_refusal_that_may_have_lost_data_fails_a_command(string fault, int code)
    {
        Assert.SkipUnless(KillTests.CanTrace.Value, "needs strace");
        study.Run();
        study.Scratch.Write("out/split.parquet", "old");
        var before = study.Contents();
        foreach (var command in (string[])["split", "tabulate"])
        {
            var start = Atrisk.StartInfo(study.Root, command, "study.toml");
            Atrisk.Run(start.Under("strace", "-f", "-o", "/dev/null", "-e", "trace=" + fault.Split(':')[0], "-e", "inject=" + fault)).Exits(code);
            Assert.Equal(code != 0, before.SequenceEqual(study.Contents()));
        }
    }

    [Fact]
    public void A_study_that_nests_too_deeply_is_a_bad_study() =>
        Assert.Throws<BadStudyException>(() => study.Plan($"title={new string('[', 70)}{new string(']', 70)}"));

    [Fact]
    public void Readers_that_skip_by_the_bounds_of_text_lose_no_rows()
    {
        study.Scratch.Write(
            "cohort.csv",
            NightlyStudy.CohortHeader + "1,1920-01-01,1960-01-01,1961-01-01,\uFF21,A\n2,1920-01-01,1960-01-01,1961-01-01,\U00020BB7,A\n"
        );
        study.Scratch.Write("jobs.csv", NightlyStudy.Jobs(1, 2));
        study.Run();

        Assert.All((string[])["\uFF21", "\U00020BB7"], sex =>
            Assert.NotEmpty(Duck.Query($"from '{study.PathOf("out/strata.parquet")}' where sex = '{sex}'"))
        );
    }

    private Atrisk.Outcome Shell(string command, string before = "") =>
        Atrisk.Run(Atrisk.StartInfo(study.Root).Under("bash", "-c", $"{before} exec \"$@\" {command}", "bash"));
}
