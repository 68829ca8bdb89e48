using System.Runtime.Intrinsics;

namespace HrvStream.Preprocess;

/// <summary>A radix-2 transform of one fixed length. MathNet's allocates on each call and is slow to start.</summary>
internal static class FourierTransform
{
    public const int Length = 256;

    // The roots for joining two transforms of length w begin at index w.
    private static readonly double[] Cosines = new double[2 * Length], Sines = new double[2 * Length];
    private static readonly byte[] Slots = new byte[Length];

    static FourierTransform()
    {
        for (var width = 1; width <= Length; width *= 2)
        {
            for (var k = 0; k < width; k++)
            {
                (Cosines[width + k], Sines[width + k]) = (Math.Cos(Math.PI * k / width), -Math.Sin(Math.PI * k / width));
            }
        }

        for (var i = 0; i < Length; i++)
        {
            Slots[i] = (byte)((Slots[i >> 1] >> 1) | ((i & 1) * (Length / 2)));
        }
    }

    /// <summary>Where <see cref="Forward"/> expects an input: at its index with the bits reversed.</summary>
    public static int Slot(int index) => Slots[index];

    public static void Forward(Span<double> real, Span<double> imaginary)
    {
        for (var i = 0; i < Length; i += 2)
        {
            (real[i], real[i + 1]) = (real[i] + real[i + 1], real[i] - real[i + 1]);
            (imaginary[i], imaginary[i + 1]) = (imaginary[i] + imaginary[i + 1], imaginary[i] - imaginary[i + 1]);
        }

        // The loop above has checked both lengths.
        ref double re = ref real[0], im = ref imaginary[0], cosines = ref Cosines[0], sines = ref Sines[0];
        for (nuint width = 2; width < Length; width *= 2)
        {
            for (nuint k = 0; k < width; k += 2)
            {
                var cos = Vector128.LoadUnsafe(ref cosines, width + k);
                var sin = Vector128.LoadUnsafe(ref sines, width + k);
                for (var i = k; i < Length; i += 2 * width)
                {
                    Vector128<double> evenRe = Vector128.LoadUnsafe(ref re, i), oddRe = Vector128.LoadUnsafe(ref re, i + width);
                    Vector128<double> evenIm = Vector128.LoadUnsafe(ref im, i), oddIm = Vector128.LoadUnsafe(ref im, i + width);
                    Vector128<double> turnedRe = (oddRe * cos) - (oddIm * sin), turnedIm = (oddRe * sin) + (oddIm * cos);
                    (evenRe + turnedRe).StoreUnsafe(ref re, i);
                    (evenIm + turnedIm).StoreUnsafe(ref im, i);
                    (evenRe - turnedRe).StoreUnsafe(ref re, i + width);
                    (evenIm - turnedIm).StoreUnsafe(ref im, i + width);
                }
            }
        }
    }

    /// <summary>The squared size of bin k > 0 of a real signal whose even and odd samples were transformed as real and imaginary parts.</summary>
    public static double RealPower(Span<double> real, Span<double> imaginary, int k)
    {
        double evenRe = real[k] + real[Length - k], evenIm = imaginary[k] - imaginary[Length - k];
        double oddRe = imaginary[k] + imaginary[Length - k], oddIm = real[Length - k] - real[k];
        var re = evenRe + (oddRe * Cosines[Length + k]) - (oddIm * Sines[Length + k]);
        var im = evenIm + (oddRe * Sines[Length + k]) + (oddIm * Cosines[Length + k]);
        return ((re * re) + (im * im)) / 4;
    }
}
