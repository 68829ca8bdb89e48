namespace HrvStream.Tests;

/// <summary>Seeded RR intervals for tests that need a plausible rhythm and no particular one.</summary>
internal static class SyntheticBeats
{
    /// <summary>A start in the past, in Unix ms, that lies on every grid.</summary>
    public const long Origin = 1_700_000_000_000;

    /// <summary>Whole milliseconds, with a premature beat now and then.</summary>
    public static double[] Intervals(int count, int seed = 1, double mean = 800)
    {
        var (random, slow, intervals) = (new Random(seed), 0.0, new double[count]);
        for (var i = 0; i < count; i++)
        {
            slow = (0.97 * slow) + (24 * (random.NextDouble() - 0.5));
            intervals[i] = Math.Round(mean + slow + (15 * Math.Sin(1.4 * i)) + (8 * random.NextDouble()));
            if (i > 0 && random.Next(300) == 0)
            {
                intervals[i - 1] -= 250;
                intervals[i] += 250;
            }
        }

        return intervals;
    }

    /// <summary>The intervals cut into messages of random sizes, each with the Unix ms of its last beat.</summary>
    public static List<(double[] Rr, long T)> Cut(double[] intervals, int largest, int seed = 1, long start = Origin)
    {
        var (random, messages) = (new Random(seed), new List<(double[], long)>());
        for (var i = 0; i < intervals.Length;)
        {
            var rr = intervals[i..Math.Min(intervals.Length, i + 1 + random.Next(largest))];
            messages.Add((rr, start += (long)rr.Sum()));
            i += rr.Length;
        }

        return messages;
    }
}
