namespace HrvStream.MfEngine.Synthesis;

/// <summary>A process in one dimension whose exponents are known. A seed gives the same samples on any machine, up to rounding.</summary>
public abstract class SignalProcess
{
    private protected SignalProcess(ScalingExponents exponents) => Exponents = exponents;

    /// <summary>The theoretical exponents.</summary>
    public ScalingExponents Exponents { get; }

    /// <summary>One realisation: the first of <see cref="Realizations"/>.</summary>
    /// <exception cref="ArgumentException">The length is not from 2 to 2^24.</exception>
    public double[] Generate(int length, int seed) => Realizations(length, seed).First();

    /// <summary>Endless independent realisations. They share their set-up, so they cost less than as many calls of <see cref="Generate"/>.</summary>
    /// <exception cref="ArgumentException">The length is not from 2 to 2^24.</exception>
    public IEnumerable<double[]> Realizations(int length, int seed)
    {
        Require.Length(length);
        return Seeded.Sequence(seed, random => Draw(length, random));
    }

    private protected abstract IEnumerable<double[]> Draw(int length, Random random);

    private protected static double[] Accumulate(int length, Func<int, double> increment)
    {
        var walk = new double[length];
        double sum = 0;
        for (int i = 0; i < length; i++)
        {
            walk[i] = sum += increment(i);
        }

        return walk;
    }
}
