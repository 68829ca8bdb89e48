using System.Numerics;

namespace HrvStream.MfEngine.Synthesis;

/// <summary>The deterministic binomial wavelet cascade in two dimensions, with ζ(q) = 2 − log2 Σ w^q. It ignores the seed.</summary>
public sealed class BinomialCascadeField : FieldProcess
{
    private readonly double[] weights;
    private readonly double[] anisotropy;

    /// <param name="weights">Four factors, above 0 and at most 2: to the child at the top left, bottom left, top right and bottom right.</param>
    /// <param name="anisotropy">The factor of each of the three orientations, 1 unless given. They do not change the exponents.</param>
    /// <exception cref="ArgumentException">The factors are not as described.</exception>
    public BinomialCascadeField(IReadOnlyList<double> weights, IReadOnlyList<double>? anisotropy = null)
        : base(ScalingExponents.Binomial(Require.Weights(weights, 4)))
    {
        this.weights = [.. weights];
        this.anisotropy = [.. anisotropy ?? [1, 1, 1]];
        if (this.anisotropy.Length != 3 || !this.anisotropy.All(factor => Math.Abs(factor) <= 1e6) || this.anisotropy.All(factor => factor == 0))
        {
            throw new ArgumentException("The anisotropy must be three factors of at most a million, one for each orientation and not all 0.");
        }
    }

    /// <summary>The wavelet that builds the field. An analysis with the same one recovers the coefficients, away from the borders.</summary>
    public int VanishingMoments { get; init; } = 3;

    /// <summary>The L1-normalised coefficients of the field whose side is 2^<paramref name="scales"/>: finest scale first, three orientations each.</summary>
    /// <exception cref="ArgumentException">The number of scales is not from 1 to 12.</exception>
    public IReadOnlyList<double[][,]> Coefficients(int scales)
    {
        Require.Scales(scales, 2);
        var tree = new double[scales][][,];
        tree[^1] = [.. anisotropy.Select(factor => new[,] { { factor } })];
        for (int level = scales - 2; level >= 0; level--)
        {
            tree[level] = [.. tree[level + 1].Select(Children)];
        }

        return tree;
    }

    private protected override IEnumerable<double[,]> Draw(int side, Random random)
    {
        while (true)
        {
            yield return InverseTransform.Field(Coefficients(BitOperations.Log2((uint)side)), VanishingMoments);
        }
    }

    private double[,] Children(double[,] parents)
    {
        int side = 2 * parents.GetLength(0);
        var children = new double[side, side];
        for (int row = 0; row < side; row++)
        {
            for (int column = 0; column < side; column++)
            {
                children[row, column] = weights[(row % 2) + (2 * (column % 2))] * parents[row / 2, column / 2];
            }
        }

        return children;
    }
}
