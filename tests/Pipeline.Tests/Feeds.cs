using HrvStream.Ingest;
using HrvStream.Preprocess;

namespace HrvStream.Pipeline.Tests;

internal static class Feeds
{
    public static Beat[] Beats(IEnumerable<double> intervals, long startMs = SyntheticBeats.Origin)
    {
        var time = startMs * TimeSpan.TicksPerMillisecond;
        return [.. intervals.Select(rr => new Beat(time += BeatTime.FromMilliseconds(rr), rr))];
    }

    public static List<HrvResult> Monitor(ReadOnlySpan<Beat> beats, HrvOptions options = null, string stream = "s")
    {
        var results = new List<HrvResult>();
        new HrvMonitor(stream, options ?? new(), results.Add).Push(beats);
        return results;
    }

    public static BeatMessage Message((double[] Rr, long T) message) => new(message.Rr, message.T * TimeSpan.TicksPerMillisecond);

    /// <summary>Asserts that two results have the same text, but for numbers that differ by no more than the tolerance.</summary>
    public static void AssertClose(HrvResult expected, HrvResult actual, double tolerance) => JsonAssert.Close(expected.ToJson(), actual.ToJson(), tolerance);
}
