using System.Numerics;
using System.Runtime.CompilerServices;

namespace HrvStream.MfEngine;

/// <summary>Missing samples are NaN, which arithmetic carries to everything that depends on them.</summary>
internal static class Missing
{
    /// <summary>Turns infinities into NaN, in place, and returns the number of samples that are left.</summary>
    public static int Mark(Span<double> samples)
    {
        if (AllFinite(samples))
        {
            return samples.Length;
        }

        var present = 0;
        foreach (ref var sample in samples)
        {
            if (double.IsFinite(sample))
            {
                present++;
            }
            else
            {
                sample = double.NaN;
            }
        }

        return present;
    }

    // A sum is finite only if all its terms are.
    [MethodImpl(Lanes.Kernel)]
    private static bool AllFinite(Span<double> samples)
    {
        Vector<double> first = default, second = default;
        var i = 0;
        for (; i + (4 * Vector<double>.Count) <= samples.Length; i += 4 * Vector<double>.Count)
        {
            Lanes.LoadFour(ref samples[i], 0, out var x0, out var x1, out var x2, out var x3);
            first += x0 + x1;
            second += x2 + x3;
        }

        var sum = Vector.Sum(first + second);
        for (; i < samples.Length; i++)
        {
            sum += samples[i];
        }

        return double.IsFinite(sum);
    }
}
