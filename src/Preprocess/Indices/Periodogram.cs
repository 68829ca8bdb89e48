namespace HrvStream.Preprocess;

/// <summary>Band powers of one segment: linear trend removed, Hann window, Fourier transform.</summary>
internal static class Periodogram
{
    /// <summary>Samples in a segment: two minutes, about five periods of the slowest LF wave.</summary>
    public const int Length = 120 * BeatTime.SampleRate;

    private const int Padded = 2 * FourierTransform.Length;
    private const double BinsPerHertz = (double)Padded / BeatTime.SampleRate;
    private const double LowStart = 0.04 * BinsPerHertz, HighStart = 0.15 * BinsPerHertz, HighEnd = 0.4 * BinsPerHertz;

    // Parseval, for one side of the spectrum: the squares of a Hann window average 3/8.
    private const double Scale = 2 / (Padded * Length * 0.375);

    private static readonly double[] Hann = MakeHann();

    public static BandPower Measure(float[] segment)
    {
        const double Middle = (Length - 1) / 2.0;
        double sum = 0, moment = 0, time = -Middle;
        foreach (var sample in segment)
        {
            sum += sample;
            moment += time++ * sample;
        }

        var slope = moment * 12 / (Length * ((Length * Length) - 1.0));
        var trend = (sum / Length) - (slope * Middle);
        var hann = Hann;
        Span<double> even = stackalloc double[FourierTransform.Length], odd = stackalloc double[FourierTransform.Length];
        for (var i = 0; i < Length; i += 2, trend += 2 * slope)
        {
            var slot = FourierTransform.Slot(i / 2);
            even[slot] = (segment[i] - trend) * hann[i];
            odd[slot] = (segment[i + 1] - trend - slope) * hann[i + 1];
        }

        FourierTransform.Forward(even, odd);
        double low = 0, high = 0;
        for (var k = (int)LowStart; k < HighEnd + 0.5; k++)
        {
            var power = Scale * FourierTransform.RealPower(even, odd, k);
            low += power * Share(k, LowStart, HighStart);
            high += power * Share(k, HighStart, HighEnd);
        }

        return new BandPower(low, high);
    }

    /// <summary>How much of a bin's width lies in a band.</summary>
    private static double Share(int bin, double from, double to) =>
        double.MaxNative(0, double.MinNative(bin + 0.5, to) - double.MaxNative(bin - 0.5, from));

    private static double[] MakeHann()
    {
        var window = new double[Length];
        for (var i = 0; i < Length; i++)
        {
            window[i] = 0.5 - (0.5 * Math.Cos(2 * Math.PI * i / Length));
        }

        return window;
    }
}
