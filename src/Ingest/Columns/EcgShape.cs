namespace HrvStream.Ingest;

/// <summary>
/// Recognises an ECG in converter units, whose samples lie around 512 or 1024 and so have the size of intervals.
/// Its peaks are narrow, several samples wide and evenly spaced. An odd beat among intervals is one value wide.
/// </summary>
internal static class EcgShape
{
    private const int MaxSamples = 6000;
    private const int FewestPeaks = 5;

    // An ECG has at least 100 samples a second.
    private const int ShortestPeriod = 30;

    public static bool Fits(ReadOnlySpan<double> values)
    {
        values = values[..Math.Min(values.Length, MaxSamples)];
        if (values.Length < FewestPeaks * ShortestPeriod)
        {
            return false;
        }

        // Each stretch holds at least one beat at any usual sampling rate; the median ignores a lone spike.
        var stretches = Math.Clamp(values.Length / 1000, 3, 6);
        var (highs, lows, levels) = (new double[stretches], new double[stretches], new double[stretches]);
        for (var i = 0; i < stretches; i++)
        {
            var stretch = values.Slice(i * (values.Length / stretches), values.Length / stretches);
            (highs[i], lows[i]) = (double.NegativeInfinity, double.PositiveInfinity);
            foreach (var value in stretch)
            {
                (highs[i], lows[i]) = (value > highs[i] ? value : highs[i], value < lows[i] ? value : lows[i]);
                levels[i] += value / stretch.Length;
            }
        }

        var level = HeartBands.Median(levels);
        var (up, down) = (HeartBands.Median(highs) - level, level - HeartBands.Median(lows));
        return HasRegularPeaks(values, level, up >= down ? up : -down);
    }

    private static bool HasRegularPeaks(ReadOnlySpan<double> values, double level, double height)
    {
        var periods = new double[values.Length];
        int count = 0, last = -1, high = 0, calm = 0;
        for (var i = 1; i < values.Length - 2; i++)
        {
            var (before, now) = ((values[i - 1] - level) / height, (values[i] - level) / height);
            high += now > 0.6 ? 1 : 0;
            var (next, after) = ((values[i + 1] - level) / height, (values[i + 2] - level) / height);
            calm += Math.Abs(now - before) < 0.06 ? 1 : 0;
            var isWide = (next > 0.2 && (before > 0.2 || after > 0.2)) || (before > 0.2 && i > 1 && (values[i - 2] - level) / height > 0.2);
            if (now > 0.6 && before <= 0.6 && isWide && Math.Abs(next - now) > 0)
            {
                periods[count] = i - last;
                count += last >= 0 ? 1 : 0;
                last = i;
            }
        }

        var spacing = periods.AsSpan(0, count);
        var period = HeartBands.Median(spacing);
        return count >= FewestPeaks - 1 && period >= ShortestPeriod && high < 0.08 * values.Length && calm > 0.6 * values.Length
            && count * period > 0.6 * values.Length && HeartBands.Share(spacing, 0.8 * period, 1.2 * period) >= 0.7;
    }
}
