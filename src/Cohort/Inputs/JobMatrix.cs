using AtRisk.Ingest;
using AtRisk.Lexis;
using AtRisk.StudyFile;

namespace AtRisk.Cohort;

/// <summary>A job-exposure matrix: the level of each job in each calendar period.</summary>
internal sealed class JobMatrix
{
    private readonly Dictionary<string, Spell[]> periods;

    private JobMatrix(string file, Dictionary<string, Spell[]> periods) => (File, this.periods) = (file, periods);

    public string File { get; }

    /// <summary>The whole matrix as text, in a fixed order, for telling whether two tables used the same.</summary>
    public IEnumerable<string> Lines =>
        periods
            .SelectMany(job =>
                job.Value.Select(period => $"{job.Key}:{Wording.Number(period.Start)}:{Wording.Number(period.End)}:{Wording.Number(period.Value)}")
            )
            .Order(StringComparer.Ordinal);

    public static (JobMatrix Matrix, ScanSummary Summary) Load(MatrixPlan plan, Clock clock)
    {
        var section = plan.Source.Section;
        List<ColumnRequest> columns = [new(plan.Job, ColumnKind.Level, section + ".job"), new(plan.Level, ColumnKind.Number, section + ".level")];
        columns.AddRange(
            new[] { (Name: plan.Period, Key: "period"), (Name: plan.From, Key: "from"), (Name: plan.To, Key: "to") }
                .Where(column => column.Name is not null)
                .Select(column => new ColumnRequest(column.Name!, ColumnKind.Level, $"{section}.{column.Key}"))
        );
        var table = WholeTable.Read(plan.Source, columns);
        var jobs = new Dictionary<string, Spell[]>();
        var common = plan.Period is null ? null : Bands(table, [.. Enumerable.Range(0, table.Rows.Count)]);
        foreach (var job in Enumerable.Range(0, table.Rows.Count).GroupBy(row => Codes.Key(table.Text(row, 0))))
        {
            // Jobs may each have their own periods, so labels are read job by job; a lone first year takes its width from the rest.
            var rows = job.ToList();
            var bands =
                columns.Count == 2 ? null
                : rows.Count == 1 && common is not null ? [common[rows[0]]]
                : Bands(table, rows);
            var spells = rows.Select((row, k) => Period(table, row, bands?[k] ?? new(double.NegativeInfinity, double.PositiveInfinity), clock))
                .Order()
                .ToArray();
            for (var k = 1; k < spells.Length; k++)
            {
                if (spells[k].Start < spells[k - 1].End)
                {
                    throw table.Error(
                        spells[k].Row,
                        0,
                        $"job {Wording.Quote(table.Text(spells[k].Row, 0))} already has a level for this time, at {table.Where(spells[k - 1].Row)}",
                        "Give each job one level for each period."
                    );
                }
            }

            jobs[job.Key] = [.. spells.Where(spell => !double.IsNaN(spell.Value))];
        }

        var summary = table.Summary with { Warnings = [.. table.Summary.Warnings, .. plan.Period is null ? [] : Months(table, section)] };
        return (new(summary.Inputs is [var input, ..] ? input.Path : "the matrix", jobs), summary);
    }

    /// <summary>A job's periods in order, each with its level.</summary>
    public Spell[] PeriodsOf(string job) => periods.GetValueOrDefault(Codes.Key(job), []);

    private static string[] Months(WholeTable table, string section)
    {
        var labels = new Periods([.. Enumerable.Range(0, table.Rows.Count).Select(row => table.Text(row, 2)).Distinct()], PeriodUnit.Unstated);
        return labels is { AreMonths: true, Months: [var month, ..] }
            ?
            [
                $"{section}.period has labels such as {Wording.Quote(month)}, which are read as spans of years. "
                    + "If they are, write both years in full. For months, give from and to as dates.",
            ]
            : [];
    }

    private static Spell Period(WholeTable table, int row, Band years, Clock clock) =>
        table.Number(row, 1) is < 0 and var level
            ? throw table.Error(row, 1, $"the level {Wording.Number(level)} is negative", "Correct it.")
            : new(clock.FromYear(years.From), clock.FromYear(years.To), table.Number(row, 1), row);

    private static Band[] Bands(WholeTable table, List<int> rows)
    {
        var twoColumns = table.Rows.Columns.Count == 4;
        var labels = rows.Select(row => twoColumns ? Range(table.Text(row, 2), table.Text(row, 3)) : table.Text(row, 2)).ToList();
        var distinct = labels.Distinct().ToList();
        var bands = distinct.Zip(BandLabels.Parse(distinct, LabelScale.Periods)).ToDictionary();
        return
        [
            .. labels.Select(
                (label, k) =>
                    bands[label]
                    ?? throw table.Error(
                        rows[k],
                        2,
                        $"{Wording.Quote(label)} is not a period",
                        "Give years, such as 1950-1959, 1980+ or a first year; or, in two columns, years or ISO dates."
                    )
            ),
        ];
    }

    /// <summary>Two whole years read as a label does. Dates are exact bounds, and the second is the first day not included.</summary>
    private static string Range(string from, string to) =>
        from.Length is > 0 and <= 4 && to.Length is > 0 and <= 4 ? $"{from}-{to}" : $"[{Bound(from, "-Inf")},{Bound(to, "Inf")})";

    private static string Bound(string text, string open) =>
        text.Length == 0 ? open
        : DateOnly.TryParseExact(text, "yyyy-MM-dd", out var date) ? Wording.Number(Days.ToYear(Days.Of(date)))
        : text;
}
