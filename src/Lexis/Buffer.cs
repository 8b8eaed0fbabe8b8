using System.Runtime.CompilerServices;

namespace AtRisk.Lexis;

/// <summary>A list for inner loops: emptied by setting its count, and open about its array.</summary>
internal sealed class Buffer<T>
    where T : struct
{
    public T[] Items { get; private set; } = new T[16];

    public int Count { get; set; }

    public Span<T> Span
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new(Items, 0, Count);
    }

    public ref T Last
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref Items[Count - 1];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(T item)
    {
        if (Count == Items.Length)
        {
            Reserve(Count + 1);
        }

        Items[Count++] = item;
    }

    /// <summary>Makes room for this many items in all.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public void Reserve(int capacity)
    {
        if (capacity > Items.Length)
        {
            var larger = new T[Math.Max(capacity, 2 * Items.Length)];
            Span.CopyTo(larger);
            Items = larger;
        }
    }

    /// <summary>Sets the count. Items beyond the old count hold anything.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<T> Resize(int count)
    {
        if (count > Items.Length)
        {
            Reserve(count);
        }

        Count = count;
        return Span;
    }

    /// <summary>The items followed by this many defaults, which are not counted.</summary>
    public Span<T> Padded(int spare)
    {
        Reserve(Count + spare);
        Items.AsSpan(Count, spare).Clear();
        return Items.AsSpan(0, Count + spare);
    }
}
