using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace HrvStream.MfEngine;

/// <summary>One step of the L1-normalised Daubechies transform, without padding, on the absolute grid.</summary>
internal sealed class FilterBank
{
    // A detail this small beside the values it came from, 128 units in their last place, is rounding error. It becomes an exact
    // zero: a small p would blow it up (1e-13^0.25 is 6e-4), and results would change when a constant is added to the signal.
    private const double Rounding = 1.0 / (1L << 46);

    private static readonly FilterBank?[] Shared = new FilterBank?[Limits.MaxVanishingMoments + 1];

    // Low-pass and high-pass weight of each value under the filter, in turn.
    private readonly double[] weights;

    private FilterBank(int vanishingMoments)
    {
        var h = Daubechies.LowPass(vanishingMoments);
        Taps = h.Length;
        weights = new double[2 * Taps];
        for (var i = 0; i < Taps; i++)
        {
            weights[2 * i] = h[i] / Math.Sqrt(2);
            weights[(2 * i) + 1] = (i % 2 == 0 ? -1 : 1) * h[Taps - 1 - i] / Math.Sqrt(2);
        }
    }

    public int Taps { get; }

    public static FilterBank Of(int vanishingMoments) => Shared[vanishingMoments] ??= new FilterBank(vanishingMoments);

    /// <summary>The number of samples that one coefficient of scale j depends on.</summary>
    public long Support(int j) => (((1L << j) - 1) * (Taps - 1)) + 1;

    /// <summary>The first coefficient of scale j that depends on no sample before start.</summary>
    public long FirstWithin(int j, long start) => -(-start >> j) + (Taps / 2) - 1;

    /// <summary>One past the last coefficient of scale j that depends on no sample at or after end.</summary>
    public long EndWithin(int j, long end) => ((end - Support(j)) >> j) + (Taps / 2);

    /// <summary>The approximation and the detail of the next scale, wherever the filter lies wholly within x.</summary>
    public void Step(Scratch scratch, in Series x, out Series approximation, out Series detail)
    {
        Prepare(scratch, x, out var even, out var odd, out approximation, out detail);
        Filter(ref even.Start, ref odd.Start, ref approximation.Start, ref detail.Start, ref Unsafe.NullRef<double>(), detail.Length, 1, 0.0);
    }

    /// <summary>
    /// The same step, giving the magnitudes of the detail times a gain. Their square roots, if wanted, are nearly free here:
    /// the divider works while the filter multiplies.
    /// </summary>
    public void Step(Scratch scratch, in Series x, double gain, bool withRoots, out Series approximation, out Series magnitudes, out Series roots)
    {
        Prepare(scratch, x, out var even, out var odd, out approximation, out magnitudes);
        roots = withRoots ? scratch.Take(magnitudes.First, magnitudes.Count) : default;
        ref var root = ref withRoots ? ref roots.Start : ref Unsafe.NullRef<double>();
        Filter(ref even.Start, ref odd.Start, ref approximation.Start, ref magnitudes.Start, ref root, magnitudes.Length, gain, -0.0);
    }

    private void Prepare(Scratch scratch, in Series x, out Series even, out Series odd, out Series approximation, out Series detail)
    {
        scratch.Split(x, out even, out odd);
        var reach = (Taps / 2) - 1;
        approximation = scratch.Take(even.First, Math.Max(0, even.Count - reach));
        detail = scratch.Take(even.First + reach, approximation.Count);
    }

    [MethodImpl(Lanes.Kernel)]
    private void Filter(ref double evens, ref double odds, ref double low, ref double high, ref double roots, nuint count, double gain, double droppedBits)
    {
        ref var taps = ref MemoryMarshal.GetArrayDataReference(weights);
        Vector<double> scale = new(gain), kept = ~new Vector<double>(droppedBits);
        for (nuint k = 0, pairs = (nuint)(Taps / 2); k < count; k += 2 * Lanes.Width)
        {
            Vector<double> a0 = default, a1 = default, d0 = default, d1 = default, odd0, odd1;
            ref var weight = ref taps;
            nuint i = k, end = k + pairs;
            do
            {
                var even0 = Vector.LoadUnsafe(ref evens, i);
                var even1 = Vector.LoadUnsafe(ref evens, i + Lanes.Width);
                odd0 = Vector.LoadUnsafe(ref odds, i);
                odd1 = Vector.LoadUnsafe(ref odds, i + Lanes.Width);
                Accumulate(weight, even0, even1, ref a0, ref a1);
                Accumulate(Unsafe.Add(ref weight, 1), even0, even1, ref d0, ref d1);
                Accumulate(Unsafe.Add(ref weight, 2), odd0, odd1, ref a0, ref a1);
                Accumulate(Unsafe.Add(ref weight, 3), odd0, odd1, ref d0, ref d1);
                weight = ref Unsafe.Add(ref weight, 4);
            }
            while (++i < end);

            d0 = (Significant(d0, a0, odd0) & kept) * scale;
            d1 = (Significant(d1, a1, odd1) & kept) * scale;
            a0.StoreUnsafe(ref low, k);
            a1.StoreUnsafe(ref low, k + Lanes.Width);
            d0.StoreUnsafe(ref high, k);
            d1.StoreUnsafe(ref high, k + Lanes.Width);
            if (!Unsafe.IsNullRef(ref roots))
            {
                Vector.SquareRoot(d0).StoreUnsafe(ref roots, k);
                Vector.SquareRoot(d1).StoreUnsafe(ref roots, k + Lanes.Width);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Accumulate(double weight, Vector<double> x0, Vector<double> x1, ref Vector<double> sum0, ref Vector<double> sum1)
    {
        var factor = new Vector<double>(weight);
        sum0 = Vector.MultiplyAddEstimate(x0, factor, sum0);
        sum1 = Vector.MultiplyAddEstimate(x1, factor, sum1);
    }

    // Two witnesses of the signal's size, since either can be zero where a ramp crosses the axis.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Significant(Vector<double> detail, Vector<double> mean, Vector<double> last) =>
        Vector.AndNot(detail, Vector.LessThan<double>(Vector.Abs(detail), (Vector.Abs(mean) + Vector.Abs(last)) * Rounding));
}
