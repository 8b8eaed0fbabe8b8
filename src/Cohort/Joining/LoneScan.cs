using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using AtRisk.Ingest;
using AtRisk.Lexis;

namespace AtRisk.Cohort;

/// <summary>Hands on the rows of a lone table as they come, which is right so long as no id is repeated. Only a hash of each id is kept, to see to that.</summary>
internal static unsafe class LoneScan
{
    private const long BytesPerPile = 1 << 21;
    private const int MostPiles = 512;

    /// <summary>False when some id may be repeated; what was handed out must then be thrown away.</summary>
    public static bool TryRun(CohortScan scan, WorkOptions options, BlockHandler handle)
    {
        var piles = scan.Parts(BytesPerPile, MostPiles);
        using var store = new PageStore(options.SortingMemory, options.Threads);
        var hashes = new Partitions(store, piles);
        WorkerThreads.Run(options.Threads, Read, options.Cancellation);

        var (taken, repeats) = (-1, 0);
        WorkerThreads.Run(options.Threads, Check, options.Cancellation);
        return repeats == 0;

        void Read(int worker, CancellationToken stop)
        {
            var block = scan.NewBlock();
            using var dealer = new Partitions.Dealer(hashes, worker, sizeof(ulong));
            using var reader = scan.NewReader(0);
            while (scan.TryRead(0, reader, block[0]))
            {
                stop.ThrowIfCancellationRequested();
                Deal(block[0].Ids.AsSpan(0, block[0].Count), dealer, piles);
                handle(worker, block);
            }

            dealer.Finish();
        }

        void Check(int worker, CancellationToken stop)
        {
            var (room, seen, pages) = (Array.Empty<byte>(), new Buffer<ulong>(), new List<(nint Start, nint End)>());
            while (Interlocked.Increment(ref taken) is var pile && pile < piles && Volatile.Read(ref repeats) == 0)
            {
                stop.ThrowIfCancellationRequested();
                pages.Clear();
                hashes.Read(pile, ref room, (start, end) => pages.Add((start, end)));
                Interlocked.Add(ref repeats, HasRepeats(pages, seen) ? 1 : 0);
            }

            GC.KeepAlive(room);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Deal(ReadOnlySpan<IdKey> ids, Partitions.Dealer dealer, int piles)
    {
        foreach (var id in ids)
        {
            // The lowest bit is set so that no hash is 0, which marks a free place.
            var hash = id.Hash;
            if (!id.IsMissing)
            {
                Unsafe.WriteUnaligned(dealer.Add((int)hash & (piles - 1), sizeof(ulong)), hash | 1);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool HasRepeats(List<(nint Start, nint End)> pages, Buffer<ulong> seen)
    {
        var count = pages.Sum(page => (long)(page.End - page.Start)) / sizeof(ulong);
        var places = seen.Resize(checked((int)BitOperations.RoundUpToPowerOf2((ulong)(3 * count) + 1)));
        places.Clear();
        foreach (var (start, end) in pages)
        {
            foreach (var hash in MemoryMarshal.Cast<byte, ulong>(new ReadOnlySpan<byte>((byte*)start, (int)(end - start))))
            {
                var place = (int)(hash >> 9) & (places.Length - 1);
                for (; places[place] != 0; place = (place + 1) & (places.Length - 1))
                {
                    if (places[place] == hash)
                    {
                        return true;
                    }
                }

                places[place] = hash;
            }
        }

        return false;
    }
}
