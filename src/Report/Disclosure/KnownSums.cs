using System.Numerics;

namespace AtRisk.Report;

/// <summary>Some unknown counts added up, less some others.</summary>
internal readonly record struct Sum(int[] Added, int[] Taken)
{
    public Sum(int[] added)
        : this(added, []) { }

    public Sum Less(Sum other) => new([.. Added, .. other.Taken], [.. Taken, .. other.Added]);

    public static Sum Of(IReadOnlyList<Sum> sums) => new([.. sums.SelectMany(sum => sum.Added)], [.. sums.SelectMany(sum => sum.Taken)]);
}

/// <summary>
/// What can be worked out, by adding and subtracting, from the sums that have been published; and the refusal of
/// any sum that would let a secret one be worked out. It is Gaussian elimination, exact in the integers modulo a prime.
/// </summary>
internal sealed class KnownSums
{
    private const long Prime = int.MaxValue;

    // For each unknown, the next of the sums to come that holds it.
    private readonly int[] nextUse;
    private readonly (Dictionary<int, long>? Terms, int Turn)[] byPivot;

    // Each secret less what is known, under every unknown that it still holds. Most are one unknown that is never touched, and just flagged.
    private readonly HashSet<Dictionary<int, long>>?[] secretsWith;
    private readonly bool[] isSecret;
    private int turns;

    private KnownSums(int unknowns, IEnumerable<Sum> secrets)
    {
        nextUse = [.. Enumerable.Repeat(int.MaxValue, unknowns)];
        byPivot = new (Dictionary<int, long>?, int)[unknowns];
        secretsWith = new HashSet<Dictionary<int, long>>?[unknowns];
        isSecret = new bool[unknowns];
        foreach (var secret in secrets)
        {
            if (secret is { Added: [var only], Taken: [] })
            {
                isSecret[only] = true;
            }
            else
            {
                Index(Terms(secret));
            }
        }
    }

    /// <summary>Takes sums in turn, and says of each whether it can be published beside those before it that can.</summary>
    public static bool[] Publish(int unknowns, IEnumerable<Sum> secrets, IReadOnlyList<Sum> sums)
    {
        var known = new KnownSums(unknowns, secrets);
        var laterUses = new Stack<int>();
        for (var k = sums.Count - 1; k >= 0; k--)
        {
            for (var term = sums[k].Added.Length - 1; term >= 0; term--)
            {
                laterUses.Push(known.nextUse[sums[k].Added[term]]);
                known.nextUse[sums[k].Added[term]] = k;
            }
        }

        var isPublished = new bool[sums.Count];
        for (var k = 0; k < sums.Count; k++)
        {
            foreach (var unknown in sums[k].Added)
            {
                known.nextUse[unknown] = laterUses.Pop();
            }

            isPublished[k] = known.TryPublish(sums[k]);
        }

        return isPublished;
    }

    private bool TryPublish(Sum sum)
    {
        var news = Unknown(sum);
        if (news.Count == 0)
        {
            return true;
        }

        var pivot = Pivot(news);
        if (news[pivot] != 1)
        {
            var scale = news[pivot] == Prime - 1 ? Prime - 1 : (long)BigInteger.ModPow(news[pivot], Prime - 2, Prime);
            news = news.ToDictionary(term => term.Key, term => term.Value * scale % Prime);
        }

        if (isSecret[pivot])
        {
            isSecret[pivot] = false;
            Index(new() { [pivot] = 1 });
        }

        Dictionary<int, long>[] touched = [.. secretsWith[pivot] ?? []];
        if (Array.Exists(touched, secret => IsMultiple(secret, news, secret[pivot])))
        {
            return false;
        }

        foreach (var secret in touched)
        {
            Subtract(secret, news, secret[pivot]);
            foreach (var unknown in news.Keys)
            {
                _ = secret.ContainsKey(unknown) ? (secretsWith[unknown] ??= []).Add(secret) : secretsWith[unknown]!.Remove(secret);
            }
        }

        byPivot[pivot] = (news, turns++);
        return true;
    }

    private static bool IsMultiple(Dictionary<int, long> secret, Dictionary<int, long> sum, long times) =>
        secret.Count == sum.Count && sum.All(term => secret.GetValueOrDefault(term.Key) == term.Value * times % Prime);

    private static Dictionary<int, long> Terms(Sum sum)
    {
        var terms = new Dictionary<int, long>(sum.Added.Length);
        Array.ForEach(sum.Added, unknown => Add(terms, unknown, 1));
        Array.ForEach(sum.Taken, unknown => Add(terms, unknown, Prime - 1));
        return terms;
    }

    private static void Add(Dictionary<int, long> terms, int unknown, long weight)
    {
        if ((terms.GetValueOrDefault(unknown) + weight) % Prime is not 0 and var total)
        {
            terms[unknown] = total;
        }
        else
        {
            terms.Remove(unknown);
        }
    }

    private static void Subtract(Dictionary<int, long> from, Dictionary<int, long> sum, long times)
    {
        foreach (var (unknown, weight) in sum)
        {
            Add(from, unknown, (Prime - times) * weight);
        }
    }

    // A sum that holds a pivot takes on all the terms of that pivot's own. So the best pivot is the one that is next needed last.
    private int Pivot(Dictionary<int, long> sum)
    {
        var best = (Soon: int.MaxValue, Secrets: 0, Unknown: 0);
        foreach (var unknown in sum.Keys)
        {
            var next = (-nextUse[unknown], (secretsWith[unknown]?.Count ?? 0) + (isSecret[unknown] ? 1 : 0), unknown);
            best = next.CompareTo(best) < 0 ? next : best;
        }

        return best.Unknown;
    }

    private void Index(Dictionary<int, long> secret)
    {
        foreach (var unknown in secret.Keys)
        {
            (secretsWith[unknown] ??= []).Add(secret);
        }
    }

    // A known sum holds no pivot of an earlier one, so taking them away in turn ends.
    private Dictionary<int, long> Unknown(Sum sum)
    {
        var rest = Terms(sum);
        var waiting = new PriorityQueue<int, int>();
        Queue(rest, -1);
        while (waiting.TryDequeue(out var pivot, out _))
        {
            if (rest.TryGetValue(pivot, out var times))
            {
                Subtract(rest, byPivot[pivot].Terms!, times);
                Queue(byPivot[pivot].Terms!, pivot);
            }
        }

        return rest;

        void Queue(Dictionary<int, long> terms, int done)
        {
            foreach (var unknown in terms.Keys)
            {
                if (unknown != done && byPivot[unknown].Terms is not null)
                {
                    waiting.Enqueue(unknown, byPivot[unknown].Turn);
                }
            }
        }
    }
}
