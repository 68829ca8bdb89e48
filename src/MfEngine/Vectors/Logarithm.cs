using System.Numerics;
using System.Runtime.CompilerServices;

namespace HrvStream.MfEngine;

/// <summary>
/// The natural logarithm, to a few units in the last place; NaN for zero, infinity and NaN. It is the largest part of a window's cost,
/// and <see cref="Vector.Log(Vector{double})"/> spends time, and compile time, on subnormal and negative numbers.
/// With 2^k the power of two nearest to x, and s = (x − 2^k) / (x + 2^k), ln x = k ln 2 + 2 atanh s.
/// </summary>
internal static class Logarithm
{
    // Divisions run this many values ahead of the series, through a queue. As one chain the steps are too long for a processor to overlap.
    private const int Lead = 16;
    private const int Queue = 2 * Lead;

    /// <summary>factor × ln x. A zero has no logarithm, and becomes missing.</summary>
    public static Series Log(this Scratch scratch, in Series x, double factor = 1) => Log(scratch, x, 0, factor);

    /// <summary>factor × ln(x[k − 1] + x[k] + x[k + 1]).</summary>
    public static Series LogOfTriples(this Scratch scratch, in Series x, double factor) => Log(scratch, x, 1, factor);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Of(Vector<double> x)
    {
        Reduce(x, out var k, out var s);
        return new Polynomial(1).Evaluate(k, s);
    }

    private static Series Log(Scratch scratch, in Series x, int reach, double factor)
    {
        var result = scratch.Take(x.First + reach, Math.Max(0, x.Count - (2 * reach)));
        Log(ref x.Start, triples: reach > 0, factor, ref scratch.Take(0, 2 * Queue).Start, ref result.Start, result.Length);
        return result;
    }

    [MethodImpl(Lanes.Kernel)]
    private static void Log(ref double x, bool triples, double factor, ref double queue, ref double result, nuint count)
    {
        var polynomial = new Polynomial(factor);
        for (nuint i = 0; i < count + Lead; i += Lanes.Width)
        {
            var value = Vector.LoadUnsafe(ref x, i);
            if (triples)
            {
                value += Vector.LoadUnsafe(ref x, i + 1) + Vector.LoadUnsafe(ref x, i + 2);
            }

            Reduce(value, out var k, out var s);
            var place = i % Queue;
            k.StoreUnsafe(ref queue, place);
            s.StoreUnsafe(ref queue, place + Queue);
            if (i >= Lead)
            {
                place ^= Lead;
                polynomial.Evaluate(Vector.LoadUnsafe(ref queue, place), Vector.LoadUnsafe(ref queue, place + Queue)).StoreUnsafe(ref result, i - Lead);
            }
        }
    }

    // For x = 0 both terms of s are 0, so it is NaN without a test.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Reduce(Vector<double> x, out Vector<double> k, out Vector<double> s)
    {
        const ulong RootTwo = 0x3FF6A09E667F3BCD, Two = 0x4000000000000000, Exponent = 0x7FF0000000000000, TwoTo52 = 0x4330000000000000;
        var power = (Vector.AsVectorUInt64(x) + new Vector<ulong>(Two - RootTwo)) & new Vector<ulong>(Exponent);
        s = (x - Vector.AsVectorDouble(power)) / (x + Vector.AsVectorDouble(power));
        k = Vector.AsVectorDouble((power >>> 52) | new Vector<ulong>(TwoTo52)) - new Vector<double>((1L << 52) + 1023);
    }

    // The series of atanh, shortened by Chebyshev economisation, with a factor multiplied in.
    [method: MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly struct Polynomial(double factor)
    {
        private readonly Vector<double> ln2 = new(0.6931471805599453 * factor), c0 = new(2 * factor);
        private readonly Vector<double> c1 = new(0.6666666666666204 * factor), c2 = new(0.4000000001125826 * factor), c3 = new(0.2857142412423635 * factor);
        private readonly Vector<double> c4 = new(0.22222863621641165 * factor), c5 = new(0.1814014167513534 * factor), c6 = new(0.16622525949807532 * factor);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Vector<double> Evaluate(Vector<double> k, Vector<double> s)
        {
            var z = s * s;
            var sum = Vector.MultiplyAddEstimate(Vector.MultiplyAddEstimate(Vector.MultiplyAddEstimate(c6, z, c5), z, c4), z, c3);
            sum = Vector.MultiplyAddEstimate(Vector.MultiplyAddEstimate(Vector.MultiplyAddEstimate(sum, z, c2), z, c1), z, c0);
            return Vector.MultiplyAddEstimate(s, sum, k * ln2);
        }
    }
}
