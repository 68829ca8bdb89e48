using System.Numerics;
using System.Runtime.CompilerServices;

namespace HrvStream.MfEngine;

/// <summary>
/// Maps each value of a series to a new series in scratch space. NaN stays NaN. Each loop is a method of its own,
/// because code that uses <see cref="Vector{T}"/> cannot be precompiled, and a bare loop compiles quickly and keeps its registers.
/// </summary>
internal static class Elementwise
{
    public static Series Magnitude(this Scratch scratch, in Series x, double gain = 1)
    {
        var result = scratch.Take(x.First, x.Count);
        Magnitude(ref x.Start, gain, ref result.Start, result.Length);
        return result;
    }

    public static Series Square(this Scratch scratch, in Series x)
    {
        var result = scratch.Take(x.First, x.Count);
        Square(ref x.Start, ref result.Start, result.Length);
        return result;
    }

    public static Series Root(this Scratch scratch, in Series x)
    {
        var result = scratch.Take(x.First, x.Count);
        Root(ref x.Start, ref result.Start, result.Length);
        return result;
    }

    /// <summary>(x / unit)^p, for x of 0 or more.</summary>
    public static Series Power(this Scratch scratch, in Series x, double p, double unit = 1)
    {
        var result = scratch.Take(x.First, x.Count);
        Power(ref x.Start, p, unit, ref result.Start, result.Length);
        return result;
    }

    /// <summary>weight × (x + y), place by place from the start of each, numbered as x is.</summary>
    public static Series Sum(this Scratch scratch, in Series x, in Series y, double weight = 1)
    {
        var result = scratch.Take(x.First, Math.Min(x.Count, y.Count));
        Sum(ref x.Start, ref y.Start, weight, ref result.Start, result.Length);
        return result;
    }

    /// <summary>Adds values to as many others in scratch space, in place.</summary>
    public static void AddTo(in Series target, in Series x) => Sum(ref target.Start, ref x.Start, 1, ref target.Start, target.Length);

    /// <summary>x[2k] and x[2k + 1], both numbered k, for every whole pair.</summary>
    public static void Split(this Scratch scratch, in Series x, out Series even, out Series odd)
    {
        var pairs = x.FromEven();
        even = scratch.Take(pairs.First >> 1, pairs.Count / 2);
        odd = scratch.Take(even.First, even.Count);
        Split(ref pairs.Start, ref even.Start, ref odd.Start, even.Length);
    }

    [MethodImpl(Lanes.Kernel)]
    private static void Magnitude(ref double x, double gain, ref double result, nuint count)
    {
        for (nuint i = 0; i < count; i += Lanes.Width)
        {
            (Vector.Abs(Vector.LoadUnsafe(ref x, i)) * gain).StoreUnsafe(ref result, i);
        }
    }

    [MethodImpl(Lanes.Kernel)]
    private static void Square(ref double x, ref double result, nuint count)
    {
        for (nuint i = 0; i < count; i += Lanes.Width)
        {
            var value = Vector.LoadUnsafe(ref x, i);
            (value * value).StoreUnsafe(ref result, i);
        }
    }

    [MethodImpl(Lanes.Kernel)]
    private static void Root(ref double x, ref double result, nuint count)
    {
        for (nuint i = 0; i < count; i += Lanes.Width)
        {
            Vector.SquareRoot(Vector.LoadUnsafe(ref x, i)).StoreUnsafe(ref result, i);
        }
    }

    [MethodImpl(Lanes.Kernel)]
    private static void Power(ref double x, double p, double unit, ref double result, nuint count)
    {
        for (nuint i = 0; i < count; i += Lanes.Width)
        {
            Lanes.Power(Vector.LoadUnsafe(ref x, i) / unit, p).StoreUnsafe(ref result, i);
        }
    }

    [MethodImpl(Lanes.Kernel)]
    private static void Sum(ref double x, ref double y, double weight, ref double result, nuint count)
    {
        for (nuint i = 0; i < count; i += Lanes.Width)
        {
            ((Vector.LoadUnsafe(ref x, i) + Vector.LoadUnsafe(ref y, i)) * weight).StoreUnsafe(ref result, i);
        }
    }

    [MethodImpl(Lanes.Kernel)]
    private static void Split(ref double x, ref double evens, ref double odds, nuint count)
    {
        for (nuint i = 0; i < count; i += Lanes.Width)
        {
            Lanes.Part(Vector.LoadUnsafe(ref x, 2 * i), Vector.LoadUnsafe(ref x, (2 * i) + Lanes.Width), out var even, out var odd);
            even.StoreUnsafe(ref evens, i);
            odd.StoreUnsafe(ref odds, i);
        }
    }
}
