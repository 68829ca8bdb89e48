using MathNet.Numerics.Distributions;

namespace HrvStream.MfEngine.Synthesis;

/// <summary>Symmetric α-stable Lévy motion with increments of unit scale. ζ(q) is q/α up to q = α, and 1 beyond, where the jumps rule.</summary>
public sealed class LevyMotion : SignalProcess
{
    private readonly double alpha;

    /// <param name="alpha">The stability index α, from 0.6 to 2. With a smaller one, doubles lose the small steps beside the largest jumps.</param>
    /// <exception cref="ArgumentException">The index is out of range.</exception>
    public LevyMotion(double alpha)
        : base(new ScalingExponents(q => alpha < 2 ? Math.Min(q / alpha, 1) : q / 2, 1 / alpha))
    {
        Require.That(alpha is >= 0.6 and <= 2, "The stability index alpha", "from 0.6 to 2", alpha);
        this.alpha = alpha;
    }

    private protected override IEnumerable<double[]> Draw(int length, Random random)
    {
        while (true)
        {
            yield return Accumulate(length, _ => Stable.Sample(random, alpha, 0, 1, 0));
        }
    }
}
