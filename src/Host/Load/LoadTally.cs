using System.Diagnostics;

namespace HrvStream.Host.Load;

/// <summary>The counts and latencies of a load test.</summary>
internal sealed class LoadTally
{
    // One bucket a millisecond, so that a long test takes no more memory than a short one.
    private readonly long[] _latencies = new long[120_000];
    private long _expected;
    private long _settled;
    private long _acknowledged;
    private long _refused;

    public long Sent { get; set; }

    /// <summary>Messages that were not sent when due, because the broker was pushing back. Their beats went with a later one.</summary>
    public long HeldBack { get; set; }

    public long Acknowledged => _acknowledged;

    public long Refused => _refused;

    public string? FirstRefusal { get; private set; }

    public long Arrived { get; private set; }

    /// <summary>Results that are due and have neither arrived nor been passed over.</summary>
    public long Outstanding => Volatile.Read(ref _expected) - Volatile.Read(ref _settled);

    public long Missing => _expected - Arrived;

    public long Measured => _latencies.Sum();

    public void Expect(int results) => Interlocked.Add(ref _expected, results);

    public void Acknowledge(string? refusal)
    {
        Interlocked.Increment(ref refusal is null ? ref _acknowledged : ref _refused);
        FirstRefusal ??= refusal;
    }

    /// <summary>Only the subscriber calls this.</summary>
    public void Settle(long sent, bool arrived)
    {
        _settled++;
        Arrived += arrived ? 1 : 0;
        if (arrived && sent != 0)
        {
            _latencies[(int)Math.Clamp(Math.Ceiling(Stopwatch.GetElapsedTime(sent).TotalMilliseconds), 0, _latencies.Length - 1)]++;
        }
    }

    /// <summary>The latency in ms that this share of the measured results kept to.</summary>
    public int Latency(double share)
    {
        var left = (long)Math.Ceiling(share * Measured);
        return Array.FindIndex(_latencies, count => (left -= count) <= 0);
    }
}
