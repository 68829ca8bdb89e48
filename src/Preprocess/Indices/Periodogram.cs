using System.Numerics;

namespace HrvStream.Preprocess;

/// <summary>
/// Band powers of one segment: linear trend removed, Hann window, Fourier transform.
/// The transform is written here because MathNet's allocates on each call and is slow to start.
/// </summary>
internal static class Periodogram
{
    /// <summary>Samples in a segment: two minutes, about five periods of the slowest LF wave.</summary>
    public const int Length = 120 * BeatTime.SampleRate;

    private const int Padded = 512;
    private const int Half = Padded / 2;
    private const double BinsPerHertz = (double)Padded / BeatTime.SampleRate;
    private const double LowStart = 0.04 * BinsPerHertz, HighStart = 0.15 * BinsPerHertz, HighEnd = 0.4 * BinsPerHertz;

    // Parseval, for one side of the spectrum: the squares of a Hann window average 3/8.
    private const double Scale = 2 / (Padded * Length * 0.375);

    private static readonly double[] Hann = new double[Length];
    private static readonly Complex[] Roots = new Complex[Half];
    private static readonly byte[] Reversed = new byte[Half];

    static Periodogram()
    {
        for (var i = 0; i < Length; i++)
        {
            Hann[i] = 0.5 - (0.5 * Math.Cos(2 * Math.PI * i / Length));
        }

        for (var i = 0; i < Half; i++)
        {
            Roots[i] = Complex.FromPolarCoordinates(1, -2 * Math.PI * i / Padded);
            Reversed[i] = (byte)((Reversed[i >> 1] >> 1) | ((i & 1) * (Half / 2)));
        }
    }

    public static BandPower Measure(ReadOnlySpan<float> segment)
    {
        const double Middle = (Length - 1) / 2.0;
        double sum = 0, moment = 0, time = -Middle;
        foreach (var sample in segment)
        {
            sum += sample;
            moment += time++ * sample;
        }

        var slope = moment * 12 / (Length * ((Length * Length) - 1.0));
        var start = (sum / Length) - (slope * Middle);

        // Even and odd samples go in as the real and imaginary parts of a transform of half the length.
        Span<Complex> z = stackalloc Complex[Half];
        for (var i = 0; i < Length; i += 2)
        {
            var trend = start + (slope * i);
            z[Reversed[i / 2]] = new Complex((segment[i] - trend) * Hann[i], (segment[i + 1] - trend - slope) * Hann[i + 1]);
        }

        Transform(z);
        double low = 0, high = 0;
        for (var k = (int)LowStart; k < HighEnd + 0.5; k++)
        {
            var mirror = Complex.Conjugate(z[Half - k]);
            var bin = z[k] + mirror - (Complex.ImaginaryOne * Roots[k] * (z[k] - mirror));
            var power = Scale / 4 * ((bin.Real * bin.Real) + (bin.Imaginary * bin.Imaginary));
            low += power * Share(k, LowStart, HighStart);
            high += power * Share(k, HighStart, HighEnd);
        }

        return new BandPower(low, high);
    }

    /// <summary>How much of a bin's width lies in a band.</summary>
    private static double Share(int bin, double from, double to) =>
        double.MaxNative(0, double.MinNative(bin + 0.5, to) - double.MaxNative(bin - 0.5, from));

    /// <summary>A radix-2 transform of input in bit-reversed order.</summary>
    private static void Transform(Span<Complex> z)
    {
        for (var width = 1; width < Half; width *= 2)
        {
            var stride = Half / width;
            for (var k = 0; k < width; k++)
            {
                var root = Roots[k * stride];
                for (var i = k; i < z.Length; i += 2 * width)
                {
                    var (even, odd) = (z[i], z[i + width] * root);
                    z[i] = even + odd;
                    z[i + width] = even - odd;
                }
            }
        }
    }
}
