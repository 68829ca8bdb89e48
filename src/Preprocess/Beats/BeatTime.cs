namespace HrvStream.Preprocess;

/// <summary>
/// Beat times are whole ticks of 100 ns since the Unix epoch, so that sums of intervals are exact.
/// Sample k of the 4 Hz grid lies at k / 4 s on the same axis.
/// </summary>
public static class BeatTime
{
    /// <summary>Samples a second after resampling.</summary>
    public const int SampleRate = 4;

    /// <summary>Ticks between two samples.</summary>
    public const long TicksPerSample = TimeSpan.TicksPerSecond / SampleRate;

    /// <summary>Rounds a duration in milliseconds to ticks.</summary>
    public static long FromMilliseconds(double milliseconds) => (long)Math.Round(milliseconds * TimeSpan.TicksPerMillisecond);

    /// <summary>Converts a date to ticks since the Unix epoch.</summary>
    public static long FromDate(DateTimeOffset date) => date.UtcTicks - DateTime.UnixEpoch.Ticks;

    /// <summary>Converts ticks since the Unix epoch to a date in UTC.</summary>
    public static DateTimeOffset ToDate(long time) => DateTimeOffset.UnixEpoch.AddTicks(time);
}
