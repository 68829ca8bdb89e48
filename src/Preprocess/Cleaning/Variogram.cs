using System.Runtime.Intrinsics;

namespace HrvStream.Preprocess;

/// <summary>
/// The mean distance between intervals 1 to 8 beats apart. In sinus rhythm it rises with the lag, or falls again at
/// the length of a breath. In atrial fibrillation an interval says nothing of the next, so it is flat.
/// </summary>
internal sealed class Variogram(IntervalHistory history)
{
    public const int Window = 160;

    // Keeps a few wild intervals from deciding the shape, and the sums within 16 bits.
    private const ushort Farthest = 300;

    // Independent intervals that spread by 7% are this far apart.
    private const int Wide = 79;

    private Vector128<ushort> _sums;
    private int _count;

    /// <summary>Whether intervals are much nearer to the next but one than to the next.</summary>
    public bool Alternates => 2 * _sums.GetElement(1) < _sums.ToScalar();

    public void Reset() => (_sums, _count) = (Vector128<ushort>.Zero, 0);

    /// <summary>Takes in the newest interval. Call it after each push to the history.</summary>
    public void Advance()
    {
        _sums += Distances(IntervalHistory.Newest) - Distances(IntervalHistory.Newest - Window);
        _count = Math.Min(_count + 1, Window);
    }

    /// <summary>Whether the intervals vary widely, with neither a trend nor a period.</summary>
    public bool IsPatternless()
    {
        var highest = 0;
        for (var lag = 0; lag < Vector128<ushort>.Count; lag++)
        {
            highest = Math.Max(highest, _sums.GetElement(lag));
            if (100 * _sums.GetElement(lag) < 83 * highest)
            {
                return false;
            }
        }

        return _sums.ToScalar() > Wide * _count && 100 * _sums.ToScalar() > 75 * highest;
    }

    private Vector128<ushort> Distances(int index) => Vector128.Min(history.Distances(index).AsUInt16(), Vector128.Create(Farthest));
}
