using System.Globalization;
using AtRisk.Benchmarks;
using BenchmarkDotNet.Running;

// The named jobs serve benchmarks/run; anything else goes to BenchmarkDotNet.
switch (args)
{
    case ["split-seconds", var persons]:
        SplitterBenchmarks.PrintSeconds(Count(persons));
        break;
    case ["persons", var persons, var path]:
        Workloads.Write(Count(persons), path, jobsPath: null, scatter: false);
        break;
    case ["workers" or "scattered-workers", var persons, var path, var jobs]:
        Workloads.Write(Count(persons), path, jobs, scatter: args[0] != "workers");
        break;
    case ["register", var persons, var path, var diagnoses, var drugs]:
        new Register(Count(persons)).Write(path, diagnoses, drugs);
        break;
    case ["parquet", var csv, var parquet]:
        Workloads.ToParquet(csv, parquet);
        break;
    default:
        BenchmarkSwitcher.FromAssembly(typeof(SplitterBenchmarks).Assembly).Run(args);
        break;
}

static int Count(string text) => int.Parse(text, CultureInfo.InvariantCulture);
