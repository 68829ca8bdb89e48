namespace HrvStream.MfEngine.Synthesis;

/// <summary>A square, periodic field whose exponents are known. A seed gives the same samples on any machine, up to rounding.</summary>
public abstract class FieldProcess
{
    private protected FieldProcess(ScalingExponents exponents) => Exponents = exponents;

    /// <summary>The theoretical exponents.</summary>
    public ScalingExponents Exponents { get; }

    /// <summary>One realisation: the first of <see cref="Realizations"/>.</summary>
    /// <exception cref="ArgumentException">The side is not a power of two from 2 to 4096.</exception>
    public double[,] Generate(int side, int seed) => Realizations(side, seed).First();

    /// <summary>Endless independent realisations. They share their set-up, so they cost less than as many calls of <see cref="Generate"/>.</summary>
    /// <exception cref="ArgumentException">The side is not a power of two from 2 to 4096.</exception>
    public IEnumerable<double[,]> Realizations(int side, int seed)
    {
        Require.Side(side);
        return Seeded.Sequence(seed, random => Draw(side, random));
    }

    private protected abstract IEnumerable<double[,]> Draw(int side, Random random);
}
