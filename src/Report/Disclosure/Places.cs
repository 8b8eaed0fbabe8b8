using System.Numerics;
using AtRisk.Aggregate;
using AtRisk.Analyze;

namespace AtRisk.Report;

/// <summary>The cells at some levels, as blocks.</summary>
/// <param name="blocks">Those that it holds.</param>
/// <param name="families">The key of each wider place, with that of the variables which divide it into this one and others.</param>
internal sealed class Place(int[] blocks, IEnumerable<(BigInteger Wider, BigInteger By)> families)
{
    public int[] Blocks => blocks;

    public IEnumerable<(BigInteger Wider, BigInteger By)> Families => families;

    /// <summary>The place that this is cut from, or itself.</summary>
    public Place Whole
    {
        get => field ?? this;
        init;
    }

    /// <summary>What was kept of the whole; null if all of it.</summary>
    public SomeLevels? Cut { get; init; }
}

/// <summary>Finds the places of results. Cells that no result tells apart are only ever summed together, and make a block.</summary>
internal sealed class Places
{
    private const int MostCombined = 5;

    private readonly LevelCombinations blocks;
    private readonly Dictionary<string, (int Index, Dictionary<string, int> Codes)> variables = [];

    // A place's key has a digit for each variable: 0 for any level, and otherwise 1 more than the code.
    private readonly List<BigInteger> units = [];
    private readonly Dictionary<BigInteger, ILookup<BigInteger, int>> blocksByVariables = [];
    private readonly Dictionary<BigInteger, Place> places = [];
    private readonly Dictionary<(Place, SomeLevels), Place> cuts = [];

    /// <param name="table">The table.</param>
    /// <param name="names">What results are by. Any that is no variable of the table is passed over.</param>
    public Places(StratumTable table, IEnumerable<string> names)
    {
        blocks = new(table, [.. names.Distinct().Where(name => table.FindVariable(name) is not null)], evenIfEmpty: false);
        Count = table.Rows == 0 ? 0 : blocks.Count;
        var unit = BigInteger.One;
        foreach (var (index, variable) in blocks.Variables.Index())
        {
            variables[variable.Name] = (
                index,
                variable.Labels.Index().DistinctBy(label => label.Item).ToDictionary(label => label.Item, label => label.Index)
            );
            units.Add(unit);
            unit *= variable.Labels.Count + 1;
        }
    }

    public int Count { get; }

    public int BlockOf(int cell) => blocks.OfRow[cell];

    public Place At(IReadOnlyList<GroupLevel> levels)
    {
        var key = BigInteger.Zero;
        List<(int Variable, BigInteger Digit)> digits = [];
        foreach (var level in levels)
        {
            if (variables.TryGetValue(level.Variable, out var variable) && variable.Codes.TryGetValue(level.Label, out var code))
            {
                digits.Add((variable.Index, units[variable.Index] * (code + 1)));
                key += digits[^1].Digit;
            }
        }

        if (!places.TryGetValue(key, out var place))
        {
            var found = BlocksBy(digits.ConvertAll(digit => digit.Variable))[key];
            places[key] = place = new([.. found], Families(key, digits));
        }

        return place;
    }

    /// <summary>The part of a place that is at some levels of one more variable.</summary>
    public Place Within(Place place, SomeLevels? cut)
    {
        if (cut is null || !variables.TryGetValue(cut.Variable, out var variable))
        {
            return place;
        }

        if (!cuts.TryGetValue((place, cut), out var part))
        {
            var labels = blocks.Variables[variable.Index].Labels;
            var kept = Array.FindAll(place.Blocks, block => cut.Labels.Contains(labels[blocks.Code(block, variable.Index)]));
            cuts[(place, cut)] = part = kept.Length == place.Blocks.Length ? place : new(kept, place.Families) { Whole = place, Cut = cut };
        }

        return part;
    }

    // Past a few variables, only the next wider places and the whole table.
    private IEnumerable<(BigInteger, BigInteger)> Families(BigInteger key, List<(int Variable, BigInteger Digit)> digits)
    {
        var subsets =
            digits.Count <= MostCombined
                ? Enumerable.Range(1, (1 << digits.Count) - 1).Select(bits => digits.Where((_, k) => ((bits >> k) & 1) == 1))
                : digits.Chunk(1).Append<IEnumerable<(int Variable, BigInteger Digit)>>(digits);
        foreach (var dropped in subsets)
        {
            yield return dropped.Aggregate((Wider: key, By: BigInteger.Zero), (sum, one) => (sum.Wider - one.Digit, sum.By + units[one.Variable]));
        }
    }

    private ILookup<BigInteger, int> BlocksBy(List<int> named)
    {
        var set = named.Aggregate(BigInteger.Zero, (sum, variable) => sum + units[variable]);
        if (!blocksByVariables.TryGetValue(set, out var lookup))
        {
            BigInteger Key(int block) => named.Aggregate(set, (sum, variable) => sum + (units[variable] * blocks.Code(block, variable)));
            blocksByVariables[set] = lookup = Enumerable.Range(0, Count).ToLookup(Key);
        }

        return lookup;
    }
}
