using MathNet.Numerics.Distributions;

namespace HrvStream.MfEngine.Synthesis;

/// <summary>The random factor W between two scales, such that −log2 E[W^q] = c1 q + c2 q²/2.</summary>
internal sealed class LogNormalMultiplier
{
    private readonly double mean;
    private readonly double variance;

    public LogNormalMultiplier(double c1, double c2)
    {
        Require.That(c1 is >= -1 and <= 2, "c1", "from -1 to 2", c1);
        Require.That(c2 is >= -0.5 and <= 0, "c2", "from -0.5 to 0", c2);
        mean = -c1 * Math.Log(2);
        variance = Math.Abs(c2) * Math.Log(2);
    }

    /// <summary>The product of <paramref name="count"/> independent factors.</summary>
    public double Product(int count, Random random) => Math.Exp(Normal.Sample(random, count * mean, Math.Sqrt(count * variance)));
}
