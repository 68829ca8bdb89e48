using MathNet.Numerics.Distributions;

namespace HrvStream.MfEngine.Synthesis;

/// <summary>
/// The multifractal random walk in two dimensions: white noise times exp(ω), fractionally integrated.
/// ω is log-correlated up to half the side. As in one dimension, c1 = H + λ²/2 and c2 = −λ².
/// </summary>
public sealed class MultifractalRandomField : FieldProcess
{
    private readonly double intermittency;

    /// <param name="hurst">The Hurst exponent H, above λ²/2 and below 1.</param>
    /// <param name="intermittency">λ², from 0 to 0.5.</param>
    /// <exception cref="ArgumentException">A parameter is out of range.</exception>
    public MultifractalRandomField(double hurst, double intermittency)
        : base(ScalingExponents.LogNormal(hurst + (intermittency / 2), -intermittency, 2))
    {
        Require.Intermittency(intermittency);
        Require.That(hurst > intermittency / 2 && hurst < 1, "The Hurst exponent of a field", "above half the intermittency and below 1", hurst);
        this.intermittency = intermittency;
    }

    private protected override IEnumerable<double[,]> Draw(int side, Random random)
    {
        var torus = new Torus(side, side);
        double[] covariance = torus.Tabulate((down, across) => MultifractalRandomWalk.LogCovariance(intermittency, side / 2, double.Hypot(down, across)));
        double variance = covariance[0];
        var omegas = GaussianNoise.WithCovariance(torus.Fft, covariance);

        // The modulated noise has c1 = λ² − 1, and the integral makes up the rest.
        double[] integral = torus.PowerLaw(intermittency - 1 - Exponents.C1);
        return omegas.Draws(random).Select(Modulate).Chunk(2).SelectMany(pair =>
        {
            torus.Filter(integral, pair[0], pair[1]);
            return pair;
        });

        double[,] Modulate(double[] omega)
        {
            var field = new double[side, side];
            Span<double> values = Torus.Flatten(field);
            for (int i = 0; i < values.Length; i++)
            {
                values[i] = Normal.Sample(random, 0, 1) * Math.Exp(omega[i] - variance);
            }

            return field;
        }
    }
}
