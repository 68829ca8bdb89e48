using System.Numerics;

namespace HrvStream.MfEngine.Synthesis;

/// <summary>A signal defined by its wavelet coefficients, which grow from a single 1 at the coarsest scale.</summary>
public abstract class WaveletCascade : SignalProcess
{
    private protected WaveletCascade(ScalingExponents exponents)
        : base(exponents)
    {
    }

    /// <summary>The wavelet that builds the signal. An analysis with the same one recovers the coefficients, away from the ends.</summary>
    public int VanishingMoments { get; init; } = 3;

    /// <summary>The L1-normalised coefficients, finest scale first, of the signal of 2^<paramref name="scales"/> samples that this seed gives.</summary>
    /// <exception cref="ArgumentException">The number of scales is not from 1 to 24.</exception>
    public IReadOnlyList<double[]> Coefficients(int scales, int seed)
    {
        Require.Scales(scales, 1);
        return Grow(scales, Seeded.Generator(seed));
    }

    /// <summary>The coefficient at an index of the scale below <paramref name="parents"/>.</summary>
    private protected abstract double Child(double[] parents, int index, Random random);

    private protected sealed override IEnumerable<double[]> Draw(int length, Random random)
    {
        int scales = BitOperations.Log2(BitOperations.RoundUpToPowerOf2((uint)length));
        while (true)
        {
            yield return InverseTransform.Signal(Grow(scales, random), VanishingMoments)[..length];
        }
    }

    private double[][] Grow(int scales, Random random)
    {
        var tree = new double[scales][];
        tree[^1] = [1];
        for (int level = scales - 2; level >= 0; level--)
        {
            tree[level] = new double[2 * tree[level + 1].Length];
            for (int k = 0; k < tree[level].Length; k++)
            {
                tree[level][k] = Child(tree[level + 1], k, random);
            }
        }

        return tree;
    }
}
