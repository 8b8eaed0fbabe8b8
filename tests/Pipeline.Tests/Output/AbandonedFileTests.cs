using AtRisk.Tests;

namespace AtRisk.Pipeline.Tests;

/// <summary>What a killed writer of persons' rows can leave, and what the next one does with it.</summary>
public sealed class AbandonedFileTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void A_file_has_no_name_until_it_is_whole()
    {
        using var possible = Posix.TryCreateUnnamed(scratch.Root);
        Assert.SkipWhen(possible is null, "needs files without names");
        using var file = new WholeFile(scratch.PathOf("rows.csv"));

        file.Stream.Write(new byte[200_000]);
        Assert.Empty(Directory.GetFiles(scratch.Root));
        WholeFile.Commit(file);

        Assert.Equal(200_000, new FileInfo(Assert.Single(Directory.GetFiles(scratch.Root))).Length);
    }

    [Fact]
    public void The_next_writer_removes_what_was_abandoned_and_nothing_that_may_be_in_use()
    {
        string Left(string target, string name) => scratch.Write($"{WholeFile.StemOf(target)}{name}.partial", "1,1930-01-01");
        Left("rows.csv", "killed");
        File.SetLastWriteTimeUtc(Left("other.csv", "old"), DateTime.UtcNow.AddDays(-2));
        string[] kept = [Left("rows.csv", "held"), Left("other.csv", "recent"), scratch.Write("mine.partial", "notes")];
        using var held = new FileStream(kept[0], FileMode.Open, FileAccess.Write, FileShare.None);

        new WholeFile(scratch.PathOf("rows.csv")).Dispose();

        Assert.Equal(kept.Order(), Directory.GetFiles(scratch.Root).Order());
    }

    [Theory]
    [InlineData("split", "study.toml")]
    [InlineData("convert", "cohort.csv")]
    public void A_command_killed_before_its_rows_are_on_disk_leaves_none_of_them(string command, string input)
    {
        using var study = new NightlyStudy(persons: 20);
        using var possible = Posix.TryCreateUnnamed(study.Scratch.Root);
        Assert.SkipUnless(KillTests.CanTrace.Value && possible is not null, "needs strace, and files without names");
        var start = Atrisk.StartInfo(study.Scratch.Root, command, input, "--out", "rows/rows.csv");

        Atrisk.Run(start.Under("strace", "-f", "-o", "/dev/null", "-e", "trace=fsync", "-e", "inject=fsync:signal=KILL")).Exits(137);

        Assert.Empty(Directory.GetFiles(study.Scratch.PathOf("rows")));
    }
}
