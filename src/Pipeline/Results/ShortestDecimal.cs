using System.Runtime.CompilerServices;

namespace HrvStream.Pipeline;

/// <summary>
/// Finds the shortest decimal that reads back as a given double, as the framework does, but only for the sizes that results have.
/// There 128 bits hold every step exactly, which makes it several times as fast.
/// </summary>
internal static class ShortestDecimal
{
    /// <summary>Below this the framework writes an exponent.</summary>
    public const double Least = 1e-4;

    public const double Limit = 1e7;

    private const int FractionBits = 52;
    private const ulong HiddenBit = 1UL << FractionBits;

    private static readonly ulong[] PowersOfFive = MakePowersOfFive();

    /// <summary>Finds digits × 10^−decimals for a number from <see cref="Least"/> up to <see cref="Limit"/>. False in the rare cases that need more care.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool TryFind(double number, out ulong digits, out int decimals)
    {
        // 1. The number is mantissa × 2^(exponent − 52). With this many decimals it has 18 or 19 digits, which is always more than enough.
        var bits = BitConverter.DoubleToUInt64Bits(number);
        var exponent = (int)(bits >> FractionBits) - 1023;
        var mantissa = (bits % HiddenBit) + HiddenBit;
        decimals = 17 - ((exponent * 1233) >> 12);

        // 2. All that lies within half a step of the mantissa reads back as the number. No decimal this short lies on those bounds.
        var halfStep = PowersOfFive[decimals];
        var scaled = Math.BigMul(2 * mantissa, halfStep);
        var shift = FractionBits + 1 - exponent - decimals;
        var below = (ulong)((scaled - halfStep) >> shift);
        var above = (ulong)((scaled + halfStep) >> shift);
        digits = (ulong)(scaled >> shift);
        var isExact = (UInt128)digits << shift == scaled;

        // 3. Drop digits while a decimal is left between the bounds, and round.
        ulong dropped = 0;
        while (below / 10 < above / 10)
        {
            (digits, dropped) = Math.DivRem(digits, 10);
            below /= 10;
            above /= 10;
            decimals--;
        }

        digits += dropped >= 5 ? 1UL : 0;

        // An exact value may lie halfway between two decimals, and a power of two has a shorter step below it.
        return !isExact && mantissa != HiddenBit;
    }

    private static ulong[] MakePowersOfFive()
    {
        var powers = new ulong[24];
        powers[0] = 1;
        for (var i = 1; i < powers.Length; i++)
        {
            powers[i] = 5 * powers[i - 1];
        }

        return powers;
    }
}
