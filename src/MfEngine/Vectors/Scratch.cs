using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace HrvStream.MfEngine;

/// <summary>A thread's stack of temporary series, so that streams own no working memory and pushing allocates nothing.</summary>
internal sealed class Scratch
{
    private const int Size = 1 << 16;
    private const int Grain = 4 * Lanes.Widest;

    [ThreadStatic]
    private static Scratch? current;

    private readonly double[] block = GC.AllocateArray<double>(Size + Series.Padding, pinned: true);
    private readonly List<double[]> rented = [];
    private int used;

    private Scratch() => used = (int)(-Marshal.UnsafeAddrOfPinnedArrayElement(block, 0) & 63) / sizeof(double);

    public static Scratch Current => current ??= new Scratch();

    /// <summary>Whatever is taken from now on is given back when the scope is disposed.</summary>
    public Scope Open() => new(this, used, rented.Count);

    /// <summary>A series of arbitrary content. A kernel may write on to a multiple of four vectors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Series Take(long first, int count)
    {
        if (count > Size - Series.Padding - used)
        {
            return new Series(Rent(count), 0, first, count);
        }

        var offset = used;
        used += (count + Grain) & -Grain;
        return new Series(block, offset, first, count);
    }

    /// <summary>A pooled array with room for a series of this length.</summary>
    public double[] Rent(int count)
    {
        var array = ArrayPool<double>.Shared.Rent(count + Series.Padding);
        rented.Add(array);
        return array;
    }

    private void ReturnFrom(int index)
    {
        for (var i = index; i < rented.Count; i++)
        {
            ArrayPool<double>.Shared.Return(rented[i]);
        }

        rented.RemoveRange(index, rented.Count - index);
    }

    public readonly ref struct Scope(Scratch scratch, int used, int rented)
    {
        public void Dispose()
        {
            scratch.used = used;
            if (scratch.rented.Count > rented)
            {
                scratch.ReturnFrom(rented);
            }
        }
    }
}
