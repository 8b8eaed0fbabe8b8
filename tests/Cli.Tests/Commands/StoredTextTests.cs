using AtRisk.Tests;

namespace AtRisk.Cli.Tests;

/// <summary>Value labels and accents, from the files to what the commands print.</summary>
public sealed class StoredTextTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    // The codes are 1 man, 2 woman and an unlabelled 3. With "man" made "zoo", the alphabet would turn them round.
    [Fact]
    public void Value_labels_keep_the_order_of_their_codes_through_shards()
    {
        var bytes = File.ReadAllBytes(Checkout.PathOf("tests/Ingest.Tests/Packages/Data/stata12.dta"));
        "zoo"u8.CopyTo(bytes.AsSpan(bytes.AsSpan().IndexOf("man\0woman"u8)));
        scratch.Write("p.dta", bytes);
        scratch.Write(
            "study.toml",
            "cohort = { file = 'p.dta', value_labels = true, id = 'id', entry = 1990-01-01, exit = 1991-01-01, strata = ['sex'] }"
        );
        Run("tabulate", "study.toml", "--out", "whole");
        Run("tabulate", "study.toml", "--out", "a", "--shard", "1/2");
        Run("tabulate", "study.toml", "--out", "b", "--shard", "2/2");
        Run("merge", "b", "a", "--out", "merged");

        Assert.Equal(["zoo", "woman", "3"], Column("whole", "sex"));
        Assert.Equal(["zoo", "woman", "3"], Column("merged", "sex"));
    }

    // Each text is composed in one place and decomposed in the other. The path is decomposed, and must stay so.
    [Fact]
    public void Accents_are_one_text_in_the_study_its_files_and_the_command()
    {
        scratch.Write("a\u030A.csv", "id,l\u00E4n,entered,left\nA\u030A1,Ume\u00E5,2000-01-01,2004-01-01\n2,Umea\u030A,2000-01-01,2004-01-01\n");
        scratch.Write("events.csv", "id,day,cause\n\u00C51,2001-01-01,D\u00E9c\u00E8s\n2,2001-01-01,De\u0301ce\u0300s\n");
        scratch.Write(
            "study.toml",
            "cohort = { file = 'a\u030A.csv', id = 'id', entry = 'entered', exit = 'left', "
                + "strata = ['la\u0308n'], keep.'la\u0308n' = ['Umea\u030A'] }\n"
                + "outcomes.'do\u0308d' = { file = 'events.csv', id = 'id', date = 'day', column = 'cause', values = ['De\u0301ce\u0300s'] }"
        );
        Run("tabulate", "study.toml", "--out", "out");

        Assert.Equal(["Ume\u00E5"], Column("out", "l\u00E4n"));
        Assert.Equal(["2"], Column("out", "events_d\u00F6d"));
        Assert.Contains("2001-01-01", Run("explain", "study.toml", "--id", "A\u030A1").Output);
    }

    private Atrisk.Outcome Run(params string[] arguments) => Atrisk.Run(scratch.Root, arguments).Exits(0);

    private List<string> Column(string folder, string name) => Atrisk.ReadCsv(scratch.PathOf(folder + "/strata.csv")).ConvertAll(row => row[name]);
}
