using System.Numerics;
using System.Numerics.Tensors;
using MathNet.Numerics.Distributions;

namespace HrvStream.MfEngine.Synthesis;

/// <summary>Stationary Gaussian noise on a periodic grid, drawn from the eigenvalues of its circulant covariance.</summary>
internal sealed class GaussianNoise
{
    private readonly Fft fft;
    private readonly double[] amplitudes;
    private readonly double[] real;
    private readonly double[] imaginary;

    /// <param name="fft">The transform of the grid.</param>
    /// <param name="spectrum">The power at each frequency. It is kept, and overwritten.</param>
    public GaussianNoise(Fft fft, double[] spectrum)
    {
        this.fft = fft;
        amplitudes = spectrum;
        for (int k = 0; k < spectrum.Length; k++)
        {
            amplitudes[k] = Math.Sqrt(Math.Max(spectrum[k], 0) / fft.Length);
        }

        real = new double[fft.Length];
        imaginary = new double[fft.Length];
    }

    /// <summary>Noise with the given covariance at each offset of the grid. The array is kept, and overwritten.</summary>
    public static GaussianNoise WithCovariance(Fft fft, double[] covariance)
    {
        fft.Forward(covariance, new double[fft.Length]);
        return new GaussianNoise(fft, covariance);
    }

    /// <summary>
    /// Circulant embedding: the first <paramref name="length"/> values have exactly the given covariance, provided that
    /// no eigenvalue is negative. That holds for fractional Gaussian noise and for any convex, decreasing covariance.
    /// </summary>
    public static GaussianNoise Embed(int length, Func<int, double> covariance)
    {
        int half = (int)BitOperations.RoundUpToPowerOf2((uint)length);
        var circle = new double[2 * half];
        for (int lag = 0; lag <= half; lag++)
        {
            circle[lag] = circle[(circle.Length - lag) % circle.Length] = covariance(lag);
        }

        return WithCovariance(new Fft(circle.Length), circle);
    }

    /// <summary>Endless independent draws, two for each transform. A draw is overwritten by later ones.</summary>
    public IEnumerable<double[]> Draws(Random random)
    {
        while (true)
        {
            Normal.Samples(random, real, 0, 1);
            Normal.Samples(random, imaginary, 0, 1);
            TensorPrimitives.Multiply(real, amplitudes, real);
            TensorPrimitives.Multiply(imaginary, amplitudes, imaginary);
            fft.Forward(real, imaginary);
            yield return real;
            yield return imaginary;
        }
    }
}
