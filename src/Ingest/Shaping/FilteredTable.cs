using AtRisk.Lexis;

namespace AtRisk.Ingest;

/// <summary>The rows that meet the rules of <c>keep</c>. What else is wrong with a row that fails one does not matter.</summary>
internal sealed class FilteredTable(Table table, TableSource source) : TableView(table)
{
    public override TableScan Scan(IReadOnlyList<ColumnRequest> columns, bool numericIds = false)
    {
        List<Rule> rules = [.. source.Keep.Select((filter, k) => new Rule(filter, Request(filter), columns.Count + k))];
        List<ColumnRequest> requests = [.. columns, .. rules.Select(rule => rule.Request)];
        var marks = columns.ToList().IndexOf(ColumnRequest.FailedRule);
        return new ViewScan(Inner.Scan(requests, numericIds), requests, () => new Sieve(this, rules, marks).Shape, summary => Finish(summary, rules));
    }

    private ColumnRequest Request(Filter filter)
    {
        var setting = $"{source.Section}.keep.{filter.Column}";
        return filter.Values.Count > 0
            ? new(filter.Column, ColumnKind.Level, setting) { Levels = new(filter.Column, setting, filter.MatchCase == true) }
            : new(filter.Column, filter.IsTime && !HoldsDecimalYears([filter.Column]) ? ColumnKind.Date : ColumnKind.Number, setting);
    }

    private ScanSummary Finish(ScanSummary summary, List<Rule> rules) =>
        summary with
        {
            Readings =
            [
                .. summary.Readings,
                .. rules.Select(rule => $"{rule.Request.Setting} keeps {rule.Filter.Kept}, and leaves out {Wording.Count(rule.Failures, "row")}"),
            ],
            Warnings = [.. summary.Warnings, .. rules.SelectMany(rule => new[] { NearMisses(rule), OtherCase(rule) }).OfType<string>()],
            NotKept = rules.ConvertAll(rule => rule.Failures),
            Unmatched = rules.Select(Unmatched).FirstOrDefault(text => text is not null),
        };

    private static string? OtherCase(Rule rule)
    {
        var spellings = rule.Filter.MatchCase is null ? rule.Request.Levels?.Spellings() : null;
        return CodeCase.Doubt(rule.Filter.Values, spellings?.Select(met => met.Spelling) ?? []) is { } doubt
            ? $"{rule.Request.Setting} {doubt} Write it as {{ values = [...], match_case = true }} if so, and with match_case = false if not."
            : null;
    }

    // Numbers are left alone, since their signs and points are meant.
    private static string? NearMisses(Rule rule)
    {
        static string Letters(string text) =>
            string.Concat(text.Select(c => c is >= '\uFF01' and <= '\uFF5E' ? (char)(c - 0xFEE0) : c).Where(char.IsLetterOrDigit));
        var kept = rule.Filter.Values.Select(Letters).Where(text => text.Any(char.IsLetter)).ToHashSet(StringComparer.OrdinalIgnoreCase);
        var alike = rule.Met.Select(code => rule.Request.Levels!.Label(code)).Where(level => !rule.IsListed(level) && kept.Contains(Letters(level)));
        return rule.Filter.MatchCase != true && alike.Order(NaturalOrder.Instance).Select(Wording.Quote).ToList() is [_, ..] levels
            ? $"{rule.Request.Setting} leaves out {Wording.List(levels)}, much like what it keeps. List every spelling that is meant."
            : null;
    }

    private string? Unmatched(Rule rule, int earlier)
    {
        List<string> present = [.. rule.Met.Select(code => rule.Request.Levels!.Label(code)).Order(NaturalOrder.Instance)];
        var isPresent = Codes.AnyOf(present, rule.Filter.MatchCase == true);
        return rule.Filter.Values.FirstOrDefault(value => !isPresent(value)) is { } lacking
            ? $"{Wording.List(Files, 3)}, column {Wording.Quote(rule.Filter.Column)}: no row{(earlier > 0 ? " that is used" : "")} has {Wording.Quote(lacking)}.\n"
                + $"Correct {source.Section}.keep. The values there are {Wording.List([.. present.Select(Wording.Quote)])}."
            : null;
    }

