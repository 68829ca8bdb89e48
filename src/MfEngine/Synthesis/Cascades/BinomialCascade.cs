namespace HrvStream.MfEngine.Synthesis;

/// <summary>The deterministic binomial wavelet cascade, with ζ(q) = 1 − log2(w0^q + w1^q). It ignores the seed.</summary>
public sealed class BinomialCascade : WaveletCascade
{
    private readonly double[] weights;

    /// <param name="weights">Two factors, above 0 and at most 2: from a coefficient to its left and its right child.</param>
    /// <exception cref="ArgumentException">The weights are not as described.</exception>
    public BinomialCascade(IReadOnlyList<double> weights)
        : base(ScalingExponents.Binomial(Require.Weights(weights, 2))) => this.weights = [.. weights];

    private protected override double Child(double[] parents, int index, Random random) => weights[index % 2] * parents[index / 2];
}
