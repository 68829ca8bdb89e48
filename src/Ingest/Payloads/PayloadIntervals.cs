using System.Globalization;

namespace HrvStream.Ingest;

/// <summary>Judges the intervals of one message, and brings them to milliseconds.</summary>
internal static class PayloadIntervals
{
    // Under one sample of a 250 Hz recorder, yet longer than any heartbeat when read as seconds.
    private const double SecondsLikeMs = 4;

    // The fastest heartbeat in ms, when read as seconds.
    private const double MillisecondsLikeMs = 200_000;

    /// <summary>Converts in place; returns the error, or null.</summary>
    public static string? ToMilliseconds(Span<double> rr, IntervalUnit unit)
    {
        int tiny = 0, vast = 0;
        double longest = 0;
        for (var i = 0; i < rr.Length; i++)
        {
            var ms = unit == IntervalUnit.Seconds ? Durations.ToMilliseconds(rr[i], 1000) : rr[i];
            var fault = !double.IsFinite(ms) ? "is not a finite number"
                : ms < 0 ? "is negative"
                : ms < Limits.ShortestIntervalMs ? "is zero"
                : ms > Limits.LongestIntervalMs ? "is longer than an hour"
                : null;
            if (fault is not null)
            {
                return string.Create(CultureInfo.InvariantCulture, $"Interval {i + 1} ({rr[i]:G6} {(unit == IntervalUnit.Seconds ? "s" : "ms")}) {fault}.");
            }

            rr[i] = ms;
            tiny += ms < SecondsLikeMs ? 1 : 0;
            vast += ms >= MillisecondsLikeMs ? 1 : 0;
            longest = Math.Max(longest, ms);
        }

        if (unit == IntervalUnit.Seconds)
        {
            // One interval of minutes is real, unless it is a whole number that would be a resting heartbeat in ms.
            var wrong = rr.Length == 1 ? longest is >= 500_000 and <= 1_500_000 && longest % 1000 == 0 : 2 * vast > rr.Length;
            return wrong ? "The intervals seem to be in milliseconds, but \"unit\" says seconds. Send milliseconds without \"unit\"." : null;
        }

        if (2 * tiny > rr.Length || (tiny > 0 && longest < 60))
        {
            return "The intervals seem to be in seconds. Send milliseconds, or add \"unit\":\"s\".";
        }

        return vast >= 2 && 2 * vast > rr.Length ? "The intervals are minutes long, and seem to be in microseconds. Send milliseconds." : null;
    }
}
