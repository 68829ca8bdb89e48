using System.Numerics;
using System.Runtime.CompilerServices;

namespace HrvStream.MfEngine;

/// <summary>Least squares over scales. A scale that has no values, or no logarithm, has no weight.</summary>
internal static class Regression
{
    public const double Ln2 = 0.6931471805599453;

    /// <summary>The slope over j of each column, divided by ln 2. <paramref name="y"/> starts at the first scale's row.</summary>
    [MethodImpl(Lanes.Kernel)]
    public static Span<double> Slopes(Scratch scratch, in CumulantTable table, ScaleRange scales, Statistic counts, bool weighted, ref double y, int yStride)
    {
        var result = scratch.Take(0, table.Blocks + 1);
        ref var n = ref table.Row(scales.First, counts)[0];
        var most = new Vector<double>(weighted ? double.MaxValue : 1);
        for (int column = 0, rows = scales.Count, nStride = table.ScaleStride; column < result.Count; column += Vector<double>.Count)
        {
            Vector<double> x = default, sw = default, sx = default, sxx = default, sy = default, sxy = default;
            for (var row = 0; row < rows; row++, x += Vector<double>.One)
            {
                var value = Vector.LoadUnsafe(ref y, (nuint)((row * yStride) + column));
                var count = Vector.LoadUnsafe(ref n, (nuint)((row * nStride) + column));
                var usable = Lanes.Present(value) & Vector.GreaterThan<double>(count, Vector<double>.Zero);
                var weight = Vector.MinNative(count, most) & usable;
                value = (value & usable) * weight;
                sw += weight;
                sx += weight * x;
                sxx += weight * x * x;
                sy += value;
                sxy += value * x;
            }

            (((sw * sxy) - (sx * sy)) / (((sw * sxx) - (sx * sx)) * Ln2)).StoreUnsafe(ref result.Start, (nuint)column);
        }

        return result.Span;
    }

    /// <summary>The line through one value for each scale of a range, with the counts behind them.</summary>
    public static LineFit Line(ScaleRange scales, ReadOnlySpan<double> y, ReadOnlySpan<int> counts, bool weighted)
    {
        double total = 0, meanX = 0, meanY = 0, xx = 0, xy = 0, yy = 0;
        for (var i = 0; i < scales.Count; i++)
        {
            double weight = weighted ? counts[i] : 1, dx = scales.First + i - meanX, dy = y[i] - meanY;
            var share = weight / (total + weight);
            (meanX, meanY) = (meanX + (share * dx), meanY + (share * dy));
            (xx, xy, yy) = (xx + (total * share * dx * dx), xy + (total * share * dx * dy), yy + (total * share * dy * dy));
            total += weight;
        }

        var slope = xy / xx;
        var residual = Math.Max(0, yy - (slope * xy));
        return new LineFit(slope, meanY - (slope * meanX), yy > 0 ? 1 - (residual / yy) : 1, Math.Sqrt(residual / total));
    }
}
