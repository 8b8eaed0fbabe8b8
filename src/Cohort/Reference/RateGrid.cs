using System.IO.Hashing;
using System.Text;
using AtRisk.Aggregate;
using AtRisk.Ingest;
using AtRisk.StudyFile;

namespace AtRisk.Cohort;

/// <summary>Reference rates, with how their files were read.</summary>
internal sealed record LoadedRates(ReferenceRates Rates, ScanSummary Summary);

/// <summary>An outcome of a code map, with the causes that make it up.</summary>
internal sealed record MappedOutcome(string Outcome, IReadOnlyList<string> Causes)
{
    /// <summary>The words that its name was made from, if it was.</summary>
    public string? Title { get; init; }
}

/// <summary>Lays the rows of a rates file out as a grid of cells, with a rate for each outcome in each.</summary>
internal sealed class RateGrid
{
    private const int NoRow = -1;
    private const long MostEntries = 50_000_000;
    private const string AddTheRate = "Add the rate, or keep follow-up out of that cell. A missing rate is never taken as 0.";

    private readonly ReferencePlan plan;
    private readonly RateFile file;
    private readonly RateFile populations;
    private readonly Probabilities? probabilities;
    private readonly List<RateAxis> axes;
    private readonly List<RatedOutcome> outcomes;
    private readonly List<string> warnings = [];

    // A file that is not in long form has one cause, and one whose columns do not go by level has one level.
    private readonly LevelAxis causes;
    private readonly LevelAxis columnLevels;

    // For each cell of the matched axes, the row of each cause.
    private readonly Dictionary<long, int[]> rowsByCell = [];
    private readonly Dictionary<string, int> populationRows = [];

    private RateGrid(ReferencePlan plan, IReadOnlyList<MappedOutcome> mapped, IEnumerable<string> names)
    {
        this.plan = plan;
        List<FigureColumn> figures = plan.LongForm is { } form ? [form.Figure] : [.. plan.Named.Select(outcome => outcome.Figure)];
        FigureColumn[] population = plan.Population is null ? [] : [plan.Population];
        var areRates = plan.GivenAs == GivenAs.Rate;
        file = new(plan.Source, plan.Matches, plan.LongForm?.Cause, plan.PopulationFile is null ? [.. figures, .. population] : figures, !areRates);
        probabilities = areRates ? null : new(plan, file);
        populations = plan.PopulationFile is null ? file : new(plan.PopulationFile, plan.Matches, null, population, needsAges: false);
        axes = [.. plan.Matches.Select(Axis)];
        causes = new("cause", file.CauseColumn is { } column ? Labels(column) : [""], []);
        var levels = figures
            .Concat(population)
            .Where(figure => figure.Variable is not null)
            .SelectMany(figure => figure.Choices.Select(choice => choice.Level));
        columnLevels = new(plan.ColumnVariable ?? "", levels.DefaultIfEmpty(""), plan.Codes[plan.ColumnVariable ?? ""]);
        outcomes = Outcomes(mapped, names);
    }

    /// <param name="plan">Where the rates are.</param>
    /// <param name="mapped">Each outcome of a code map with its causes, whose rates in a long-form file add up to the outcome's.</param>
    /// <param name="names">All the study's outcomes, which the plan cannot know when a map names some.</param>
    public static LoadedRates Read(ReferencePlan plan, IReadOnlyList<MappedOutcome> mapped, IEnumerable<string>? names = null) =>
        new RateGrid(plan, mapped, names ?? []).Build();

    private LoadedRates Build()
    {
        var checks = new RateChecks(plan, file, warnings);
        checks.CheckDownloads(outcomes, populations);
        checks.CheckProbabilities(outcomes);
        warnings.AddRange(probabilities?.Doubt is { } doubt ? [doubt] : []);
        PlaceRows();
        foreach (var row in populations == file ? [] : populations.Rows.Where(row => !populationRows.TryAdd(populations.Cell(row), row)))
        {
            throw populations.Duplicate(populationRows[populations.Cell(row)], row);
        }

        var cells = Rates();
        List<RateAxis> all = plan.ColumnVariable is null ? axes : [.. axes, columnLevels];
        var rates = new ReferenceRates(file.Name, all, [.. outcomes.Select(outcome => outcome.Name)], cells, Explain) { Digest = Digest(all, cells) };
        checks.WarnOfUnit(cells);
        ScanSummary[] read = populations == file ? [file.Summary] : [file.Summary, populations.Summary];
        return new(
            rates,
            new(
                [.. read.SelectMany(summary => summary.Inputs)],
                [.. read.SelectMany(summary => summary.Readings), .. axes.OfType<BandAxis>().Select(Reading), .. Conversion()],
                [.. read.SelectMany(summary => summary.Warnings), .. warnings]
            )
        );
    }

    private string[] Conversion() => probabilities is null ? [] : [probabilities.Reading];

