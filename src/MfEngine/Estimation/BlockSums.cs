using System.Numerics;
using System.Runtime.CompilerServices;

namespace HrvStream.MfEngine;

/// <summary>Fills one scale of a <see cref="CumulantTable"/>. Sums are made afresh each time, so no rounding error builds up.</summary>
internal static class BlockSums
{
    /// <summary>The count of the coefficients and the logarithm of their mean power.</summary>
    [MethodImpl(Lanes.Kernel)]
    public static void SetPowers(this in CumulantTable table, int j, in Series powers, double logUnit, in TimeBlocks blocks, int width)
    {
        Span<double> counts = table.Row(j, Statistic.Coefficients), means = table.Row(j, Statistic.LogPower);
        Span<double> sums = table.Row(j, Statistic.C4);
        ref var source = ref powers.Start;
        double total = 0, before = 0;
        for (int b = 0, i = 0; b < blocks.Count; b++)
        {
            var end = blocks.End(b, j, width, powers);
            Vector<double> sum = default, count = default;
            for (; i + Vector<double>.Count < end; i += Vector<double>.Count)
            {
                var value = Vector.LoadUnsafe(ref source, (nuint)i);
                sum += value & Lanes.Present(value);
                count += Vector<double>.One & Lanes.Present(value);
            }

            var rest = Vector.LoadUnsafe(ref source, (nuint)i);
            var present = Lanes.Present(rest) & Lanes.Leading(end - i);
            means[b] = before;
            before += sums[b] = Vector.Sum(sum + (rest & present));
            total += counts[b] = Vector.Sum(count + (Vector<double>.One & present));
            i = end;
        }

        // What lies before a block plus what lies after it. Taking it from the total would cancel when one block holds nearly all.
        (means[blocks.Count], counts[blocks.Count]) = (before, 0);
        var after = 0.0;
        for (var b = blocks.Count - 1; b >= 0; b--)
        {
            means[b] += after;
            after += sums[b];
        }

        for (var b = 0; b <= blocks.Count; b += Vector<double>.Count)
        {
            var count = new Vector<double>(total) - Vector.LoadUnsafe(ref counts[b]);
            count.StoreUnsafe(ref counts[b]);
            (Logarithm.Of(Vector.LoadUnsafe(ref means[b]) / count) + new Vector<double>(logUnit)).StoreUnsafe(ref means[b]);
        }
    }

    /// <summary>The count and the cumulants of the logarithms of the leaders. Call it after <see cref="SetPowers"/>, which borrows a row.</summary>
    [MethodImpl(Lanes.Kernel)]
    public static void SetLeaders(this in CumulantTable table, int j, in Series logs, in TimeBlocks blocks, int width)
    {
        // Moments about one of the values do not cancel, as moments about zero would.
        var origin = 0.0;
        foreach (var value in logs.Span)
        {
            if (!double.IsNaN(value))
            {
                origin = value;
                break;
            }
        }

        Span<double> counts = table.Row(j, Statistic.Leaders), firsts = table.Row(j, Statistic.C1), seconds = table.Row(j, Statistic.C2);
        ref var source = ref logs.Start;
        Vector<double> centre = new(origin), s3 = default, s4 = default;
        double n = 0, m1 = 0, m2 = 0;
        for (int b = 0, i = 0; b < blocks.Count; b++)
        {
            var end = blocks.End(b, j, width, logs);
            Vector<double> s0 = default, s1 = default, s2 = default;
            for (; i + Vector<double>.Count < end; i += Vector<double>.Count)
            {
                var value = Vector.LoadUnsafe(ref source, (nuint)i) - centre;
                Accumulate(value, Lanes.Present(value), ref s0, ref s1, ref s2, ref s3, ref s4);
            }

            var rest = Vector.LoadUnsafe(ref source, (nuint)i) - centre;
            Accumulate(rest, Lanes.Present(rest) & Lanes.Leading(end - i), ref s0, ref s1, ref s2, ref s3, ref s4);
            n += counts[b] = Vector.Sum(s0);
            m1 += firsts[b] = Vector.Sum(s1);
            m2 += seconds[b] = Vector.Sum(s2);
            i = end;
        }

        counts[blocks.Count] = firsts[blocks.Count] = seconds[blocks.Count] = 0;
        for (var b = 0; b <= blocks.Count; b += Vector<double>.Count)
        {
            var count = new Vector<double>(n) - Vector.LoadUnsafe(ref counts[b]);
            var mean = (new Vector<double>(m1) - Vector.LoadUnsafe(ref firsts[b])) / count;
            count.StoreUnsafe(ref counts[b]);
            (mean + centre).StoreUnsafe(ref firsts[b]);
            (((new Vector<double>(m2) - Vector.LoadUnsafe(ref seconds[b])) / count) - (mean * mean)).StoreUnsafe(ref seconds[b]);
        }

        (m1, m2) = (m1 / n, m2 / n);
        double m3 = Vector.Sum(s3) / n, m4 = Vector.Sum(s4) / n, square = m1 * m1;
        table.Row(j, Statistic.C3)[blocks.Count] = m3 - (3 * m2 * m1) + (2 * square * m1);
        table.Row(j, Statistic.C4)[blocks.Count] = m4 - (4 * m3 * m1) - (3 * m2 * m2) + (12 * m2 * square) - (6 * square * square);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Accumulate(
        Vector<double> value, Vector<double> present, ref Vector<double> s0, ref Vector<double> s1, ref Vector<double> s2, ref Vector<double> s3, ref Vector<double> s4)
    {
        value &= present;
        var square = value * value;
        s0 += Vector<double>.One & present;
        s1 += value;
        s2 += square;
        s3 = Vector.MultiplyAddEstimate(square, value, s3);
        s4 = Vector.MultiplyAddEstimate(square, square, s4);
    }
}
