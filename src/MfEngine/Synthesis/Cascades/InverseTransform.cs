namespace HrvStream.MfEngine.Synthesis;

/// <summary>
/// Builds the periodic signal or field that has given L1-normalised wavelet coefficients. The transform is orthonormal,
/// so each step is the transpose of the one that the analysis takes.
/// </summary>
internal static class InverseTransform
{
    /// <param name="scales">Finest first, halving down to one coefficient.</param>
    /// <param name="vanishingMoments">Chooses the wavelet.</param>
    public static double[] Signal(IReadOnlyList<double[]> scales, int vanishingMoments)
    {
        ReadOnlySpan<double> filter = Daubechies.LowPass(vanishingMoments);
        double[] coarse = [0];
        for (int j = scales.Count; j >= 1; j--)
        {
            var fine = new double[2 * coarse.Length];
            Step(filter, coarse, scales[j - 1], fine, 1);
            coarse = fine;
        }

        return coarse;
    }

    /// <param name="scales">Finest first, each with three orientations, halving down to one coefficient.</param>
    /// <param name="vanishingMoments">Chooses the wavelet.</param>
    public static double[,] Field(IReadOnlyList<double[][,]> scales, int vanishingMoments)
    {
        ReadOnlySpan<double> filter = Daubechies.LowPass(vanishingMoments);
        var coarse = new double[1, 1];
        for (int j = scales.Count; j >= 1; j--)
        {
            int side = coarse.GetLength(0);
            double[][,] details = scales[j - 1];
            double[] smooth = new double[2 * side * side], rough = new double[2 * side * side];
            Step(filter, Torus.Flatten(coarse), Torus.Flatten(details[0]), smooth, side);
            Step(filter, Torus.Flatten(details[1]), Torus.Flatten(details[2]), rough, side);
            coarse = new double[2 * side, 2 * side];
            for (int row = 0; row < 2 * side; row++)
            {
                Step(filter, smooth.AsSpan(row * side, side), rough.AsSpan(row * side, side), Torus.Flatten(coarse).Slice(row * 2 * side, 2 * side), 1);
            }
        }

        return coarse;
    }

    /// <summary>One step along an axis whose neighbours are <paramref name="stride"/> apart. The factor √2 keeps the L1 norm.</summary>
    private static void Step(ReadOnlySpan<double> filter, ReadOnlySpan<double> smooth, ReadOnlySpan<double> detail, Span<double> fine, int stride)
    {
        int wrap = (fine.Length / stride) - 1;
        for (int i = 0; i < smooth.Length; i++)
        {
            (int k, int across) = Math.DivRem(i, stride);
            for (int m = 0; m < filter.Length; m++)
            {
                double tap = Math.Sqrt(2) * filter[m];
                fine[((((2 * k) + m) & wrap) * stride) + across] += tap * smooth[i];
                fine[((((2 * k) + 1 - m) & wrap) * stride) + across] += (m % 2 == 0 ? tap : -tap) * detail[i];
            }
        }
    }
}
