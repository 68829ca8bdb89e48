using System.Runtime.CompilerServices;

namespace HrvStream.MfEngine;

/// <summary>
/// Consecutive values of an absolute grid; NaN is missing. The array always goes on for <see cref="Padding"/> more values,
/// so that kernels work in whole vectors. Each value then sees the same arithmetic wherever a run is cut.
/// </summary>
internal readonly struct Series(double[] array, int offset, long first, int count)
{
    /// <summary>Room for four vectors of the widest kind, and a filter's reach.</summary>
    public const int Padding = 64;

    public long First => first;

    public int Count => count;

    /// <summary><see cref="Count"/>, as kernels index.</summary>
    public nuint Length => (uint)count;

    public long End => first + count;

    public bool IsEmpty => count == 0;

    public Span<double> Span => new(array, offset, count);

    public ref double Start => ref array[offset];

    public static Series Allocate(long first, int count) => new(GC.AllocateUninitializedArray<double>(count + Padding), 0, first, count);

    /// <summary>The part that lies in [from, to).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Series Slice(long from, long to)
    {
        from = Math.Min(Math.Max(from, first), End);
        to = Math.Min(Math.Max(to, from), End);
        return new(array, offset + (int)(from - first), from, (int)(to - from));
    }

    /// <summary>The part that starts at an even index.</summary>
    public Series FromEven() => Slice(first + (first & 1), End);

    /// <summary>One row of a matrix that is stored row after row, numbered from 0.</summary>
    public Series Row(int row, int width) => Slice((long)row * width, (long)(row + 1) * width).FromZero();

    /// <summary>A copy that outlives the scratch space.</summary>
    public Series Keep()
    {
        var copy = Allocate(first, count);
        Span.CopyTo(copy.Span);
        return copy;
    }

    private Series FromZero() => new(array, offset, 0, count);
}
