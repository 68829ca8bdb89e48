namespace HrvStream.Benchmarks;

/// <summary>The benchmarks' input: a seeded random walk.</summary>
internal static class Walk
{
    public static double[] Of(int length)
    {
        var (random, position) = (new Random(1), 800.0);
        return [.. Enumerable.Range(0, length).Select(_ => position += random.NextDouble() - 0.5)];
    }
}
