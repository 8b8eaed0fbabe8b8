using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace AtRisk.Ingest;

/// <summary>Unpacks SPSS's rows, in which each of eight codes stands for 8 bytes, or says that they follow as they are.</summary>
internal sealed class SpssBytecodes : ReadOnlyStream
{
    private const byte End = 252;
    private const byte Follows = 253;

    private readonly Stream packed;
    private readonly ulong[] meanings = new ulong[256];
    private readonly ulong[] words = new ulong[1 << 13];
    private int at;
    private int held;
    private ulong codes;
    private bool ended;

    public SpssBytecodes(Stream packed, ByteOrder order, double bias, double missing)
    {
        this.packed = packed;
        for (var code = 0; code < 256; code++)
        {
            var bits = code == 254 ? 0x2020202020202020 : BitConverter.DoubleToUInt64Bits(code == 255 ? missing : code - bias);
            meanings[code] = order.IsBig ? BinaryPrimitives.ReverseEndianness(bits) : bits;
        }
    }

    /// <summary>Reads whole groups of 8 bytes.</summary>
    public override int Read(Span<byte> buffer)
    {
        var values = MemoryMarshal.Cast<byte, ulong>(buffer);
        var count = 0;
        while (count < values.Length && !ended)
        {
            // The code 0 is padding.
            if (codes == 0)
            {
                ended = !TryNext(out codes);
                continue;
            }

            var code = (byte)codes;
            codes >>= 8;
            ended = code == End;
            if (code == Follows)
            {
                values[count++] = TryNext(out var value) ? value : throw new EndOfStreamException();
            }
            else if (code is not (0 or End))
            {
                values[count++] = meanings[code];
            }
        }

        return 8 * count;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool TryNext(out ulong value)
    {
        var isThere = at < held || Refill();
        value = isThere ? words[at++] : 0;
        return isThere;
    }

    private bool Refill()
    {
        var read = packed.ReadAtLeast(MemoryMarshal.AsBytes(words.AsSpan()), 8 * words.Length, throwOnEndOfStream: false);
        FileCursor.Require(read % 8 == 0, "it ends too soon");
        (at, held) = (0, read / 8);
        return held > 0;
    }
}
