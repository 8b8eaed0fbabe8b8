using AtRisk.Aggregate;
using AtRisk.Ingest;
using AtRisk.Lexis;
using AtRisk.StudyFile;

namespace AtRisk.Cohort;

/// <summary>Expected counts for grouped data, whose rows cannot be split: each must lie in one cell of the reference rates, or be shared among cells by assumption.</summary>
internal sealed class GroupedRates
{
    // No stratum can have this name, since column names are trimmed.
    private const string SharePeriod = "period of the share ";

    private readonly ReferencePlan plan;
    private readonly GroupedFile file;
    private readonly IReadOnlyList<Variable> variables;
    private readonly CohortShares? shares;
    private readonly ReferenceRates rates;

    // For each stratum that is matched by its bands, the band of each level.
    private readonly Dictionary<string, Band[]> bands = [];

    public GroupedRates(ReferencePlan reference, GroupedFile file, StratumTable table, CohortShares? shares, IReadOnlyList<MappedOutcome> mapped)
    {
        this.file = file;
        plan = reference;
        variables = table.Variables;
        this.shares = shares;
        List<RateMatch> matches = [.. reference.Matches.Zip(FileLabels(), Settle)];
        matches.AddRange(shares?.Period is { } period ? [new(SharePeriod, period, null)] : []);
        var unrated = table.Outcomes.Where(outcome => outcome.Expected is null).Select(outcome => outcome.Name);
        (rates, Summary) = RateGrid.Read(reference with { Matches = matches }, mapped, unrated);
    }

    public ScanSummary Summary { get; }

    public List<string> Warnings { get; } = [];

    public string Digest => rates.Digest;

    /// <summary>The expected count of each row, by outcome. A row without person-time needs no rate.</summary>
    public Dictionary<string, double[]> Expected(double[] personYears, Func<int, string> where)
    {
        var expected = rates.Outcomes.Select(_ => new double[personYears.Length]).ToArray();
        var parts = shares?.Shares ?? [1];
        var beyond = 0.0;
        foreach (var row in Enumerable.Range(0, personYears.Length))
        {
            foreach (var m in Enumerable.Range(0, parts.Count).Where(m => personYears[row] * parts[m] > 0))
            {
                var time = personYears[row] * parts[m];
                var found = RatesOf(row, m, where, out var reusedEdge);
                beyond += reusedEdge ? time : 0;
                for (var k = 0; k < found.Length; k++)
                {
                    expected[k][row] += time * found[k];
                }
            }
        }

        if (beyond > 0)
        {
            Warnings.Add($"{Wording.Fixed(beyond, 2)} person-years lie beyond the bands of the reference rates, and took the nearest.");
        }

        return rates.Outcomes.Zip(expected).ToDictionary();
    }

    private ReadOnlySpan<double> RatesOf(int row, int share, Func<int, string> where, out bool reusedEdge)
    {
        try
        {
            return rates.At(rates.Keys.Select(key => Coordinate(key, row, share)).ToArray(), out reusedEdge);
        }
        catch (BadDataException problem)
        {
            throw new BadDataException($"{problem.Message}\nThe cell is that of {where(row)}.");
        }
    }

    private ReferenceCoordinate Coordinate(ReferenceKey key, int row, int share)
    {
        if (key.Variable == SharePeriod)
        {
            return new(shares!.Periods[share], default);
        }

        var variable = variables.First(candidate => candidate.Name == key.Variable);
        var label = variable.Labels[variable.Codes[row]];
        if (key.Breaks is not { } breaks)
        {
            return new(label, default);
        }

        var band = bands[variable.Name][variable.Codes[row]];
        return new(label, variable.Name == shares?.Age ? Aged(label, band, breaks, shares.Steps[share]) : band);
    }