    private string Reading(BandAxis axis) =>
        $"{file.Name}: {axis.Key.Variable} in {Wording.Count(axis.Size, "band")}, {axis.Name(0)} to {axis.Name(axis.Size - 1)}";

    private IEnumerable<string> Labels(int column) => file.DistinctRows(column).Select(row => file.Text(row, column));

    private RateAxis Axis(RateMatch match, int k) =>
        match.Scale is null
            ? new LevelAxis(match.Variable, Labels(k), plan.Codes[match.Variable])
            : new BandAxis(
                match.Variable,
                file.DistinctRows(k).Select(row => file.Band(row, k)),
                plan.ReuseEdges,
                file.LooksNumbered(k),
                file.EndOfSingleYears(k)
            );

    private List<RatedOutcome> Outcomes(IReadOnlyList<MappedOutcome> mapped, IEnumerable<string> names)
    {
        if (plan.LongForm is not { } form)
        {
            return [.. plan.Named.Select(outcome => outcome with { Causes = [""] })];
        }

        var column = $"{file.Name}, column {Wording.Quote(form.Cause)}";
        var known = $"The causes there are {Wording.Printable(Wording.List([.. Labels(file.CauseColumn!.Value)]))}.";
        foreach (var outcome in plan.Named.Where(outcome => Absent(outcome) is not null))
        {
            throw new BadDataException(
                $"{column}: no row has {Wording.Quote(Absent(outcome)!)}, a cause of {outcome.Name}.\nName each outcome's causes in reference.causes. {known}"
            );
        }

        var byName = names
            .Except(mapped.Select(entry => entry.Outcome))
            .Where(name => form.GoesByName && causes.Position(name) != RateAxis.Nowhere)
            .Select(name => new MappedOutcome(name, [name]));
        var fromMap = mapped
            .Concat(byName)
            .Where(entry => plan.Named.All(outcome => outcome.Name != entry.Outcome))
            .Select(entry => new RatedOutcome(entry.Outcome, form.Figure, entry.Causes));
        var lacking = fromMap.ToLookup(outcome => Absent(outcome) is not null);
        if (plan.Named.Count == 0 && !lacking.Contains(false))
        {
            throw new BadDataException($"{column}: none of the study's causes is there.\nCheck reference.cause. {known}");
        }

        if (lacking.Contains(true))
        {
            var unrated = Wording.List([.. lacking[true].Select(outcome => $"{outcome.Name} (cause {Absent(outcome)})")]);
            warnings.Add($"{column} lacks a cause of these outcomes, which therefore have no expected counts: {Wording.Printable(unrated)}.");
        }

        return [.. plan.Named, .. lacking[false]];

        string? Absent(RatedOutcome outcome) => outcome.Causes.FirstOrDefault(cause => causes.Position(cause) == RateAxis.Nowhere);
    }

    private void PlaceRows()
    {
        if (axes.Aggregate((double)columnLevels.Size, (size, axis) => size * axis.Size) > long.MaxValue / 2)
        {
            throw TooMany();
        }

        var spans = axes.Select((axis, k) => file.DistinctRows(k).ToDictionary(row => file.Code(row, k), row => Span(axis, row, k))).ToArray();
        var causeOf = file.CauseColumn is { } column
            ? file.DistinctRows(column).ToDictionary(row => file.Code(row, column), row => causes.Position(file.Text(row, column)))
            : null;
        var width = Math.Max(causes.Size, outcomes.Count * columnLevels.Size) + 16L;
        foreach (var row in file.Rows)
        {
            Place(row, causeOf?[file.Code(row, file.CauseColumn!.Value)] ?? 0, 0, 0);
        }

        // A wide band (85+) fills every stretch that the narrower bands of other rows (85-89, 90+) cut it into.
        void Place(int row, int cause, int axis, long cell)
        {
            if (axis < axes.Count)
            {
                var (first, last) = spans[axis][file.Code(row, axis)];
                for (var position = first; position <= last; position++)
                {
                    Place(row, cause, axis + 1, (cell * axes[axis].Size) + position);
                }

                return;
            }

            if (!rowsByCell.TryGetValue(cell, out var rows))
            {
                rows = rowsByCell.Count * width < MostEntries ? new int[causes.Size] : throw TooMany();
                rowsByCell[cell] = rows;
                Array.Fill(rows, NoRow);
            }

            rows[cause] = rows[cause] == NoRow ? row : throw file.Duplicate(rows[cause], row);
        }
    }

    private BadDataException TooMany() =>
        new(
            $"{file.Name}: the rates have too many cells.\nCheck that reference.match names columns of bands and levels, or choose rows with reference.keep."
        );

    private (int First, int Last) Span(RateAxis axis, int row, int k)
    {
        if (axis is BandAxis banded)
        {
            return banded.Span(file.Band(row, k));
        }

        var position = ((LevelAxis)axis).Position(file.Text(row, k));
        return (position, position);
    }

