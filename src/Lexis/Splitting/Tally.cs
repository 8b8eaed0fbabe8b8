using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace AtRisk.Lexis;

/// <summary>Whole-number sums by cell: an array for the first <paramref name="denseCells"/>, and a hash table past that.</summary>
internal class Tally<T>(int denseCells)
    where T : unmanaged, INumber<T>
{
    private T[] dense = [];
    private Dictionary<long, T>? sparse;

    /// <summary>All is in the array, so the cells are visited in order.</summary>
    public bool IsDense => sparse is null;

    /// <summary>The array, grown to hold every cell below <paramref name="cells"/>; null when that is too many.</summary>
    public T[]? Dense(long cells)
    {
        if (cells > dense.Length && cells <= denseCells)
        {
            dense = HugePages.Grown(dense, (int)Math.Min(denseCells, Math.Max(cells, 2L * dense.Length)));
        }

        return cells <= dense.Length ? dense : null;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(long cell, T amount)
    {
        if (cell < dense.Length)
        {
            dense[cell] += amount;
        }
        else if (amount != T.Zero)
        {
            AddBeyond(cell, amount);
        }
    }

    /// <summary>Every cell whose sum is not 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ForEach(Action<long, T> visit)
    {
        for (var cell = 0; cell < dense.Length; cell++)
        {
            if (dense[cell] != T.Zero)
            {
                visit(cell, dense[cell]);
            }
        }

        if (sparse is not null)
        {
            foreach (var (cell, sum) in sparse)
            {
                visit(cell, sum);
            }
        }
    }

    private void AddBeyond(long cell, T amount)
    {
        if (Dense(cell + 1) is { } grown)
        {
            grown[cell] += amount;
            return;
        }

        sparse ??= [];
        CollectionsMarshal.GetValueRefOrAddDefault(sparse, cell, out _) += amount;
        Tally.CheckSize(sparse.Count);
    }
}

/// <inheritdoc/>
internal sealed class Tally(int denseCells) : Tally<long>(denseCells)
{
    public const int MostSparseCells = 20_000_000;

    /// <summary>For one thread's cells as they grow, and then for those of all threads together.</summary>
    public static void CheckSize(int cells)
    {
        if (cells > MostSparseCells)
        {
            throw new BadDataException($"The table would have more than {Wording.Fixed(MostSparseCells)} cells.\nUse fewer strata or wider bands.");
        }
    }
}