    // The band of the rates so many steps above a group's own. A closed group that spans several bands is left as it is, to be refused.
    private Band Aged(string label, Band group, IReadOnlyList<double> breaks, int steps)
    {
        var next = breaks.Count(bound => bound <= group.From);
        if (double.IsNaN(group.From) || (double.IsFinite(group.To) && next < breaks.Count && breaks[next] < group.To))
        {
            return group;
        }

        if (next < breaks.Count && breaks[next] < group.To)
        {
            var warning =
                $"{shares!.Age} {label} is taken to start in {new Band(group.From, breaks[next]).Label()}, its youngest band, which understates its expected count.";
            Warnings.AddRange(Warnings.Contains(warning) ? [] : [warning]);
        }

        var end = Math.Min(next + steps, breaks.Count);
        return new(end == next ? group.From : breaks[end - 1], end < breaks.Count ? breaks[end] : double.PositiveInfinity);
    }

    // Labels are compared as bands, so that 40-49 finds [40,50) or 40; but bare numbers on both sides may be mere codes, and must be equal.
    private RateMatch Settle(RateMatch match, string[] inFile)
    {
        var (stratum, variable) = variables.Index().First(candidate => candidate.Item.Name == match.Variable);
        var spelling = file.Spelt(stratum);
        if (match.Scale is not null)
        {
            // A stratum that the study puts in bands takes its rates at the file's own, finer levels.
            var extents = spelling.Count > 0 ? file.Extents(stratum) : LevelExtents.Of(variable.Labels, variable.IsAge);
            bands[match.Variable] = [.. variable.Labels.Select(label => extents.GetValueOrDefault(label, new(double.NaN, double.NaN)))];
            return match;
        }

        var codes = plan.Codes[match.Variable]
            .ToLookup(code => Codes.Canonical(code.Cohort), code => code.File, StringComparer.OrdinalIgnoreCase);
        string[] labels = [.. variable.Labels.Select(label => codes[Codes.Canonical(label)].FirstOrDefault(label))];
        var meant = codes.Count > 0 ? labels : Array.ConvertAll(labels, label => spelling.GetValueOrDefault(label, label));
        var read = BandLabels.Parse(meant, LabelScale.Values);
        var theirs = inFile
            .Zip(BandLabels.Parse(inFile, LabelScale.Periods))
            .Where(label => label.Second is not null)
            .Select(label => label.First)
            .ToList();

        var stray = labels.Where((label, k) => read[k] is null && label != Variable.MissingLabel).FirstOrDefault();
        var ages = match.Variable == shares?.Age;
        if (ages && stray is not null)
        {
            throw new BadDataException(
                $"{match.Variable} {Wording.Quote(stray)} is not a band of ages.\ntable.cohort_shares needs labels such as 70-74 or 80+, or lower bounds."
            );
        }

        var spelt = inFile.Select(Codes.Canonical).ToHashSet(StringComparer.OrdinalIgnoreCase);
        var asLevels =
            stray is not null
            || theirs.Count == 0
            || labels.All(label => spelt.Contains(Codes.Canonical(label)))
            || meant.Concat(theirs).All(label => label == Variable.MissingLabel || BandLabels.IsBound(label));
        if (asLevels && !ages)
        {
            return match;
        }

        if (BandLabels.LookNumbered(meant) != BandLabels.LookNumbered(inFile) && (ages || variable.IsAge))
        {
            var whose = BandLabels.LookNumbered(meant) ? "the table" : "the reference rates";
            throw new BadDataException($"{match.Variable} in {whose} {BandLabels.NumberedFault.Reason}.\n{BandLabels.NumberedFault.Remedy}");
        }

        Warnings.AddRange(BandLabels.SkippedBounds(meant).Select(skip => $"In the table's {match.Variable}, {skip}."));
        bands[match.Variable] = [.. read.Select(band => band ?? new(double.NaN, double.NaN))];
        return match with { Scale = LabelScale.Values };
    }

    private List<string[]> FileLabels()
    {
        List<ColumnRequest> requests =
        [
            .. plan.Matches.Select(match => new ColumnRequest(match.Column, ColumnKind.Level, $"reference.match.{match.Variable}")
            {
                CodeBook = match.CodeBook,
            }),
        ];
        if (requests.Count > 0)
        {
            WholeTable.Read(plan.Source, requests);
        }

        return requests.ConvertAll(request => Enumerable.Range(0, request.Levels!.Count).Select(request.Levels.Label).ToArray());
    }
}
