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

    public static nuint Width
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => (nuint)Vector<double>.Count;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void LoadFour(ref double source, nuint index, out Vector<double> x0, out Vector<double> x1, out Vector<double> x2, out Vector<double> x3)
    {
        ref var at = ref Unsafe.Add(ref source, index);
        (x0, x1, x2, x3) = (Vector.LoadUnsafe(ref at), Vector.LoadUnsafe(ref at, Width), Vector.LoadUnsafe(ref at, 2 * Width), Vector.LoadUnsafe(ref at, 3 * Width));
    }

    /// <summary>Parts the values at the even places of two vectors from those at the odd places.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Part(Vector<double> left, Vector<double> right, out Vector<double> even, out Vector<double> odd)
    {
        if (Avx.IsSupported && Vector<double>.Count == 4)
        {
            var lower = Avx.Permute2x128(left.AsVector256(), right.AsVector256(), 0x20);
            var upper = Avx.Permute2x128(left.AsVector256(), right.AsVector256(), 0x31);
            even = Avx.UnpackLow(lower, upper).AsVector();
            odd = Avx.UnpackHigh(lower, upper).AsVector();
            return;
        }

        // Vector<T> has no shuffle, but narrowing gathers half of every value, which pairs up the halves of neighbours.
        Vector<ulong> first = Vector.AsVectorUInt64(left), second = Vector.AsVectorUInt64(right);
        var low = Vector.AsVectorUInt64(Vector.Narrow(first, second));
        var high = Vector.AsVectorUInt64(Vector.Narrow(first >>> 32, second >>> 32));
        var lowHalf = new Vector<ulong>(uint.MaxValue);
        even = Vector.AsVectorDouble((low & lowHalf) | (high << 32));
        odd = Vector.AsVectorDouble((low >>> 32) | Vector.AndNot(high, lowHalf));
    }

    /// <summary>The sum of each pair of neighbours in two vectors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> AddPairs(Vector<double> left, Vector<double> right)
    {
        if (Avx2.IsSupported && Vector<double>.Count == 4)
        {
            var sums = Avx.UnpackLow(left.AsVector256(), right.AsVector256()) + Avx.UnpackHigh(left.AsVector256(), right.AsVector256());
            return Avx2.Permute4x64(sums, 0b11_01_10_00).AsVector();
        }

        Part(left, right, out var even, out var odd);
        return even + odd;
    }

    /// <summary>All bits set in the lanes that are not NaN.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Present(Vector<double> x) => Vector.Equals<double>(x, x);

    /// <summary>All bits set in the first lanes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Leading(nint count) => Vector.AsVectorDouble(Vector.LessThan(Vector<long>.Indices, new Vector<long>(count)));

    /// <summary>x^p for x of 0 or more.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Power(Vector<double> x, double p)
    {
        var log = Logarithm.Of(x);
        var usable = Present(log) & Vector.GreaterThan<double>(x, new Vector<double>(2.3e-308));
        return Vector.ConditionalSelect(usable, Exp((log & usable) * p), ~Present(x));
    }

    /// <summary>e^x, with what would be under 1e-304 as 0: the runtime leaves its vector path for anything smaller.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Exp(Vector<double> x)
    {
        var usable = Vector.GreaterThan<double>(x, new Vector<double>(-700));
        return Vector.Exp(x & usable) & usable;
    }
}
