using System.Numerics;

namespace AtRisk.Pipeline.Tests.Suppression;

/// <summary>
/// What follows from the sizes of some sets by adding, subtracting and scaling. Each set is an equation in the sizes of the pieces
/// into which the sets cut each other, and the equations are brought to echelon form in floating point.
/// </summary>
internal sealed class Deduction
{
    private const double Zero = 1e-7;

    private readonly List<BigInteger> pieces = [];
    private readonly BigInteger covered;

    // An equation ends with its right-hand side, and then says how much it holds of each of the given ones.
    private readonly List<(int Pivot, double[] Terms)> equations = [];
    private readonly int given;

    public Deduction(IReadOnlyList<(BigInteger Set, int Size)> told)
    {
        given = told.Count;
        foreach (var (set, _) in told)
        {
            for (var k = pieces.Count - 1; k >= 0; k--)
            {
                if ((pieces[k] & set) is { IsZero: false } shared && shared != pieces[k])
                {
                    pieces.Add(pieces[k] ^ shared);
                    pieces[k] = shared;
                }
            }

            pieces.AddRange((set & ~covered) is { IsZero: false } fresh ? [fresh] : []);
            covered |= set;
        }

        foreach (var (k, (set, size)) in told.Index().OrderBy(one => BigInteger.PopCount(one.Item.Set)))
        {
            var terms = Terms(set)!;
            (terms[pieces.Count], terms[pieces.Count + 1 + k]) = (size, 1);
            if (Reduce(terms) is >= 0 and var pivot)
            {
                equations.Add((pivot, terms));
            }
        }
    }

    /// <summary>The size of a set, with the given sets that it follows from; null if it does not follow.</summary>
    public (double Size, int[] From)? Solve(BigInteger set) =>
        Terms(set) is { } terms && Reduce(terms) < 0
            ? (-terms[pieces.Count], [.. Enumerable.Range(0, given).Where(k => Math.Abs(terms[pieces.Count + 1 + k]) > Zero)])
            : null;

    // Null for a set that cuts a piece, since no sum of the given ones does.
    private double[]? Terms(BigInteger set)
    {
        if ((set & covered) != set)
        {
            return null;
        }

        var terms = new double[pieces.Count + 1 + given];
        for (var k = 0; k < pieces.Count; k++)
        {
            var shared = pieces[k] & set;
            if (!shared.IsZero && shared != pieces[k])
            {
                return null;
            }

            terms[k] = shared.IsZero ? 0 : 1;
        }

        return terms;
    }

    /// <summary>Takes the equations away, and gives the first piece that is left, or -1.</summary>
    private int Reduce(double[] terms)
    {
        foreach (var (pivot, known) in equations)
        {
            var times = terms[pivot] / known[pivot];
            for (var k = Math.Abs(times) > Zero ? pivot : terms.Length; k < terms.Length; k++)
            {
                terms[k] -= times * known[k];
            }
        }

        return Array.FindIndex(terms, 0, pieces.Count, term => Math.Abs(term) > Zero);
    }
}
