namespace HrvStream.Pipeline;

/// <summary>How many streams are held, and for how long.</summary>
public sealed class StreamSettings
{
    /// <summary>A stream is stale when no beat has arrived for this long.</summary>
    public TimeSpan StaleAfter { get; set; } = TimeSpan.FromSeconds(30);

    /// <summary>A stream's windows leave memory when no beat has arrived for this long.</summary>
    public TimeSpan IdleAfter { get; set; } = TimeSpan.FromHours(1);

    /// <summary>The most streams whose windows are in memory. One more is refused.</summary>
    public int Max { get; set; } = 50_000;

    internal void Validate()
    {
        HrvOptions.Require(StaleAfter >= TimeSpan.FromSeconds(1), "Streams:StaleAfter must be at least 1 s.");
        HrvOptions.Require(IdleAfter >= StaleAfter, "Streams:IdleAfter must not be shorter than Streams:StaleAfter.");
        HrvOptions.Require(Max >= 1, "Streams:Max must be at least 1.");
    }
}
