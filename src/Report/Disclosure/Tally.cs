namespace AtRisk.Report;

/// <summary>Where a count would be published. When two cannot both be, the one that comes first here is; and after that the larger.</summary>
internal enum Worth
{
    Total,
    Ledger,
    Result,

    /// <summary>A result that counts only some of its group.</summary>
    Part,
    Plot,
    Cell,

    /// <summary>It is published nowhere.</summary>
    None,
}

/// <summary>A count, as a sum of unknowns.</summary>
internal sealed class Count(Sum sum, long value)
{
    public Sum Sum => sum;

    public long Value => value;

    public Worth Worth { get; set; } = Worth.None;

    /// <summary>Set once its tally is settled.</summary>
    public bool IsShown { get; set; }
}

/// <summary>Gathers the counts that a run would publish and those that must stay secret, and then settles which can be shown.</summary>
internal sealed class Tally(int minimum)
{
    private readonly List<Sum> secrets = [];
    private readonly List<Sum> zeros = [];
    private readonly List<Count> offers = [];
    private int unknowns;

    public int Minimum => minimum;

    /// <summary>Whether a count with no place of its own, such as a difference, is a secret. That nothing is left tells of nobody.</summary>
    public bool IsFew(long value) => value > 0 && value < minimum;

    /// <summary>Adds unknowns, and gives the number of the first.</summary>
    public int Unknown(int count = 1) => (unknowns += count) - count;

    public void Guard(Sum secret) => secrets.Add(secret);

    /// <summary>A reader may know that this sum is 0.</summary>
    public void Assume(Sum zero) => zeros.Add(zero);

    public Count Offer(Count count, Worth worth)
    {
        if (count.Value >= minimum && worth < count.Worth)
        {
            if (count.Worth == Worth.None)
            {
                offers.Add(count);
            }

            count.Worth = worth;
        }

        return count;
    }

    public void Settle()
    {
        if (secrets.Count == 0)
        {
            offers.ForEach(count => count.IsShown = true);
            return;
        }

        var ordered = offers.OrderBy(count => count.Worth).ThenByDescending(count => count.Value).ToList();
        var isPublished = KnownSums.Publish(unknowns, secrets, [.. zeros, .. ordered.Select(count => count.Sum)]);
        foreach (var (k, count) in ordered.Index())
        {
            count.IsShown = isPublished[zeros.Count + k];
        }
    }
}
