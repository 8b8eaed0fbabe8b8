using System.Numerics;

namespace AtRisk.Report;

/// <summary>
/// What can be worked out, by adding and subtracting, from the sums of cells that have been published; and the refusal of
/// any sum that would let a secret one be worked out. It is Gaussian elimination, exact in the integers modulo a prime.
/// </summary>
internal sealed class KnownSums
{
    private const long Prime = int.MaxValue;

    private readonly long[] counts;
    private readonly Dictionary<int, Dictionary<int, long>> byPivot = [];
    private readonly Dictionary<int, int> turnOfPivot = [];

    // Each secret less what is known, under every cell that it still holds.
    private readonly HashSet<Dictionary<int, long>>[] secretsWith;

    /// <param name="counts">The count of each cell.</param>
    /// <param name="secrets">Each a set of cells.</param>
    public KnownSums(long[] counts, IEnumerable<int[]> secrets)
    {
        this.counts = counts;
        secretsWith = Array.ConvertAll(counts, _ => new HashSet<Dictionary<int, long>>());
        foreach (var secret in secrets.Select(Sum))
        {
            Index(secret);
        }
    }

    public bool Knows(int[] cells) => Unknown(cells).Count == 0;

    /// <summary>Adds the sum of these cells to what is known, unless a secret could then be worked out.</summary>
    public bool TryPublish(int[] cells)
    {
        var news = Unknown(cells);
        if (news.Count == 0)
        {
            return true;
        }

        // Small cells are offered last, so a pivot among them keeps the sums short.
        var pivot = news.Keys.MinBy(cell => (secretsWith[cell].Count, counts[cell], cell));
        var scale = (long)BigInteger.ModPow(news[pivot], Prime - 2, Prime);
        news = news.ToDictionary(term => term.Key, term => term.Value * scale % Prime);
        var touched = secretsWith[pivot].ToList();
        if (
            touched.Exists(secret =>
                secret.Count == news.Count && news.All(term => secret.GetValueOrDefault(term.Key) == term.Value * secret[pivot] % Prime)
            )
        )
        {
            return false;
        }

        foreach (var secret in touched)
        {
            Subtract(secret, news, secret[pivot]);
            foreach (var cell in news.Keys)
            {
                _ = secret.ContainsKey(cell) ? secretsWith[cell].Add(secret) : secretsWith[cell].Remove(secret);
            }
        }

        turnOfPivot[pivot] = byPivot.Count;
        byPivot[pivot] = news;
        return true;
    }

    private static Dictionary<int, long> Sum(int[] cells) => cells.ToDictionary(cell => cell, _ => 1L);

    private static void Subtract(Dictionary<int, long> from, Dictionary<int, long> sum, long times)
    {
        foreach (var (cell, weight) in sum)
        {
            from[cell] = (from.GetValueOrDefault(cell) + ((Prime - times) * weight)) % Prime;
            if (from[cell] == 0)
            {
                from.Remove(cell);
            }
        }
    }

    private void Index(Dictionary<int, long> secret)
    {
        foreach (var cell in secret.Keys)
        {
            secretsWith[cell].Add(secret);
        }
    }

    // A known sum holds no pivot of an earlier one, so taking them away in turn ends.
    private Dictionary<int, long> Unknown(int[] cells)
    {
        var rest = Sum(cells);
        var waiting = new PriorityQueue<int, int>(cells.Where(byPivot.ContainsKey).Select(cell => (cell, turnOfPivot[cell])));
        while (waiting.TryDequeue(out var pivot, out _))
        {
            if (rest.TryGetValue(pivot, out var times))
            {
                Subtract(rest, byPivot[pivot], times);
                waiting.EnqueueRange(
                    byPivot[pivot].Keys.Where(cell => cell != pivot && byPivot.ContainsKey(cell)).Select(cell => (cell, turnOfPivot[cell]))
                );
            }
        }

        return rest;
    }
}
