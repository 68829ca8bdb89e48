using System.Numerics;

namespace HrvStream.MfEngine.Synthesis;

/// <summary>Checks of parameters, with messages fit to show to a user.</summary>
internal static class Require
{
    private const int MostScales = 24;

    public static void That(bool holds, string what, string range, double value)
    {
        if (!holds)
        {
            throw new ArgumentException(FormattableString.Invariant($"{what} must be {range}, not {value}."));
        }
    }

    public static void Length(int length) => That(length is >= 2 and <= 1 << MostScales, "The length", $"from 2 to {1 << MostScales} samples", length);

    public static void Side(int side) =>
        That(side is >= 2 and <= 1 << (MostScales / 2) && BitOperations.IsPow2(side), "The side of a field", $"a power of two from 2 to {1 << (MostScales / 2)}", side);

    public static void Intermittency(double value) => That(value is >= 0 and <= 0.5, "The intermittency (-c2)", "from 0 to 0.5", value);

    public static void Scales(int scales, int dimension) =>
        That(scales >= 1 && scales <= MostScales / dimension, "The number of scales", $"from 1 to {MostScales / dimension}", scales);

    public static double[] Weights(IReadOnlyList<double> weights, int count)
    {
        ArgumentNullException.ThrowIfNull(weights);
        That(weights.Count == count, "The number of weights", $"{count}", weights.Count);
        foreach (double weight in weights)
        {
            That(weight is > 0 and <= 2, "Each weight", "above 0 and at most 2", weight);
        }

        return [.. weights];
    }
}
