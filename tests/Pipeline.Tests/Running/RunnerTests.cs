using System.Text.Json.Nodes;
using AtRisk.Ingest;
using AtRisk.Pipeline;

namespace AtRisk.Tests;

public sealed class RunnerTests : IDisposable
{
    private readonly NightlyStudy study = new();

    public void Dispose() => study.Dispose();

    [Fact]
    public void A_run_writes_the_agreed_files_and_columns()
    {
        study.Append("cohort.csv", NightlyStudy.BadRecord);
        study.Run();

        Assert.Equal(["rejects.csv", "report.html", "results.csv", "results.parquet", "run.json", "strata.csv", "strata.parquet"], study.Names());
        Assert.Equal("sex,age,age_from,age_to,dose,dose_from,dose_to,person_years,events_death,expected_death,dose_mean", Header("strata.csv"));
        Assert.Equal(
            "analysis,outcome,group,measure,method,events,person_years,expected,estimate,se,lower,upper,statistic,df,p_value,note,persons",
            Header("results.csv")
        );
        Assert.Equal("file,line,id,column,reason", Header("rejects.csv"));
        Assert.Equal([study.PathOf("cohort.csv"), "202", "9999"], study.Csv("out/rejects.csv").Single().Values.Take(3));

        string Header(string name) => File.ReadLines(study.PathOf("out/" + name)).First();
    }

    [Fact]
    public void The_record_holds_the_ledger_the_resolved_study_and_each_fingerprint()
    {
        study.Append("cohort.csv", NightlyStudy.BadRecord);
        study.Run();
        var json = JsonNode.Parse(File.ReadAllText(study.PathOf("out/run.json")))!;

        Assert.Equal([201, 200, 1], new[] { "read", "used", "rejected" }.Select(key => (int)json["records"]![key]!));
        Assert.Equal(NightlyStudy.Persons(1, 200).Count(c => c == 'D'), (int)json["events"]!["death"]!["total"]!);
        Assert.Equal(study.Csv("out/strata.csv").Sum(row => row.Number("person_years")), (double)json["person_years"]!["tabulated"]!, 1e-8);
        Assert.Equal("calendar", (string?)json["study"]!["time"]!["anniversaries"]);
        Assert.Equal(
            new[] { "cohort.csv", "jobs.csv", "rates.csv" }.Select(name => InputFile.Of(study.PathOf(name))),
            RunRecord.TryRead(study.PathOf("out"))!.Inputs.OrderBy(input => input.Path, StringComparer.Ordinal)
        );
    }

    [Theory]
    [InlineData("strata")]
    [InlineData("results")]
    public void DuckDB_reads_in_the_Parquet_file_what_the_CSV_file_shows(string stem)
    {
        study.Edit("cohort.csv", "=X", "X");
        study.Run();
        var rows = study.Csv($"out/{stem}.csv");
        var stored = Duck.Query(
            $"select {string.Join(", ", rows[0].Keys.Select(name => $"\"{name}\""))} from '{study.PathOf($"out/{stem}.parquet")}'"
        );
        var metadata = Duck.Query(
            $"select decode(value) from parquet_kv_metadata('{study.PathOf($"out/{stem}.parquet")}') where decode(key) = 'atrisk.inputs'"
        );

        Assert.Equal(rows.Select(row => row.Values.ToArray()), stored.Select(row => row.Select(Show).ToArray()));
        Assert.Contains(InputFile.Of(study.PathOf("jobs.csv")).Fingerprint, (string)metadata.Single()[0]!);

        static string Show(object? value) =>
            value switch
            {
                double number => Wording.Number(number),
                long count => Wording.Number(count),
                _ => (string?)value ?? "",
            };
    }

    [Fact]
    public void The_bytes_do_not_depend_on_the_threads_the_processor_or_any_folder()
    {
        using var elsewhere = new NightlyStudy();
        study.Edit("cohort.csv", ",M,", ",,");
        elsewhere.Edit("cohort.csv", ",M,", ",,");
        var plain = Atrisk.StartInfo(study.Root, "run", "study.toml", "--threads", "1");
        plain.Environment["DOTNET_EnableHWIntrinsic"] = "0";
        Atrisk.Run(plain).Exits(0);
        Runner.Run(elsewhere.Plan(), elsewhere.Into("other/place") with { Work = new() { Threads = 5 } });

        Assert.Equal(study.Contents(), elsewhere.Contents("other/place"));
    }

    [Theory]
    [InlineData("half", "half")]
    [InlineData("half/strata.parquet", "half")]
    [InlineData("half/strata.parquet", "other")]
    public void The_two_halves_make_the_files_of_a_whole_run(string table, string folder)
    {
        study.Run();
        Runner.Tabulate(study.Plan(), study.Into("half"));
        Assert.Equal(["run.json", "strata.csv", "strata.parquet"], study.Names("half"));
        File.Delete(study.PathOf("cohort.csv"));
        Runner.Analyze(study.Plan(), study.PathOf(table), study.Into(folder));

        Assert.Equal(study.Contents(), study.Contents(folder));
    }

    [Fact]
    public void Analysing_a_table_of_another_definition_is_warned_about()
    {
        study.Run();

        Assert.DoesNotContain(Analyze("cohort.file=other.csv"), warning => warning.Contains("other settings"));
        Assert.Contains(Analyze("exposures.dose.lag=10"), warning => warning.Contains("exposures.dose.lag is 2 in the table and 10 in the study"));

        IReadOnlyList<string> Analyze(string setting) => Runner.Analyze(study.Plan(setting), study.PathOf("out"), new()).Warnings;
    }

    [Fact]
    public void A_shard_is_never_analysed_as_if_it_were_the_cohort()
    {
        Assert.Empty(Runner.Run(study.Plan(), study.Into("out") with { Work = new() { Shard = new(1, 2) } }).Results);
        Assert.Contains(Runner.Analyze(study.Plan(), study.PathOf("out"), new()).Warnings, warning => warning.Contains("only shard 1 of 2"));
    }

    [Fact]
    public void With_no_folder_the_results_are_returned_and_nothing_is_written()
    {
        var before = study.Names("");
        var outcome = Runner.Run(study.Plan(), new());

        Assert.Equal("smr", outcome.Results.Single().Name);
        Assert.Equal(before, study.Names(""));
    }

    [Theory]
    [InlineData("tabulate")]
    [InlineData("analyze")]
    [InlineData("write")]
    public void A_run_cancelled_at_any_stage_leaves_the_last_outputs(string stage)
    {
        study.Run();
        var (names, contents) = (study.Names(), study.Contents());
        using var source = new CancellationTokenSource();
        var options = study.Into("out") with
        {
            Work = new() { Cancellation = source.Token },
            Log = happening =>
            {
                if (happening.Name == stage)
                {
                    source.Cancel();
                }
            },
        };

        Assert.ThrowsAny<OperationCanceledException>(() => Runner.Run(study.Plan("exposures.dose.lag=9"), options));
        Assert.Equal(names, study.Names());
        Assert.Equal(contents, study.Contents());
    }
}