    private sealed class Rule(Filter filter, ColumnRequest request, int column)
    {
        public Filter Filter => filter;

        public ColumnRequest Request => request;

        public int Column => column;

        public Func<string, bool> IsListed { get; } = Codes.AnyOf(filter.Values, filter.MatchCase == true);

        public long Failures { get; set; }

        /// <summary>The levels of the rows that passed the earlier rules.</summary>
        public HashSet<int> Met { get; } = [];
    }

    /// <summary>One thread's.</summary>
    private sealed class Sieve(FilteredTable table, List<Rule> rules, int marks)
    {
        private readonly bool?[][] listed = [.. rules.Select(_ => Array.Empty<bool?>())];
        private readonly Buffer<int> failed = new();
        private readonly Buffer<(int To, int From)> kept = new();

        public void Shape(Batch from, Batch to)
        {
            failed.Resize(from.Count).Clear();
            var problems = from.Problems.ToLookup(problem => problem.Place);
            for (var k = 0; k < rules.Count; k++)
            {
                Apply(k, from, problems);
            }

            to.Reserve(from.Count);
            kept.Count = 0;
            for (var row = 0; row < from.Count; row++)
            {
                var passes = failed.Items[row] == 0;
                if (passes || marks >= 0)
                {
                    to.Places[kept.Count] = from.Places[row];
                    to.Bad[kept.Count] = passes && from.Bad[row];
                    to.Problems.AddRange(to.Bad[kept.Count] ? problems[from.Places[row]].Distinct() : []);
                    kept.Add((kept.Count, row));
                }
            }

            to.Count = kept.Count;
            for (var column = 0; column < to.Columns.Count; column++)
            {
                to.Gather(column, from, column, kept.Span);
            }

            for (var row = 0; marks >= 0 && row < to.Count; row++)
            {
                to.Ints(marks)[row] = failed.Items[row];
            }
        }

        private void Apply(int k, Batch rows, ILookup<Place, RowProblem> problems)
        {
            var rule = rules[k];
            var failures = 0;
            Array.Resize(ref listed[k], rule.Request.Levels?.Count ?? 0);
            for (var row = 0; row < rows.Count; row++)
            {
                // A value that could not be read neither meets the rule nor fails it.
                if (failed.Items[row] == 0 && !Passes(k, rows, row) && !(rows.Bad[row] && IsUnread(rule, problems[rows.Places[row]])))
                {
                    failed.Items[row] = k + 1;
                    failures++;
                }
            }

            lock (rule)
            {
                rule.Failures += failures;
            }
        }

        private bool IsUnread(Rule rule, IEnumerable<RowProblem> problems) =>
            problems.Any(problem =>
                problem.Column.Length == 0
                || (
                    (rule.Request.Levels is null || problem.Kind == ColumnDecoder.FailedCellKind)
                    && Header.Same(table.ColumnAt(problem.Place, problem.Column), table.ColumnAt(problem.Place, rule.Filter.Column))
                )
            );

        private bool Passes(int k, Batch rows, int row)
        {
            var rule = rules[k];
            if (rule.Request.Levels is not null)
            {
                var code = rows.Ints(rule.Column)[row];
                return listed[k][code] ??= Meet(rule, code);
            }

            var value =
                rows.IsEmpty(row, rule.Column) ? double.NaN
                : rule.Request.Kind == ColumnKind.Number ? rows.Numbers(rule.Column)[row]
                : Days.ToYear(PartialDay.Day(rows.Ints(rule.Column)[row]));
            return value >= rule.Filter.Range.From && value < rule.Filter.Range.To;
        }

        private static bool Meet(Rule rule, int code)
        {
            lock (rule)
            {
                rule.Met.Add(code);
            }

            return rule.IsListed(rule.Request.Levels!.Label(code));
        }
    }
}
