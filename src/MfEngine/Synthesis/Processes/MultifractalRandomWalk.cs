namespace HrvStream.MfEngine.Synthesis;

/// <summary>
/// The multifractal random walk: the sum of fractional Gaussian noise times exp(ω), where ω is Gaussian with covariance
/// λ² ln(length / (lag + 1)). It has c1 = H + λ²/2 and c2 = −λ². Where H is below (1 + λ²)/2 the noise's memory
/// no longer counts, and c1 = 1/2 + λ².
/// </summary>
public sealed class MultifractalRandomWalk : SignalProcess
{
    private readonly double hurst;
    private readonly double intermittency;

    /// <param name="hurst">The Hurst exponent H of the noise, from 0.5 to below 1.</param>
    /// <param name="intermittency">λ², from 0 to 0.5.</param>
    /// <exception cref="ArgumentException">A parameter is out of range.</exception>
    public MultifractalRandomWalk(double hurst, double intermittency)
        : base(ScalingExponents.LogNormal(Math.Max(hurst + (intermittency / 2), 0.5 + intermittency), -intermittency, 1))
    {
        Require.That(hurst is >= 0.5 and < 1, "The Hurst exponent of a multifractal random walk", "from 0.5 to below 1", hurst);
        Require.Intermittency(intermittency);
        this.hurst = hurst;
        this.intermittency = intermittency;
    }

    /// <summary>The covariance of ω, which ends at the integral scale.</summary>
    internal static double LogCovariance(double intermittency, double integralScale, double distance) =>
        intermittency * Math.Max(0, Math.Log(integralScale / (distance + 1)));

    private protected override IEnumerable<double[]> Draw(int length, Random random)
    {
        var noises = GaussianNoise.Embed(length, lag => FractionalBrownianMotion.Covariance(hurst, lag));
        var omegas = GaussianNoise.Embed(length, lag => LogCovariance(intermittency, length, lag));

        // Taking its variance from ω gives the increments unit variance.
        double variance = LogCovariance(intermittency, length, 0);
        return noises.Draws(random).Zip(omegas.Draws(random), (noise, omega) => Accumulate(length, i => noise[i] * Math.Exp(omega[i] - variance)));
    }
}
