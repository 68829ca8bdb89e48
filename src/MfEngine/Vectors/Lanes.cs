using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace HrvStream.MfEngine;

/// <summary>Operations on one vector, of any width, that kernels inline.</summary>
internal static class Lanes
{
    /// <summary>Kernels are compiled once, fully optimised: a short process would otherwise end before they tier up.</summary>
    public const MethodImplOptions Kernel = MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining;

    /// <summary>A multiple of every vector width, for code that lays out memory and should stay precompiled.</summary>
    public const int Widest = 8;

    /// <summary>Loads two vectors' worth of values, and parts those at even places from those at odd ones.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void LoadPairs(ref double source, nuint index, out Vector<double> even, out Vector<double> odd)
    {
        if (Avx.IsSupported && Vector<double>.Count == 4)
        {
            var left = Vector256.Create(Vector128.LoadUnsafe(ref source, index), Vector128.LoadUnsafe(ref source, index + 4));
            var right = Vector256.Create(Vector128.LoadUnsafe(ref source, index + 2), Vector128.LoadUnsafe(ref source, index + 6));
            even = Avx.UnpackLow(left, right).AsVector();
            odd = Avx.UnpackHigh(left, right).AsVector();
            return;
        }

        // Vector<T> has no shuffle, but narrowing gathers half of every value, which pairs up the halves of neighbours.
        var first = Vector.AsVectorUInt64(Vector.LoadUnsafe(ref source, index));
        var second = Vector.AsVectorUInt64(Vector.LoadUnsafe(ref source, index + (nuint)Vector<double>.Count));
        var low = Vector.AsVectorUInt64(Vector.Narrow(first, second));
        var high = Vector.AsVectorUInt64(Vector.Narrow(first >>> 32, second >>> 32));
        var lowHalf = new Vector<ulong>(uint.MaxValue);
        even = Vector.AsVectorDouble((low & lowHalf) | (high << 32));
        odd = Vector.AsVectorDouble((low >>> 32) | Vector.AndNot(high, lowHalf));
    }

    /// <summary>All bits set in the lanes that are not NaN.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Present(Vector<double> x) => Vector.Equals<double>(x, x);

    /// <summary>All bits set in the first lanes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Leading(int count) => Vector.LessThan<double>(Vector<double>.Indices, new Vector<double>(count));

    /// <summary>
    /// The natural logarithm, to about two units in the last place; NaN for zero, subnormal numbers and NaN.
    /// It takes a third of the time of <see cref="Vector.Log(Vector{double})"/>, and far less to compile.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Log(Vector<double> x)
    {
        // x = 2^k m, with m between 1/√2 and √2. Then ln m = 2 atanh s, an odd series in s = (m − 1) / (m + 1).
        const ulong RootHalf = 0x3FE6A09E667F3BCD;
        var bits = Vector.AsVectorUInt64(x) + new Vector<ulong>(0x3FF0000000000000 - RootHalf);
        var k = Vector.AsVectorDouble((bits >>> 52) | new Vector<ulong>(0x4330000000000000)) - new Vector<double>(4503599627370496.0 + 1023);
        var m = Vector.AsVectorDouble((bits & new Vector<ulong>(0x000FFFFFFFFFFFFF)) + new Vector<ulong>(RootHalf));
        var s = (m - Vector<double>.One) / (m + Vector<double>.One);
        var z = s * s;
        var z2 = z * z;
        var high = Vector.MultiplyAddEstimate(Line(z, 0.14617093237558038, 0.15331664799306283), z2, Line(z, 0.18182891005049778, 0.22222211106127096));
        var low = Vector.MultiplyAddEstimate(Line(z, 0.2857142862617306, 0.39999999999899016), z2, Line(z, 0.6666666666666669, 2));
        var log = Vector.MultiplyAddEstimate(k, new Vector<double>(0.6931471805599453), s * Vector.MultiplyAddEstimate(high, z2 * z2, low));
        return log | ~Vector.GreaterThan<double>(x, new Vector<double>(2.3e-308));
    }

    /// <summary>x^p for x of 0 or more.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Power(Vector<double> x, double p)
    {
        var log = Log(x);
        var usable = Present(log);
        return Vector.ConditionalSelect(usable, Exp((log & usable) * p), ~Present(x));
    }

    /// <summary>e^x, with what would be under 1e-304 as 0: the runtime leaves its vector path for anything smaller.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Exp(Vector<double> x)
    {
        var usable = Vector.GreaterThan<double>(x, new Vector<double>(-700));
        return Vector.Exp(x & usable) & usable;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Line(Vector<double> x, double slope, double intercept) =>
        Vector.MultiplyAddEstimate(x, new Vector<double>(slope), new Vector<double>(intercept));
}