    private Dictionary<long, double[]> Rates()
    {
        var cells = new Dictionary<long, double[]>();

        // Causes are added in one order whatever the file's, so that the sum is the same to the bit.
        var parts = outcomes.ConvertAll(outcome =>
            outcome.Causes.Select(causes.Position).Distinct().OrderBy(causes.Name, StringComparer.Ordinal).ToArray()
        );
        for (var level = 0; level < columnLevels.Size; level++)
        {
            var figures = outcomes.ConvertAll(outcome => Column(outcome.Figure, level) is { } name ? file.Figures(name) : null);
            var population = plan.Population is not null && Column(plan.Population, level) is { } column ? populations.Figures(column) : null;
            foreach (var (cell, rows) in rowsByCell)
            {
                var rates = new double[outcomes.Count];
                cells[(cell * columnLevels.Size) + level] = rates;
                for (var k = 0; k < rates.Length; k++)
                {
                    foreach (var cause in parts[k])
                    {
                        var row = rows[cause];
                        rates[k] += row != NoRow && figures[k] is { } values ? AsRate(values[row] / Divisor(row, population), row) : double.NaN;
                    }
                }
            }
        }

        return cells;
    }

    private double AsRate(double figure, int row) => probabilities?.Rate(figure, row) ?? figure;

    private double Divisor(int row, double[]? population) =>
        plan.Population is null ? plan.Per
        : population is not null && PopulationRow(row) is not NoRow and var at && population[at] > 0 ? population[at]
        : double.NaN;

    private int PopulationRow(int row) => populations == file ? row : populationRows.GetValueOrDefault(file.Cell(row), NoRow);

    private string? Column(FigureColumn figure, int level) =>
        figure
            .Choices.Where(choice => figure.Variable is null || columnLevels.Position(choice.Level) == level)
            .Select(choice => choice.Column)
            .FirstOrDefault();

    private Fault Explain(long cell, int index)
    {
        var outcome = outcomes[index];
        var level = (int)(cell % columnLevels.Size);
        if (!rowsByCell.TryGetValue(cell / columnLevels.Size, out var rows))
        {
            return new("the file has no row for that cell", AddTheRate);
        }

        if (new[] { outcome.Figure, plan.Population }.FirstOrDefault(figure => figure is not null && Column(figure, level) is null) is { } partial)
        {
            return new($"{partial.Setting} has no column for that {plan.ColumnVariable}", "Add it.");
        }

        var column = Column(outcome.Figure, level)!;
        foreach (var cause in outcome.Causes)
        {
            var row = rows[causes.Position(cause)];
            if (row == NoRow)
            {
                return new($"the file has no row for cause {Wording.Quote(cause)} in that cell", AddTheRate);
            }

            if (double.IsNaN(AsRate(file.Figures(column)[row] / plan.Per, row)))
            {
                if (probabilities is not null && file.Figures(column)[row] / plan.Per is >= 0 and <= 1 and var probability)
                {
                    return probabilities.Explain(probability, row, file.Describe(row, column));
                }

                return new(
                    file.Describe(row, column),
                    plan is { Population: null, GivenAs: GivenAs.Rate } && !file.IsForPartYear(row)
                        ? $"{AddTheRate} If the file has counts, set reference.deaths and reference.population."
                        : AddTheRate
                );
            }

            if (
                plan.Population is not null
                && Column(plan.Population, level) is { } people
                && double.IsNaN(Divisor(row, populations.Figures(people)))
            )
            {
                return new(
                    PopulationRow(row) is not NoRow and var at ? populations.Describe(at, people) : $"{populations.Name} has no row for that cell",
                    AddTheRate
                );
            }
        }

        return new("the file gives none", AddTheRate);
    }

    // A sum of hashes, which no order of rows, columns or keys can change.
    private string Digest(List<RateAxis> all, Dictionary<long, double[]> cells)
    {
        var names = outcomes.ConvertAll(outcome => Hash(outcome.Name));
        var positions = all.ConvertAll(axis =>
            Enumerable.Range(0, axis.Size).Select(position => Hash($"{axis.Key.Variable}\n{axis.Name(position)}")).ToArray()
        );
        var sum = plan
            .Codes.SelectMany(codes => codes.Select(code => Hash($"{codes.Key}\n{code.Cohort}\n{code.File}".ToUpperInvariant())))
            .Aggregate(0UL, (a, b) => a + b);
        foreach (var (cell, rates) in cells)
        {
            var place = 0UL;
            var rest = cell;
            for (var k = all.Count - 1; k >= 0; k--)
            {
                (rest, var position) = Math.DivRem(rest, all[k].Size);
                place += positions[k][position];
            }

            for (var k = 0; k < rates.Length; k++)
            {
                sum += double.IsNaN(rates[k]) ? 0 : new IdKey(place + names[k], BitConverter.DoubleToUInt64Bits(rates[k])).Hash;
            }
        }

        return sum.ToString("x16", System.Globalization.CultureInfo.InvariantCulture);

        static ulong Hash(string text) => XxHash3.HashToUInt64(Encoding.UTF8.GetBytes(text));
    }
}
