using System.Numerics;

namespace HrvStream.MfEngine;

/// <summary>One bit for each of the latest samples: whether it was there.</summary>
internal sealed class Presence(int history)
{
    private readonly ulong[] words = new ulong[(history / 64) + 2];
    private long unbrokenSince = long.MinValue;

    /// <summary>Records samples in which NaN is missing. <paramref name="complete"/> says that none is.</summary>
    public void Record(long first, ReadOnlySpan<double> samples, bool complete)
    {
        unbrokenSince = complete ? unbrokenSince : first + samples.Length;
        for (int i = 0, word = Word(first), bit = (int)(first & 63); i < samples.Length; bit = 0, word = word + 1 == words.Length ? 0 : word + 1)
        {
            var length = Math.Min(64 - bit, samples.Length - i);
            var present = ulong.MaxValue >> (64 - length);
            for (var k = 0; !complete && k < length; k++)
            {
                present ^= double.IsNaN(samples[i + k]) ? 1UL << k : 0;
            }

            words[word] = (words[word] & ((1UL << bit) - 1)) | (present << bit);
            i += length;
        }
    }

    /// <summary>The number of samples in [from, to), all of which have been recorded and lie within the history.</summary>
    public long Count(long from, long to)
    {
        if (from >= unbrokenSince)
        {
            return Math.Max(0, to - from);
        }

        long count = 0;
        for (var word = Word(from); from < to; word = word + 1 == words.Length ? 0 : word + 1)
        {
            var bit = (int)(from & 63);
            var length = (int)Math.Min(64 - bit, to - from);
            count += BitOperations.PopCount((words[word] >> bit) & (ulong.MaxValue >> (64 - length)));
            from += length;
        }

        return count;
    }

    private int Word(long index)
    {
        var word = (int)((index >> 6) % words.Length);
        return word < 0 ? word + words.Length : word;
    }
}
