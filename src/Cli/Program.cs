using System.CommandLine;
using AtRisk.Cli;

StandardOutput.GuardStreams();
var commands = new OrderedDictionary<string, Func<Command>>
{
    ["run"] = RunCommand.Create,
    ["tabulate"] = TabulateCommand.Create,
    ["analyze"] = AnalyzeCommand.Create,
    ["check"] = CheckCommand.Create,
    ["init"] = InitCommand.Create,
    ["convert"] = ConvertCommand.Create,
    ["split"] = SplitCommand.Create,
    ["explain"] = ExplainCommand.Create,
    ["merge"] = MergeCommand.Create,
    ["diff"] = DiffCommand.Create,
    ["calc"] = CalcCommand.Create,
    ["power"] = PowerCommand.Create,
    ["sample"] = SampleCommand.Create,
    ["simulate"] = SimulateCommand.Create,
};

// Building the commands that are not asked for would slow the start of every run.
var root = new RootCommand("Cohort studies: exact person-years, rates, SMRs and Poisson regression.") { CommonOptions.LogFormat };
foreach (var create in args.Length > 0 && commands.TryGetValue(args[0], out var named) ? [named] : commands.Values.ToArray())
{
    root.Add(create());
}

root.WithExamples("atrisk init --sample demo", "atrisk run demo/study.toml", "atrisk init workers.csv jobs.csv", "atrisk run --help");
Examples.AddToHelp(root);

var log = new Log(json: false, quiet: false);
try
{
    // An argument that starts with @ is a name like any other, not a file of more arguments.
    var parsed = root.Parse(args.Length == 0 ? ["--help"] : args, new() { ResponseFileTokenReplacer = null });
    log = CommonOptions.LogOf(parsed);
    if (parsed.Action is System.CommandLine.Invocation.ParseErrorAction)
    {
        return Failure.OfUsage(parsed, log);
    }

    var code = parsed.Invoke(new() { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null });
    return args.Length == 0 ? ExitCode.BadUsage : code;
}
catch (Exception fault)
{
    return Failure.Of(fault, log);
}
