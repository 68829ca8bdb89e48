namespace HrvStream.Preprocess;

/// <summary>When beats count as consecutive, and where they fall on a grid.</summary>
internal static class Continuity
{
    public const double LongestBridgeMs = 10_000;

    public const long LongestBridge = (long)LongestBridgeMs * TimeSpan.TicksPerMillisecond;

    // Sources round times and intervals separately. No lost beat fits in this much.
    private const long Slack = 20 * TimeSpan.TicksPerMillisecond;

    /// <summary>Whether an interval that ends at <paramref name="time"/> began at the beat before it.</summary>
    public static bool Follows(long previousTime, long time, double rr) =>
        time - previousTime <= (rr * TimeSpan.TicksPerMillisecond) + Slack;

    /// <summary>Division that rounds down for times before the epoch too.</summary>
    public static long FloorDivide(long value, long divisor)
    {
        var (quotient, remainder) = Math.DivRem(value, divisor);
        return remainder < 0 ? quotient - 1 : quotient;
    }

    /// <summary>The index of the first sample at or after a time.</summary>
    public static long SampleAtOrAfter(long time) => FloorDivide(time - 1, BeatTime.TicksPerSample) + 1;
}
