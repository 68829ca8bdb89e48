namespace HrvStream.Ingest;

/// <summary>Converts lengths of time between units.</summary>
internal static class Durations
{
    /// <summary>Rounding undoes the binary error of the product, so that 1.001 s is the same interval as 1001 ms.</summary>
    public static double ToMilliseconds(double value, double msPerUnit) => msPerUnit == 1 ? value : Math.Round(value * (msPerUnit * 1e9)) / 1e9;

    /// <summary>The ticks of a time that may be as large as a Unix time, or null if it is beyond any date.</summary>
    public static long? ToTicks(double value, double msPerUnit)
    {
        var ticksPerUnit = msPerUnit * TimeSpan.TicksPerMillisecond;
        if (!(Math.Abs(value * ticksPerUnit) < Limits.LatestTime))
        {
            return null;
        }

        if (Math.Abs(value * ticksPerUnit) < 1e15)
        {
            return (long)Math.Round(value * ticksPerUnit);
        }

        // A double holds a Unix time to a quarter of a microsecond; the digit after the microsecond is noise.
        return 10 * (long)Math.Round(value * (ticksPerUnit / 10));
    }

    /// <summary>The name of a unit, for messages.</summary>
    public static string NameOf(double msPerUnit) => msPerUnit switch
    {
        1 => "ms",
        1000 => "s",
        1e-3 => "microseconds",
        1e-6 => "nanoseconds",
        60_000 => "minutes",
        86_400_000 => "days",
        _ => FormattableString.Invariant($"samples at {1000 / msPerUnit:0.###} Hz"),
    };
}
