namespace HrvStream.Ingest;

/// <summary>Recognises a finely sampled signal, such as a pulse wave or a resampled series: each step is much like the one before.</summary>
internal static class SmoothShape
{
    private const int FewestSamples = 300, MaxSamples = 6000;

    // Successive steps of real intervals correlate by up to about 0.7, and those of slow paced breathing by somewhat more.
    private const double Smooth = 0.9;

    public static bool Fits(ReadOnlySpan<double> values)
    {
        double products = 0, squares = 0;
        for (var i = 2; i < Math.Min(values.Length, MaxSamples); i++)
        {
            var (before, step) = (values[i - 1] - values[i - 2], values[i] - values[i - 1]);
            products += before * step;
            squares += ((before * before) + (step * step)) / 2;
        }

        return values.Length >= FewestSamples && products > Smooth * squares;
    }
}
