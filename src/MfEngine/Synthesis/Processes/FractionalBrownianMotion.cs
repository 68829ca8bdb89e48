namespace HrvStream.MfEngine.Synthesis;

/// <summary>Fractional Brownian motion with increments of unit variance, exact by circulant embedding. It is monofractal: c1 = H and c2 = 0.</summary>
public sealed class FractionalBrownianMotion : SignalProcess
{
    private readonly double hurst;

    /// <param name="hurst">The Hurst exponent H, above 0 and below 1.</param>
    /// <exception cref="ArgumentException">The exponent is out of range.</exception>
    public FractionalBrownianMotion(double hurst)
        : base(new ScalingExponents(q => q * hurst, hurst))
    {
        Require.That(hurst is > 0 and < 1, "The Hurst exponent", "above 0 and below 1", hurst);
        this.hurst = hurst;
    }

    /// <summary>The covariance of the increments.</summary>
    internal static double Covariance(double hurst, int lag)
    {
        double a = 2 * hurst;
        if (lag < 128)
        {
            return (Math.Pow(lag + 1, a) - (2 * Math.Pow(lag, a)) + Math.Pow(Math.Abs(lag - 1), a)) / 2;
        }

        // At long lags the second difference cancels most of its digits; its series does not.
        double x = 1.0 / lag / lag;
        return a * (a - 1) / 2 * Math.Pow(lag, a - 2) * (1 + ((a - 2) * (a - 3) / 12 * x * (1 + ((a - 4) * (a - 5) / 30 * x))));
    }

    private protected override IEnumerable<double[]> Draw(int length, Random random) =>
        GaussianNoise.Embed(length, lag => Covariance(hurst, lag)).Draws(random).Select(noise => Accumulate(length, i => noise[i]));
}
