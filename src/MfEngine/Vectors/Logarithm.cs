using System.Numerics;
using System.Runtime.CompilerServices;

namespace HrvStream.MfEngine;

/// <summary>
/// The natural logarithm, to a few units in the last place; NaN for zero, subnormal numbers and NaN. It is most of a window's cost,
/// and <see cref="Vector.Log(Vector{double})"/> spends time, and compile time, on cases that cannot occur here.
/// </summary>
internal static class Logarithm
{
    /// <summary>factor × ln x. A zero has no logarithm, and becomes missing.</summary>
    public static Series Log(this Scratch scratch, in Series x, double factor = 1)
    {
        var result = scratch.Take(x.First, x.Count);
        Log(ref x.Start, triples: false, factor, ref result.Start, result.Length);
        return result;
    }

    /// <summary>factor × ln(x[k − 1] + x[k] + x[k + 1]).</summary>
    public static Series LogOfTriples(this Scratch scratch, in Series x, double factor)
    {
        var result = scratch.Take(x.First + 1, Math.Max(0, x.Count - 2));
        Log(ref x.Start, triples: true, factor, ref result.Start, result.Length);
        return result;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Of(Vector<double> x)
    {
        Reduce(x, out var k, out var s);
        return Finish(k, s);
    }

    [MethodImpl(Lanes.Kernel)]
    private static void Log(ref double x, bool triples, double factor, ref double result, nuint count)
    {
        // The next vector's division starts before this vector's polynomial, which hides its latency.
        var scale = new Vector<double>(factor);
        Reduce(Load(ref x, 0, triples), out var k, out var s);
        for (nuint i = 0; i < count; i += Lanes.Width)
        {
            Reduce(Load(ref x, i + Lanes.Width, triples), out var nextK, out var nextS);
            (Finish(k, s) * scale).StoreUnsafe(ref result, i);
            (k, s) = (nextK, nextS);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Load(ref double x, nuint i, bool triples) =>
        triples ? Vector.LoadUnsafe(ref x, i) + Vector.LoadUnsafe(ref x, i + 1) + Vector.LoadUnsafe(ref x, i + 2) : Vector.LoadUnsafe(ref x, i);

    // x = 2^k m, with m between 1/√2 and √2, and s = (m − 1) / (m + 1).
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Reduce(Vector<double> x, out Vector<double> k, out Vector<double> s)
    {
        const ulong RootHalf = 0x3FE6A09E667F3BCD;
        var bits = Vector.AsVectorUInt64(x) + new Vector<ulong>(0x3FF0000000000000 - RootHalf);
        var m = Vector.AsVectorDouble((bits & new Vector<ulong>(0x000FFFFFFFFFFFFF)) + new Vector<ulong>(RootHalf));
        s = (m - Vector<double>.One) / (m + Vector<double>.One);
        k = Vector.AsVectorDouble((bits >>> 52) | new Vector<ulong>(0x4330000000000000)) - new Vector<double>(4503599627370496.0 + 1023);
        k |= ~Vector.GreaterThan<double>(x, new Vector<double>(2.3e-308));
    }

    // ln m = 2 atanh s, whose series is shortened here by Chebyshev economisation.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Finish(Vector<double> k, Vector<double> s)
    {
        var z = s * s;
        var z2 = z * z;
        var high = Vector.MultiplyAddEstimate(Line(z, 0.14617093237558038, 0.15331664799306283), z2, Line(z, 0.18182891005049778, 0.22222211106127096));
        var low = Vector.MultiplyAddEstimate(Line(z, 0.2857142862617306, 0.39999999999899016), z2, Line(z, 0.6666666666666669, 2));
        return Vector.MultiplyAddEstimate(s, Vector.MultiplyAddEstimate(high, z2 * z2, low), k * 0.6931471805599453);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Line(Vector<double> x, double slope, double intercept) =>
        Vector.MultiplyAddEstimate(x, new Vector<double>(slope), new Vector<double>(intercept));
}
