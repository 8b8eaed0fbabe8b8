using System.Runtime.CompilerServices;

namespace AtRisk.Analyze;

/// <summary>A column of the design.</summary>
/// <param name="Term">The term that it is part of.</param>
/// <param name="Name">Such as <c>sex=M:dose_mean</c>.</param>
/// <param name="Levels">The levels at which it is not 0.</param>
internal sealed record ModelColumn(ModelTerm Term, string Name, IReadOnlyList<GroupLevel> Levels)
{
    public bool IsSpline => Term.Pieces.Any(piece => piece is NumberPiece { Spline: not null });
}

/// <summary>The levels, baselines and knots that turn a model's terms into columns, settled once from the cells that are fitted.</summary>
internal sealed class ModelCoding
{
    private const int MostColumns = 2000;

    private readonly Covariates table;
    private readonly Dictionary<string, int[]> levels = [];
    private readonly Dictionary<string, int> baselines = [];
    private readonly Dictionary<string, NaturalSpline> splines = [];
    private readonly List<ModelColumn> columns = [];

    /// <param name="spec">The model.</param>
    /// <param name="table">The covariates.</param>
    /// <param name="rows">Those that are fitted.</param>
    /// <param name="weights">How often each row counts towards the knots of a spline; once if null.</param>
    public ModelCoding(ModelSpec spec, Covariates table, int[] rows, int[]? weights = null)
    {
        this.table = table;
        Terms = [.. spec.Terms.Where(term => !term.IsIntercept || !spec.HasFreeBackground)];
        foreach (var piece in Terms.SelectMany(term => term.Pieces).DistinctBy(piece => piece.Text))
        {
            if (piece is FactorPiece factor)
            {
                FindLevels(factor.Variable, spec.Baselines.GetValueOrDefault(factor.Variable), rows);
            }
            else if (piece is NumberPiece { Spline: { } request } number)
            {
                var values = number.Values(table);
                splines[piece.Text] = NaturalSpline.For(
                    piece.Text,
                    request,
                    rows.SelectMany(row => Enumerable.Repeat(values[row], weights?[row] ?? 1))
                );
            }
        }

        if (Terms.Sum(term => term.Pieces.Aggregate(1.0, (count, piece) => count * WidthOf(piece))) > MostColumns)
        {
            throw new ModelFailedException(
                $"it has more than {Wording.Count(MostColumns, "coefficient")}; list the background factors in strata, which needs none"
            );
        }

        columns.AddRange(Terms.SelectMany(ColumnsOf));
    }

    public IReadOnlyList<ModelTerm> Terms { get; }

    public IReadOnlyList<OnlyLevel> OnlyLevels { get; init; } = [];

    public IReadOnlyList<ModelColumn> Columns => columns;

    public IReadOnlyDictionary<string, NaturalSpline> Splines => splines;

    /// <summary>The levels that have cells, in order; null for a variable that is not a factor of the model.</summary>
    public int[]? LevelsOf(string variable) => levels.GetValueOrDefault(variable);

    public int BaselineOf(string variable) => baselines[variable];

    public GroupLevel Level(string name, int level)
    {
        var variable = table.Factors[name];
        return new(name, variable.Labels[level], level, variable.Bands?[level]);
    }

    public SparseDesign Encode(Covariates cells) => Encode(cells, [.. Enumerable.Range(0, cells.Count)]);

    /// <summary>Values that are not finite are kept, for the caller to find.</summary>
    public SparseDesign Encode(Covariates cells, int[] rows)
    {
        var strands = Terms.SelectMany(term => StrandsOf(term, cells)).ToList();
        var firstExcess = columns.Count(column => column.Term.Part < ModelPart.Excess);
        var firstModifier = columns.Count(column => column.Term.Part < ModelPart.Modifier);
        var starts = new int[rows.Length + 1];
        var indexes = GC.AllocateUninitializedArray<ushort>(checked(rows.Length * strands.Count));
        var values = GC.AllocateUninitializedArray<double>(indexes.Length);
        var used = 0;
        var all = strands.ToArray();
        for (var i = 0; i < rows.Length; i++)
        {
            foreach (var strand in all)
            {
                var (column, value) = strand.At(rows[i]);

                // Where there is no excess its modifiers do not matter, and may be undefined: time since exposure, for the unexposed.
                var idle = column >= firstModifier && (used == starts[i] || indexes[used - 1] < firstExcess);
                if (column >= 0 && value != 0 && !idle)
                {
                    indexes[used] = (ushort)column;
                    values[used] = value;
                    used++;
                }
            }

            starts[i + 1] = used;
        }

        return new(starts, indexes, values, columns.Count, firstExcess, firstModifier);
    }

    private void FindLevels(string name, string? chosen, int[] rows)
    {
        var variable = table.Factors[name];
        var seen = new bool[variable.Labels.Count];
        foreach (var row in rows)
        {
            seen[variable.Codes[row]] = true;
        }

        levels[name] = [.. Enumerable.Range(0, seen.Length).Where(level => seen[level])];
        baselines[name] = chosen is null ? levels[name][0] : Covariates.LevelOf(variable, chosen, "baseline");
        if (!seen[baselines[name]])
        {
            throw new ModelFailedException($"the baseline {name}={variable.Labels[baselines[name]]} has no cells; choose another");
        }
    }

    private int[] CodedLevels(FactorPiece factor) =>
        Array.FindAll(levels[factor.Variable], level => factor.EveryLevel || level != baselines[factor.Variable]);

