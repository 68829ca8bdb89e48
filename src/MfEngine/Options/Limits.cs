using static System.FormattableString;

namespace HrvStream.MfEngine;

/// <summary>The range of each parameter, with errors that say what would work.</summary>
internal static class Limits
{
    public const int MaxVanishingMoments = 10;
    public const int MaxBlocks = 100;

    /// <summary>A cumulant of order four needs this many values at each scale.</summary>
    public const int MinLeaders = 4;

    // Below this, |e|^p differs from 1 only in digits that rounding has taken.
    private const double MinP = 1e-6;
    private const double MaxP = 1e6;
    private const double MaxQ = 100;
    private const double MaxIntegration = 10;
    private const long MaxIndex = 1L << 60;

    public static void CheckP(double p)
    {
        if (p is not ((>= MinP and <= MaxP) or double.PositiveInfinity))
        {
            throw new ArgumentException(Invariant($"p = {p} is not usable: p must be above 0 (from {MinP:0.######} to {MaxP}), such as 0.5, 1 or 2, or inf for classic leaders."));
        }
    }

    public static void CheckQ(IReadOnlyList<double> orders)
    {
        if (orders.Count == 0)
        {
            throw new ArgumentException("No q was given: give at least one order, such as -2, 0 or 2.");
        }

        foreach (var q in orders)
        {
            if (!(Math.Abs(q) <= MaxQ))
            {
                throw new ArgumentException(Invariant($"q = {q} is not usable: q must be a number from -{MaxQ} to {MaxQ}; -5 to 5 is usual."));
            }
        }
    }

    public static void CheckVanishingMoments(int moments)
    {
        if (moments is < 1 or > MaxVanishingMoments)
        {
            throw new ArgumentException(Invariant($"No wavelet has {moments} vanishing moments here: choose from 1 to {MaxVanishingMoments}; 3 is usual."));
        }
    }

    public static void CheckIntegration(double order)
    {
        if (!(Math.Abs(order) <= MaxIntegration))
        {
            throw new ArgumentException(Invariant($"An integration order of {order} is not usable: choose from -{MaxIntegration} to {MaxIntegration}; 0 leaves the signal as it is."));
        }
    }

    public static void CheckIndex(long index)
    {
        if (index is < -MaxIndex or > MaxIndex)
        {
            throw BadIndex(index);
        }
    }

    public static void CheckBlocks(int blocks)
    {
        if (blocks is < 2 or > MaxBlocks)
        {
            throw new ArgumentException(Invariant($"Intervals cannot be made from {blocks} blocks: choose from 2 to {MaxBlocks}; 10 is usual."));
        }
    }

    private static ArgumentException BadIndex(long index) => new(Invariant($"The sample index {index} is out of range: keep it within ±2^60."));
}
