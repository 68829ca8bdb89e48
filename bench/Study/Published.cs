namespace HrvStream.Study;

/// <summary>
/// The three tables of Leonarduzzi, Wendt, Abry, Jaffard and Melot, "Finite-resolution effects in p-leader multifractal analysis",
/// IEEE Transactions on Signal Processing, 2017. Rows are in the order of each subject's critical indices.
/// </summary>
internal static class Published
{
    /// <summary>Table I, for p = 0.5, 1, 2 and 5.</summary>
    public static Dictionary<string, double[][]> ScalingGain { get; } = new()
    {
        ["fbm"] = [[2.81, 1.72, 0.28, -0.03]],
        ["mrw"] = [[2.39, 1.76, 1.25, 1.51], [2.97, 2.15, 1.42, 1.56], [2.71, 1.82, 0.99, 0.61], [2.35, 1.29, 0.46, 0.05]],
        ["levy"] = [[3.66, 2.53, 2.40, 2.77], [3.09, 1.85, 0.80, 1.54], [3.01, 1.89, 1.00, -0.13], [2.71, 1.62, 1.30, 0.93]],
        ["mrw2d"] = [[3.31, 2.76, 2.39, 2.70], [2.74, 2.13, 1.6, 1.41], [3.05, 2.42, 1.88, 2.02], [2.93, 2.13, 1.25, 0.55]],
    };

    /// <summary>Table II, for p = 0.5, 2 and 5: the gain in rmse, then the best first scale without and with the correction.</summary>
    public static Dictionary<string, (double Gain, int Uncorrected, int Corrected)[][]> RmseGain { get; } = new()
    {
        ["fbm"] = [[(0.98, 9, 5), (-0.11, 2, 3), (0.00, 3, 3)]],
        ["mrw"] =
        [
            [(0.85, 9, 5), (0.60, 9, 5), (0.62, 8, 5)],
            [(0.81, 9, 6), (0.52, 9, 6), (0.50, 8, 5)],
            [(0.63, 9, 5), (0.30, 8, 6), (0.17, 8, 7)],
            [(0.17, 9, 4), (0.02, 5, 4), (0.00, 4, 4)],
        ],
        ["levy"] =
        [
            [(0.59, 9, 3), (0.81, 7, 1), (0.83, 5, 1)],
            [(0.30, 9, 3), (0.43, 7, 1), (0.46, 3, 1)],
            [(0.19, 9, 5), (0.13, 5, 2), (-0.17, 5, 1)],
            [(0.18, 9, 4), (0.00, 3, 2), (-0.51, 3, 1)],
        ],
        ["mrw2d"] =
        [
            [(0.84, 5, 1), (0.68, 4, 1), (0.51, 3, 1)],
            [(0.76, 5, 1), (0.59, 4, 1), (0.42, 3, 1)],
            [(0.74, 5, 1), (0.51, 4, 1), (0.22, 3, 1)],
            [(0.46, 5, 2), (0.15, 3, 2), (-0.17, 1, 1)],
        ],
    };

    /// <summary>Table III, of the MRW: c1, c2 and c3, each for p = 0.5, 2, 5, ∞ and for plain coefficients.</summary>
    public static double[][][] LogRmse { get; } =
    [
        [[-1.76, -1.61, -1.48, -0.513, -1.77], [-1.8, -1.66, -1.52, -0.593, -1.79], [-1.78, -1.65, -1.51, -0.807, -1.68], [-1.79, -1.78, -1.76, -1.75, -1.69]],
        [[-2.16, -2.13, -2.04, -1.92, -1.37], [-2.16, -2.17, -2.07, -1.89, -1.35], [-2.16, -2.1, -2, -1.9, -1.33], [-2.05, -1.9, -1.84, -1.85, -1.38]],
        [[-2.1, -2.09, -2.02, -1.83, -0.727], [-2.05, -1.96, -1.85, -1.74, -0.685], [-2.07, -2, -1.88, -1.78, -0.688], [-1.88, -1.7, -1.65, -1.63, -0.625]],
    ];
}
