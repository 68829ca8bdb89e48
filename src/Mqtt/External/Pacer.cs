namespace HrvStream.Mqtt.External;

/// <summary>
/// Brokers drop what a subscriber has not acknowledged in time.
/// So a backlog is let out no faster than a fixed rate, plus one a second for each stream: five times its usual output.
/// </summary>
/// <param name="windows">How many results a stream gives at each mark.</param>
internal sealed class Pacer(int windows)
{
    private const int MessagesPerSecond = 2500;
    private const int SlackMs = 100;
    private const int ShortestSleepMs = 10;

    private double _nextSendMs;

    /// <summary>Blocks until the next message may go. For one thread only.</summary>
    public void Wait(int streams)
    {
        var nowMs = Environment.TickCount64;
        var spacingMs = 1000.0 / (MessagesPerSecond + streams);

        // All streams' results for one mark may go at once.
        var burstMs = SlackMs + (spacingMs * streams * windows);
        _nextSendMs = Math.Max(_nextSendMs, nowMs - burstMs) + spacingMs;
        if (_nextSendMs - nowMs > ShortestSleepMs)
        {
            Thread.Sleep((int)(_nextSendMs - nowMs));
        }
    }
}
