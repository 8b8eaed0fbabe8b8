using System.CommandLine;
using AtRisk.Pipeline;

namespace AtRisk.Cli;

internal static class ConvertCommand
{
    public static Command Create()
    {
        var file = new Argument<string[]>("FILE") { Description = "A table in any format that AtRisk reads.", Arity = ArgumentArity.ZeroOrMore };
        var output = new Option<string>("--out") { HelpName = "FILE", Description = "A file ending in .parquet or .csv.", Required = true };
        var command = new Command("convert", "Write a file or a query as Parquet or CSV, with its values as AtRisk reads them.")
        {
            file,
            output,
            TableOptions.Database,
            TableOptions.Query,
            TableOptions.Set,
            CommonOptions.Quiet,
        };
        command.SetAction(parsed =>
        {
            var log = CommonOptions.LogOf(parsed);
            var path = parsed.GetRequiredValue(output);
            if (TableOptions.Tables(parsed, parsed.GetValue(file) ?? []) is not [var table] || !RowFile.IsFileName(path))
            {
                throw new BadStudyException(
                    "convert takes one table, and writes one file.\nGive a FILE or a --query, and --out with a name that ends in .parquet or .csv."
                );
            }

            var (rows, warnings) = Conversion.Write(table, path, Interruption.Listen(log));
            warnings.ForEach(log.Warning);
            log.Info("done", $"Wrote {Wording.Count(rows, "row")} to {path}.");
            return ExitCode.Done;
        });
        return command.WithExamples(
            "atrisk convert persons.sas7bdat --out persons.parquet",
            "atrisk convert survey.dta --set value_labels=true --out survey.csv"
        );
    }
}
