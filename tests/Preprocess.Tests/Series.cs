namespace HrvStream.Preprocess.Tests;

/// <summary>Seeded series of intervals, in ms.</summary>
internal static class Series
{
    public static LabelledBeat[] Normal(IEnumerable<double> intervals, long start = 0) =>
        [.. Stages.Beats(intervals, start).Select(beat => new LabelledBeat(beat.Time, beat.Rr, BeatLabel.Normal))];

    public static BeatLabel[] Labels(IEnumerable<double> intervals, CleaningProfile profile = CleaningProfile.Adult) =>
        [.. Stages.Clean(Stages.Beats(intervals), new CleaningOptions { Profile = profile }).Select(beat => beat.Label)];

    public static double[] Noise(int seed, int count, double mean = 800, double spread = 40)
    {
        var normal = new MathNet.Numerics.Distributions.Normal(mean, spread, new Random(seed));
        return [.. normal.Samples().Take(count)];
    }

    /// <summary>Sinus rhythm that swings with an uneven breath by <paramref name="depth"/> of its mean each way.</summary>
    public static double[] Sinus(int count, double mean = 800, double depth = 0.03, double hertz = 0.25)
    {
        var (jitter, pace) = (Noise(1, count, 0, 0.01), Noise(2, count, 1, 0.1));
        var intervals = new double[count];
        var phase = 0.0;
        for (var i = 0; i < count; i++)
        {
            intervals[i] = mean * (1 + (depth * Math.Sin(phase)) + jitter[i]);
            phase += 2 * Math.PI * hertz * pace[i] * intervals[i] / 1000;
        }

        return intervals;
    }
}
