namespace HrvStream.MfEngine.Tests;

/// <summary>Seeded test signals.</summary>
internal static class Signals
{
    public static double Gaussian(this Random random) => Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(2 * Math.PI * random.NextDouble());

    /// <summary>Brownian motion: c1 = 0.5 and c2 = 0.</summary>
    public static double[] Walk(int length, int seed)
    {
        var (random, position) = (new Random(seed), 0.0);
        return [.. Enumerable.Range(0, length).Select(_ => position += random.Gaussian())];
    }

    public static double[] Noise(int length, int seed)
    {
        var random = new Random(seed);
        return [.. Enumerable.Range(0, length).Select(_ => random.Gaussian())];
    }

    public static double[,] Field(int rows, int columns, Func<int, int, double> value)
    {
        var field = new double[rows, columns];
        for (var i = 0; i < field.Length; i++)
        {
            field[i / columns, i % columns] = value(i / columns, i % columns);
        }

        return field;
    }
}
