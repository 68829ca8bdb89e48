namespace HrvStream.MfEngine.Synthesis;

/// <summary>
/// The multifractal random walk in two dimensions: isotropic fractional Gaussian noise times exp(ω), integrated once.
/// ω is log-correlated up to half the side. It has c1 = H + λ²/2 and c2 = −λ².
/// </summary>
public sealed class MultifractalRandomField : FieldProcess
{
    private readonly double hurst;
    private readonly double intermittency;

    /// <param name="hurst">The Hurst exponent H, above λ²/2 and below 1.</param>
    /// <param name="intermittency">λ², from 0 to 0.5.</param>
    /// <exception cref="ArgumentException">A parameter is out of range.</exception>
    public MultifractalRandomField(double hurst, double intermittency)
        : base(ScalingExponents.LogNormal(hurst + (intermittency / 2), -intermittency, 2))
    {
        Require.Intermittency(intermittency);
        Require.That(hurst > intermittency / 2 && hurst < 1, "The Hurst exponent of a field", "above half the intermittency and below 1", hurst);
        this.hurst = hurst;
        this.intermittency = intermittency;
    }

    private protected override IEnumerable<double[,]> Draw(int side, Random random)
    {
        var torus = new Torus(side, side);
        double[] covariance = torus.Tabulate((down, across) => MultifractalRandomWalk.LogCovariance(intermittency, side / 2, double.Hypot(down, across)));
        double variance = covariance[0];
        var omegas = GaussianNoise.WithCovariance(torus.Fft, covariance);
        var noises = new GaussianNoise(torus.Fft, torus.PowerLaw(-2 * hurst));
        double[] integral = torus.PowerLaw(-1);
        return noises.Draws(random).Zip(omegas.Draws(random), Modulate).Chunk(2).SelectMany(pair =>
        {
            torus.Filter(integral, pair[0], pair[1]);
            return pair;
        });

        double[,] Modulate(double[] noise, double[] omega)
        {
            var field = new double[side, side];
            Span<double> values = Torus.Flatten(field);
            for (int i = 0; i < values.Length; i++)
            {
                values[i] = noise[i] * Math.Exp(omega[i] - variance);
            }

            return field;
        }
    }
}
