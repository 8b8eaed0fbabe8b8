using System.Numerics;

namespace AtRisk.Pipeline.Tests.Suppression;

/// <summary>A count that has a name.</summary>
/// <param name="Of">An outcome, or what else is counted.</param>
/// <param name="Set">What it counts.</param>
internal sealed record Count(string Of, BigInteger Set)
{
    public IReadOnlyList<(string Variable, string Label)> Levels { get; init; } = [];

    /// <summary>Words for any further rule, such as "up to 3".</summary>
    public string Part { get; init; } = "";

    /// <summary>Null unless it is by dose.</summary>
    public int? Lag { get; init; }

    public string Place => string.Join(", ", Levels.Select(level => $"{level.Variable}={level.Label}").Order()) + (Lag > 0 ? $" at lag {Lag}" : "");

    public Count Only(string part, BigInteger set) => (Set & set) == Set ? this : this with { Set = Set & set, Part = $"{Part} {part}" };

    public override string ToString() => $"{Of}{Part} ({Place})";
}

/// <summary>What a reader of one run's published files is told, and the small counts that they can work out from it.</summary>
internal sealed class Knowledge(SmallWorld world)
{
    private readonly Dictionary<(BigInteger, int?), (Count Count, string Source)> told = [];
    private readonly Dictionary<(BigInteger, int?), Count> secrets = [];

    public Things Things { get; } = new(world);

    public IEnumerable<Count> Counts => told.Values.Select(fact => fact.Count);

    public int Secrets => secrets.Count;

    public Count Events(string outcome, IEnumerable<(string, string)> levels, int lag = 0) =>
        At(new(outcome, Things.Events(outcome) & Things.InTable), [.. levels], lag);

    public Count Persons(IEnumerable<(string, string)> levels, int lag = 0) => At(new("persons", Things.Persons), [.. levels], lag);

    /// <summary>A figure gives this count, beside its denominator.</summary>
    public void Tell(Count count, string source) => told.TryAdd((count.Set, count.Lag), (count, source));

    /// <summary>A count is printed. It must be the true one, or else the reader has taken it for something that it is not.</summary>
    public void Tell(Count count, double printed, string source)
    {
        Assert.True(printed == Things.Size(count.Set), $"{source} has {printed} for {count}, which is {Things.Size(count.Set)}.");
        Tell(count, source);
    }

    /// <summary>A count has a place in the files, filled or not. If it is small, even 0, it must not be found.</summary>
    public void Guard(Count count)
    {
        if (!count.Set.IsZero && Things.Size(count.Set) < SmallWorld.Minimum)
        {
            secrets.TryAdd((count.Set, count.Lag), count);
        }
    }

    /// <summary>Each small count that follows, in words. Subtraction between lags is not guarded against, so each lag is solved alone.</summary>
    public List<string> Leaks()
    {
        List<string> leaks = [];
        foreach (var lag in world.Lags.DefaultIfEmpty())
        {
            var facts = told.Values.Where(fact => (fact.Count.Lag ?? lag) == lag).ToList();
            var counts = facts.ConvertAll(fact => fact.Count);
            var deduction = new Deduction(counts.ConvertAll(count => (count.Set, Things.Size(count.Set))));
            var unnamed = counts.Concat(Remainders(counts)).Where(count => Things.Size(count.Set) is > 0 and < SmallWorld.Minimum);
            foreach (var secret in secrets.Values.Where(secret => (secret.Lag ?? lag) == lag).Concat(unnamed).DistinctBy(secret => secret.Set))
            {
                if (deduction.Solve(secret.Set) is var (size, from))
                {
                    Assert.Equal(Things.Size(secret.Set), size, 1e-6);
                    var working = from.Take(6).Select(k => $"{facts[k].Count} = {Things.Size(facts[k].Count.Set)} in {facts[k].Source}");
                    leaks.Add($"{secret} = {Math.Round(size) + 0}, from {from.Length}: {string.Join("; ", working)}");
                }
            }
        }

        return leaks;
    }

    // The differences that the manual vouches for: a count less the rows of one table within it, or less one or all of those of the same group.
    private static IEnumerable<Count> Remainders(List<Count> counts) =>
        from whole in counts
        let parts = counts.FindAll(part => part.Set != whole.Set && (part.Set & whole.Set) == part.Set)
        let rows = parts.Where(part => (part.Of, part.Part) == (whole.Of, whole.Part))
        let tables = rows.GroupBy(part => string.Concat(part.Levels.Select(level => level.Variable).Order()))
        let ofGroup = parts.FindAll(part => part.Place == whole.Place && (part.Of == whole.Of ? Narrows(part, whole) : part.Part == whole.Part))
        from some in ofGroup.Chunk(1).Concat<IEnumerable<Count>>(tables).Append(ofGroup.Where(part => part.Of != whole.Of))
        select whole with
        {
            Set = some.Aggregate(whole.Set, (rest, part) => rest & ~part.Set),
            Of = $"the rest of {whole.Of}",
        };

    // In a small group, those who die early may all be young by chance, which a reader cannot know.
    private static bool Narrows(Count part, Count whole) =>
        !part.Part.Contains("up to") || whole.Part.Contains("up to") || part.Part.StartsWith(whole.Part, StringComparison.Ordinal);

    private Count At(Count count, List<(string Variable, string Label)> levels, int lag) =>
        count with
        {
            Set = levels.Aggregate(count.Set, (set, level) => set & Things.At(level.Variable, level.Label, lag)),
            Levels = levels,
            Lag = levels.Exists(level => level.Variable == "dose") ? lag : null,
        };
}
