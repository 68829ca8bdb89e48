using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace HrvStream.Preprocess;

/// <summary>The sums of one cadence step, packed: a stream keeps one for each step of its longest window.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 4)]
internal struct BeatBucket
{
    // A fluctuation sum keeps a float's exponent and 8 bits of its fraction, which moves the DFA exponent by under 0.001.
    private const int DroppedBits = 15;

    private readonly double _mean, _scatter, _differenceSquares;
    private readonly float _differenceSum, _entry;
    private readonly int _beats, _normal, _differences, _largeDifferences;

    // These only name the cause of noise, so they may stop at their limit in a step of many hours.
    private readonly ushort _premature, _misdetected;
    private readonly byte _boxes, _reach;
    private PackedFluctuations _fluctuations;

    /// <param name="sums">The step's sums, without <paramref name="entry"/>.</param>
    /// <param name="entry">The difference between its first interval and the one before, or NaN.</param>
    /// <param name="reach">How many steps earlier its first fluctuation box began.</param>
    public BeatBucket(in BeatSums sums, double entry, long reach)
    {
        (_beats, _normal, _differences, _largeDifferences) = (sums.Beats, sums.Normal, sums.Differences, sums.LargeDifferences);
        (_mean, _scatter) = (sums.Mean, sums.Scatter);
        (_differenceSum, _differenceSquares, _entry) = ((float)sums.DifferenceSum, sums.DifferenceSquares, (float)entry);
        (_boxes, _reach) = ((byte)Math.Min(sums.Boxes, byte.MaxValue), (byte)Math.Min(reach, byte.MaxValue));
        _premature = (ushort)Math.Min(sums.Premature, ushort.MaxValue);
        _misdetected = (ushort)Math.Min(sums.Misdetected, ushort.MaxValue);
        for (var i = 0; i < Fluctuations.Sizes; i++)
        {
            var bits = BitConverter.SingleToInt32Bits(Math.Abs((float)sums.Fluctuations[i]));
            _fluctuations[i] = (ushort)((bits + (1 << (DroppedBits - 1))) >> DroppedBits);
        }
    }

    /// <summary>Adds this step to a window that began <paramref name="position"/> steps before it, leaving out what reaches further back.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly void AddTo(ref BeatSums window, long position)
    {
        if (_normal > 0)
        {
            if (window.Beats > 0 && !float.IsNaN(_entry))
            {
                window.AddDifference(_entry);
            }

            window.AddIntervals(_normal, _mean, _scatter);
            window.Differences += _differences;
            window.LargeDifferences += _largeDifferences;
            window.DifferenceSum += _differenceSum;
            window.DifferenceSquares += _differenceSquares;
        }

        window.Beats += _beats;
        window.Premature += _premature;
        window.Misdetected += _misdetected;
        if (_boxes > 0 && _reach <= position)
        {
            window.Boxes += _boxes;
            ref var sums = ref window.Fluctuations[0];
            ref var packed = ref Unsafe.AsRef(in _fluctuations[0]);
            var first = Vector128.LoadUnsafe(ref packed);
            AddFour(Vector128.WidenLower(first), ref sums, 0);
            AddFour(Vector128.WidenUpper(first), ref sums, 4);
            AddFour(Vector128.WidenUpper(Vector128.LoadUnsafe(ref packed, 4)), ref sums, 8);
            window.Fluctuations[12] += BitConverter.Int32BitsToSingle(_fluctuations[12] << DroppedBits);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddFour(Vector128<uint> packed, ref double sums, nuint at)
    {
        var values = (packed << DroppedBits).AsSingle();
        (Vector128.LoadUnsafe(ref sums, at) + Vector128.WidenLower(values)).StoreUnsafe(ref sums, at);
        (Vector128.LoadUnsafe(ref sums, at + 2) + Vector128.WidenUpper(values)).StoreUnsafe(ref sums, at + 2);
    }

    [InlineArray(Fluctuations.Sizes)]
    private struct PackedFluctuations
    {
        private ushort _first;
    }
}
