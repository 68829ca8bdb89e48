using System.Numerics;
using System.Runtime.CompilerServices;

namespace HrvStream.MfEngine;

/// <summary>Kernels that map each value of a series to a new series in scratch space. NaN stays NaN.</summary>
internal static class Elementwise
{
    [MethodImpl(Lanes.Kernel)]
    public static Series Magnitude(this Scratch scratch, in Series x, double gain = 1)
    {
        var result = scratch.Take(x.First, x.Count);
        ref double source = ref x.Start, target = ref result.Start;
        for (nuint i = 0, n = (nuint)x.Count; i < n; i += (nuint)Vector<double>.Count)
        {
            (Vector.Abs(Vector.LoadUnsafe(ref source, i)) * gain).StoreUnsafe(ref target, i);
        }

        return result;
    }

    [MethodImpl(Lanes.Kernel)]
    public static Series Square(this Scratch scratch, in Series x)
    {
        var result = scratch.Take(x.First, x.Count);
        ref double source = ref x.Start, target = ref result.Start;
        for (nuint i = 0, n = (nuint)x.Count; i < n; i += (nuint)Vector<double>.Count)
        {
            var value = Vector.LoadUnsafe(ref source, i);
            (value * value).StoreUnsafe(ref target, i);
        }

        return result;
    }

    [MethodImpl(Lanes.Kernel)]
    public static Series Root(this Scratch scratch, in Series x)
    {
        var result = scratch.Take(x.First, x.Count);
        ref double source = ref x.Start, target = ref result.Start;
        for (nuint i = 0, n = (nuint)x.Count; i < n; i += (nuint)Vector<double>.Count)
        {
            Vector.SquareRoot(Vector.LoadUnsafe(ref source, i)).StoreUnsafe(ref target, i);
        }

        return result;
    }

    /// <summary>(x / unit)^p, for x of 0 or more.</summary>
    [MethodImpl(Lanes.Kernel)]
    public static Series Power(this Scratch scratch, in Series x, double p, double unit = 1)
    {
        var result = scratch.Take(x.First, x.Count);
        ref double source = ref x.Start, target = ref result.Start;
        for (nuint i = 0, n = (nuint)x.Count; i < n; i += (nuint)Vector<double>.Count)
        {
            Lanes.Power(Vector.LoadUnsafe(ref source, i) / unit, p).StoreUnsafe(ref target, i);
        }

        return result;
    }

    /// <summary>factor × ln x. A zero has no logarithm, and becomes missing.</summary>
    [MethodImpl(Lanes.Kernel)]
    public static Series Log(this Scratch scratch, in Series x, double factor = 1)
    {
        var result = scratch.Take(x.First, x.Count);
        ref double source = ref x.Start, target = ref result.Start;
        for (nuint i = 0, n = (nuint)x.Count; i < n; i += (nuint)Vector<double>.Count)
        {
            (Lanes.Log(Vector.LoadUnsafe(ref source, i)) * factor).StoreUnsafe(ref target, i);
        }

        return result;
    }

    /// <summary>weight × (x + y), place by place from the start of each, numbered as x is.</summary>
    [MethodImpl(Lanes.Kernel)]
    public static Series Sum(this Scratch scratch, in Series x, in Series y, double weight = 1)
    {
        var result = scratch.Take(x.First, Math.Min(x.Count, y.Count));
        ref double left = ref x.Start, right = ref y.Start, target = ref result.Start;
        for (nuint i = 0, n = (nuint)result.Count; i < n; i += (nuint)Vector<double>.Count)
        {
            ((Vector.LoadUnsafe(ref left, i) + Vector.LoadUnsafe(ref right, i)) * weight).StoreUnsafe(ref target, i);
        }

        return result;
    }

    /// <summary>x[2k] and x[2k + 1], both numbered k, for every whole pair.</summary>
    [MethodImpl(Lanes.Kernel)]
    public static void Split(this Scratch scratch, in Series x, out Series even, out Series odd)
    {
        var pairs = x.Slice(x.First + (x.First & 1), x.End);
        even = scratch.Take(pairs.First >> 1, pairs.Count / 2);
        odd = scratch.Take(even.First, even.Count);
        ref double source = ref pairs.Start, evens = ref even.Start, odds = ref odd.Start;
        for (nuint i = 0, n = (nuint)even.Count; i < n; i += (nuint)Vector<double>.Count)
        {
            Lanes.LoadPairs(ref source, 2 * i, out var left, out var right);
            left.StoreUnsafe(ref evens, i);
            right.StoreUnsafe(ref odds, i);
        }
    }
}
