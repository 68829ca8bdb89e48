using System.Buffers.Binary;
using System.Buffers.Text;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace HrvStream.Pipeline;

/// <summary>The text of a number in JSON.</summary>
internal static class JsonNumber
{
    /// <summary>The room that <see cref="Format"/> needs.</summary>
    public const int LongestBytes = 32;

    private const int Decimals = 8;
    private const uint Unit = 100_000_000;

    /// <summary>Writes a number, or null for one that is missing or not finite, and gives its length.</summary>
    /// <param name="value">The number.</param>
    /// <param name="rounded">Whether eight decimals will do, which is shorter than full precision.</param>
    /// <param name="text">Where to write it.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int Format(double? value, bool rounded, Span<byte> text)
    {
        if (value is not { } number || !double.IsFinite(number))
        {
            "null"u8.CopyTo(text);
            return "null".Length;
        }

        var size = Math.Abs(number);
        if (size < ShortestDecimal.Limit)
        {
            var units = (ulong)double.ConvertToIntegerNative<long>(Math.Round(size * Unit));
            var isPlain = size >= ShortestDecimal.Least;
            if (rounded || (isPlain && (double)(long)units / Unit == size))
            {
                return WriteUnits(units, isNegative: number < 0 && units != 0, text);
            }

            if (isPlain && ShortestDecimal.TryFind(size, out var digits, out var decimals))
            {
                return WriteDecimal(digits, decimals, isNegative: number < 0, text);
            }
        }

        Utf8Formatter.TryFormat(number, text, out var written);
        return written;
    }

    /// <summary>Writes digits with a point before the last so many, which are more than <see cref="Decimals"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int WriteDecimal(ulong digits, int decimals, bool isNegative, Span<byte> text)
    {
        Span<byte> padded = stackalloc byte[3 * Decimals];
        WriteDigits(EightDigits((uint)(digits / Unit / Unit)), padded);
        WriteDigits(EightDigits((uint)(digits / Unit % Unit)), padded[Decimals..]);
        WriteDigits(EightDigits((uint)(digits % Unit)), padded[(2 * Decimals)..]);
        var point = padded.Length - decimals;
        var first = 0;
        while (first < point - 1 && padded[first] == '0')
        {
            first++;
        }

        text[0] = (byte)'-';
        var length = isNegative ? 1 : 0;
        padded[first..point].CopyTo(text[length..]);
        length += point - first;
        text[length] = (byte)'.';
        padded[point..].CopyTo(text[(length + 1)..]);
        return length + 1 + decimals;
    }

    /// <summary>Writes a count of 10^−8, without the zeros that say nothing.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int WriteUnits(ulong units, bool isNegative, Span<byte> text)
    {
        var whole = (uint)(units / Unit);
        var fraction = (uint)(units % Unit);
        text[0] = (byte)'-';
        var length = isNegative ? 1 : 0;

        // A digit is a byte, so the zeros before the whole part and after the fraction can be counted in bits.
        var digits = EightDigits(whole);
        var leadingZeros = Math.Min(BitOperations.TrailingZeroCount(digits) / 8, Decimals - 1);
        WriteDigits(digits >> (8 * leadingZeros), text[length..]);
        length += Decimals - leadingZeros;
        if (fraction == 0)
        {
            return length;
        }

        digits = EightDigits(fraction);
        text[length] = (byte)'.';
        WriteDigits(digits, text[(length + 1)..]);
        return length + 1 + Decimals - (BitOperations.LeadingZeroCount(digits) / 8);
    }

    private static void WriteDigits(ulong digits, Span<byte> text) => BinaryPrimitives.WriteUInt64LittleEndian(text, digits + 0x3030_3030_3030_3030);

    /// <summary>The digits of a number under 10^8, one in each byte, the first in the lowest. It is split into fours, twos and ones, side by side.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong EightDigits(uint number)
    {
        var fours = (number / 10_000) | ((ulong)(number % 10_000) << 32);

        // Multiplying and shifting divides each part by 100, and then by 10.
        var hundreds = ((fours * 10_486) >> 20) & 0x0000_007F_0000_007F;
        var twos = hundreds | ((fours - (100 * hundreds)) << 16);
        var tens = ((twos * 103) >> 10) & 0x000F_000F_000F_000F;
        return tens | ((twos - (10 * tens)) << 8);
    }
}
