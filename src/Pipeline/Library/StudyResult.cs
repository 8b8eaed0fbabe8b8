using AtRisk.Aggregate;
using AtRisk.Pipeline;
using Microsoft.Data.Analysis;

namespace AtRisk;

/// <summary>What a run found. In each frame text is <see cref="string"/>, counts are <see cref="long"/>, other figures are <see cref="double"/>, and an undefined figure is null.</summary>
public sealed class StudyResult
{
    private readonly RunOutcome outcome;

    internal StudyResult(RunOutcome outcome) => this.outcome = outcome;

    /// <summary>The stratum table, with the columns of <c>strata.csv</c>. Small counts are never suppressed here.</summary>
    public DataFrame Strata => field ??= Frame(StrataColumns.Of(outcome.Data.Table));

    /// <summary>A row for each figure of every analysis, as in <c>results.csv</c>.</summary>
    public DataFrame Results => field ??= Frame(ResultColumns.Of(outcome.Results));

    /// <summary>The bad records that <c>max_rejects</c> let the run leave out, as in <c>rejects.csv</c>. Empty too when the output folder's table was reused.</summary>
    public DataFrame Rejects => field ??= Frame(ResultColumns.Of(outcome.Table.Rejects));

    /// <summary>The <c>total</c>, <c>tabulated</c> and <c>outside</c> of each <c>quantity</c>: <c>records</c>, <c>person_years</c> and <c>events_OUTCOME</c>.</summary>
    public DataFrame Ledger => field ??= Frame(LedgerColumns(outcome.Data.Ledger));

    /// <summary>What the user should know, in plain words. The library prints nothing itself.</summary>
    public IReadOnlyList<string> Warnings => outcome.Warnings;

    private static FlatColumn[] LedgerColumns(Ledger ledger)
    {
        List<(string Quantity, Flow<double> Flow)> rows =
        [
            ("records", new(ledger.Read, ledger.Used, ledger.Read - ledger.Used)),
            ("person_years", ledger.PersonYears),
            .. ledger.Events.Select(events =>
                ("events_" + events.Outcome, new Flow<double>(events.Count.Total, events.Count.Tabulated, events.Count.Outside))
            ),
            .. ledger.OwnTimes.Select(own =>
                ("person_years_" + own.Outcome, new Flow<double>(ledger.PersonYears.Tabulated, own.AtRisk, own.NotAtRisk))
            ),
        ];
        return
        [
            new FlatColumn.Text("quantity", [.. rows.Select(row => row.Quantity)]),
            new FlatColumn.Numbers("total", [.. rows.Select(row => row.Flow.Total)]),
            new FlatColumn.Numbers("tabulated", [.. rows.Select(row => row.Flow.Tabulated)]),
            new FlatColumn.Numbers("outside", [.. rows.Select(row => row.Flow.Outside)]),
        ];
    }

    private static DataFrame Frame(IEnumerable<FlatColumn> columns) =>
        new(
            columns.Select(
                DataFrameColumn (column) =>
                    column switch
                    {
                        FlatColumn.Text text => new StringDataFrameColumn(text.Name, text.Codes.Select(code => text.Values[code])),
                        FlatColumn.Counts counts => new Int64DataFrameColumn(
                            counts.Name,
                            counts.Values.Select(count => count == FlatColumn.Counts.None ? (long?)null : count)
                        ),
                        _ => new DoubleDataFrameColumn(
                            column.Name,
                            ((FlatColumn.Numbers)column).Values.Select(value => double.IsNaN(value) ? (double?)null : value)
                        ),
                    }
            )
        );
}