    private int WidthOf(TermPiece piece) => piece is FactorPiece factor ? CodedLevels(factor).Length : splines.GetValueOrDefault(piece.Text)?.Df ?? 1;

    // The first piece varies fastest, as in R.
    private List<ModelColumn> ColumnsOf(ModelTerm term)
    {
        List<ModelColumn> crossed = [new(term, term.IsIntercept ? term.Text : "", [])];
        foreach (var piece in term.Pieces)
        {
            var own = piece is FactorPiece factor
                ? CodedLevels(factor).Select(level => Level(factor.Variable, level)).Select(level => new ModelColumn(term, level.Text, [level]))
                : Enumerable
                    .Range(1, WidthOf(piece))
                    .Select(k => new ModelColumn(term, piece.Text + (splines.ContainsKey(piece.Text) ? Wording.Number(k) : ""), []));
            crossed =
            [
                .. from b in own
                from a in crossed
                select new ModelColumn(term, a.Name.Length == 0 ? b.Name : $"{a.Name}:{b.Name}", [.. a.Levels, .. b.Levels]),
            ];
        }

        return crossed;
    }

    /// <summary>One of <see cref="Terms"/> in some cells; none if they lack one of its numbers.</summary>
    public List<Strand> StrandsOf(ModelTerm term, Covariates cells)
    {
        // A term without columns has no level to pick one.
        List<Strand> strands = [new(columns.FindIndex(column => ReferenceEquals(column.Term, term)), [], null)];
        var stride = 1;
        foreach (var piece in term.Pieces)
        {
            if (piece is FactorPiece factor)
            {
                var coded = CodedLevels(factor);
                int[] shifts =
                [
                    .. Enumerable
                        .Range(0, table.Factors[factor.Variable].Labels.Count)
                        .Select(level => Array.BinarySearch(coded, level) is >= 0 and var k ? k * stride : Strand.Nowhere),
                ];
                var codes = cells.Factors.GetValueOrDefault(factor.Variable)?.Codes
                    ?? [.. Enumerable.Repeat(baselines[factor.Variable], cells.Count)];
                strands = strands.ConvertAll(strand => strand with { Factors = [.. strand.Factors, (codes, shifts)] });
            }
            else if (piece is NumberPiece number && number.Sources.All(cells.Has))
            {
                var basis = splines.TryGetValue(piece.Text, out var spline)
                    ? spline.Basis(number.Values(cells), zeroAt: StartsAtZero(term, number) ? AtNoDose(number) : null)
                    : [number.Values(cells)];
                strands = [.. basis.SelectMany((values, k) => strands.Select(strand => strand.Times(values, k * stride)))];
            }
            else
            {
                return [];
            }

            stride *= WidthOf(piece);
        }

        foreach (var (_, factor, level) in OnlyLevels.Where(only => term.Sources.Contains(only.Number) && cells.Factors.ContainsKey(only.Factor)))
        {
            int[] shifts = [.. table.Factors[factor].Labels.Select((_, k) => k == level ? 0 : Strand.Nowhere)];
            strands = strands.ConvertAll(strand => strand with { Factors = [.. strand.Factors, (cells.Factors[factor].Codes, shifts)] });
        }

        return strands;
    }

    /// <summary>The terms of the excess that are not 0 where their numbers are, so that the unexposed have an excess too.</summary>
    public IEnumerable<ModelTerm> ExcessAtNoDose() =>
        Terms.Where(term =>
            IsDoseResponse(term)
            && term.Pieces.OfType<NumberPiece>().Single() is { Spline: null } number
            && number.Sources.All(table.Numbers.ContainsKey)
            && AtNoDose(number) is not (0 or null)
        );

    private bool StartsAtZero(ModelTerm term, NumberPiece number) =>
        IsDoseResponse(term) || OnlyLevels.Any(only => number.Sources.Contains(only.Number));

    // One number gives the excess its size. In exposed + exposed:ns(age, 3) it does not: there it modifies another term.
    private bool IsDoseResponse(ModelTerm term) =>
        term.Part == ModelPart.Excess
        && term.Pieces.OfType<NumberPiece>().ToList() is [var number]
        && !Terms.Any(other => term.Contains(other) && other.Pieces.All(piece => piece.Text != number.Text));

    /// <summary>Null where it is not finite, as a logarithm is not.</summary>
    private double? AtNoDose(NumberPiece number)
    {
        var none = new Covariates(1, [], number.Sources.ToDictionary(name => name, _ => new double[1]));
        var value = number.Sources.All(table.Numbers.ContainsKey) ? number.Values(none)[0] : 0;
        return double.IsFinite(value) ? value : null;
    }

    /// <summary>A part of a term that puts at most one entry in each row: the factors pick the column, the numbers give the value.</summary>
    public sealed record Strand(int First, (int[] Codes, int[] Shifts)[] Factors, double[]? Values)
    {
        /// <summary>The shift of a level without a column; it makes any sum of shifts negative.</summary>
        public const int Nowhere = -2 * MostColumns;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public (int Column, double Value) At(int row)
        {
            var column = First;
            foreach (var (codes, shifts) in Factors)
            {
                column += shifts[codes[row]];
            }

            return (column, Values is null ? 1 : Values[row]);
        }

        // 0 times anything is 0 here, so that exposed:log(dose) is defined for the unexposed.
        public Strand Times(double[] values, int shift) =>
            new(First + shift, Factors, Values is null ? values : Vectors.Zip(Values, values, (a, b) => a == 0 || b == 0 ? 0 : a * b));
    }
}
