using MathNet.Numerics.Random;

namespace HrvStream.MfEngine.Synthesis;

/// <summary>The source of randomness. Its algorithm is named, because that of <see cref="Random"/> may change with the runtime.</summary>
internal static class Seeded
{
    public static Random Generator(int seed) => new Xoshiro256StarStar(seed, threadSafe: false);

    /// <summary>A sequence that starts again from the seed each time it is enumerated.</summary>
    public static IEnumerable<T> Sequence<T>(int seed, Func<Random, IEnumerable<T>> draw)
    {
        foreach (T item in draw(Generator(seed)))
        {
            yield return item;
        }
    }
}
