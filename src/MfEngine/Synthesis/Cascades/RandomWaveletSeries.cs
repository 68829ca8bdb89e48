using System.Numerics;

namespace HrvStream.MfEngine.Synthesis;

/// <summary>
/// A multiplicative random wavelet series: the coefficients have the law of a <see cref="RandomWaveletCascade"/>'s, but are independent.
/// The exponents are those of the coefficients. A p-leader averages many of them, so p-leaders share only ζ(q) for q from p up, not c1 and c2.
/// </summary>
/// <param name="c1">The first log-cumulant, from −1 to 2.</param>
/// <param name="c2">The second, from −0.5 to 0.</param>
public sealed class RandomWaveletSeries(double c1, double c2) : WaveletCascade(ScalingExponents.LogNormal(c1, c2, 1))
{
    private readonly LogNormalMultiplier multiplier = new(c1, c2);

    private protected override double Child(double[] parents, int index, Random random) =>
        multiplier.Product(BitOperations.Log2((uint)parents.Length) + 1, random);
}
