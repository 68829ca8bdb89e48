namespace HrvStream.MfEngine.Synthesis;

/// <summary>A random wavelet cascade: each coefficient is its parent times an independent log-normal factor.</summary>
/// <param name="c1">The first log-cumulant, from −1 to 2.</param>
/// <param name="c2">The second, from −0.5 to 0.</param>
public sealed class RandomWaveletCascade(double c1, double c2) : WaveletCascade(ScalingExponents.LogNormal(c1, c2, 1))
{
    private readonly LogNormalMultiplier multiplier = new(c1, c2);

    private protected override double Child(double[] parents, int index, Random random) => parents[index / 2] * multiplier.Product(1, random);
}
