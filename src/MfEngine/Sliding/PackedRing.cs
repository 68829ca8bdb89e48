using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace HrvStream.MfEngine;

/// <summary>
/// A ring that rounds each value to its upper six bytes, and so by at most 7e-12 of itself, whatever its size.
/// Coefficients are over half of a live stream's memory. Only what no later filter reads is kept so, as rounding must not build up.
/// </summary>
internal sealed class PackedRing(double[] array, int offset, int capacity) : Ring(capacity)
{
    private const int BytesPerValue = 6;
    private const int DroppedBits = 16;

    /// <summary>How much of the array a ring of some capacity takes.</summary>
    public static int Size(int capacity) => ((capacity * BytesPerValue) + sizeof(double) - 1) / sizeof(double);

    protected override void Store(ReadOnlySpan<double> values, int place)
    {
        ref var target = ref At(place);
        foreach (var value in values)
        {
            // Rounding up a NaN that has all bits set would make it a zero.
            var bits = BitConverter.DoubleToUInt64Bits(double.IsNaN(value) ? double.NaN : value);
            var kept = (bits + (1UL << (DroppedBits - 1))) >> DroppedBits;
            Unsafe.WriteUnaligned(ref target, (uint)kept);
            Unsafe.WriteUnaligned(ref Unsafe.Add(ref target, sizeof(uint)), (ushort)(kept >> 32));
            target = ref Unsafe.Add(ref target, BytesPerValue);
        }
    }

    [MethodImpl(Lanes.Kernel)]
    protected override void Load(int place, Span<double> target)
    {
        ref var packed = ref At(place);
        ref var values = ref MemoryMarshal.GetReference(target);
        for (nuint i = 0; i < (nuint)target.Length; i += 8)
        {
            ref var source = ref Unsafe.Add(ref packed, i * BytesPerValue);
            UnpackTwo(ref source, 0).StoreUnsafe(ref values, i);
            UnpackTwo(ref source, 2).StoreUnsafe(ref values, i + 2);
            UnpackTwo(ref source, 4).StoreUnsafe(ref values, i + 4);
            UnpackTwo(ref source, 6).StoreUnsafe(ref values, i + 6);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<double> UnpackTwo(ref byte packed, nuint first)
    {
        // A shuffle gives a zero for an index that is out of range.
        const byte Zero = 255;
        var bytes = Vector128.LoadUnsafe(ref packed, first * BytesPerValue);
        return Vector128.Shuffle(bytes, Vector128.Create(Zero, Zero, 0, 1, 2, 3, 4, 5, Zero, Zero, 6, 7, 8, 9, 10, 11)).AsDouble();
    }

    private ref byte At(int place) => ref Unsafe.Add(ref Unsafe.As<double, byte>(ref array[offset]), place * BytesPerValue);
}
