namespace HrvStream.Preprocess;

/// <summary>Fingerprints of the latest messages, by which a resend is told from a sender that restarted.</summary>
internal sealed class RecentMessages
{
    private uint[] _ring = [];
    private int _count;
    private int _next;

    /// <summary>Fingerprints are stored, so this hash is part of the storage format.</summary>
    public static uint Fingerprint(long key, ReadOnlySpan<double> intervals)
    {
        var hash = Mix(0x9E3779B97F4A7C15, key);
        foreach (var interval in intervals)
        {
            hash = Mix(hash, BitConverter.DoubleToInt64Bits(interval));
        }

        return (uint)(hash >> 32);
    }

    public bool Contains(uint fingerprint) => _ring.AsSpan(0, _count).Contains(fingerprint);

    public void Add(uint fingerprint, int capacity)
    {
        if (_count == _ring.Length && _ring.Length < capacity)
        {
            var grown = ToArray();
            Array.Resize(ref grown, Math.Max(8, 2 * _count));
            (_ring, _next) = (grown, _count);
        }

        _ring[_next] = fingerprint;
        _next = (_next + 1) % _ring.Length;
        _count = Math.Min(_count + 1, _ring.Length);
    }

    public void Clear() => (_count, _next) = (0, 0);

    /// <summary>Oldest first.</summary>
    public uint[] ToArray() => [.. _ring.AsSpan(_next, _count - _next), .. _ring.AsSpan(0, _next)];

    private static ulong Mix(ulong hash, long value)
    {
        hash = (hash ^ (ulong)value) * 0xBF58476D1CE4E5B9;
        return (hash ^ (hash >> 29)) * 0x94D049BB133111EB;
    }
}
