using System.Numerics;
using System.Runtime.CompilerServices;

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
    [MethodImpl(Lanes.Kernel)]
    public void Step(Scratch scratch, in Series x, double gain, bool signed, out Series approximation, out Series detail)
    {
        scratch.Split(x, out var even, out var odd);
        var reach = (Taps / 2) - 1;
        approximation = scratch.Take(even.First, Math.Max(0, even.Count - reach));
        detail = scratch.Take(even.First + reach, approximation.Count);
        ref double evens = ref even.Start, odds = ref odd.Start, low = ref approximation.Start, high = ref detail.Start, taps = ref weights[0];
        var dropped = new Vector<double>(signed ? 0.0 : -0.0);
        var width = (nuint)Vector<double>.Count;
        for (nuint k = 0, n = (nuint)approximation.Count, last = (nuint)reach; k < n; k += 2 * width)
        {
            Vector<double> a0 = default, a1 = default, d0 = default, d1 = default, odd0, odd1;
            ref var weight = ref taps;
            var i = k;
            do
            {
                var even0 = Vector.LoadUnsafe(ref evens, i);
                var even1 = Vector.LoadUnsafe(ref evens, i + width);
                odd0 = Vector.LoadUnsafe(ref odds, i);
                odd1 = Vector.LoadUnsafe(ref odds, i + width);
                Accumulate(weight, even0, even1, ref a0, ref a1);
                Accumulate(Unsafe.Add(ref weight, 1), even0, even1, ref d0, ref d1);
                Accumulate(Unsafe.Add(ref weight, 2), odd0, odd1, ref a0, ref a1);
                Accumulate(Unsafe.Add(ref weight, 3), odd0, odd1, ref d0, ref d1);
                weight = ref Unsafe.Add(ref weight, 4);
            }
            while (i++ < k + last);

            a0.StoreUnsafe(ref low, k);
            a1.StoreUnsafe(ref low, k + width);
            (Vector.AndNot(Significant(d0, a0, odd0), dropped) * gain).StoreUnsafe(ref high, k);
            (Vector.AndNot(Significant(d1, a1, odd1), dropped) * gain).StoreUnsafe(ref high, k + width);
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
