using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace HrvStream.MfEngine.Synthesis;

/// <summary>A periodic grid, on which a fractional derivative is a product in the Fourier domain.</summary>
internal sealed class Torus(int rows, int columns)
{
    public Fft Fft { get; } = new(rows, columns);

    /// <summary>The values of a field, row after row, in place.</summary>
    public static Span<double> Flatten(double[,] field) =>
        MemoryMarshal.CreateSpan(ref Unsafe.As<byte, double>(ref MemoryMarshal.GetArrayDataReference(field)), field.Length);

    /// <summary>Tabulates a function of the distance from the origin, along each axis, the short way round.</summary>
    public double[] Tabulate(Func<int, int, double> function)
    {
        var table = new double[rows * columns];
        for (int row = 0; row < rows; row++)
        {
            for (int column = 0; column < columns; column++)
            {
                int down = Math.Min(row, rows - row), across = Math.Min(column, columns - column);
                table[(row * columns) + column] = (down, across) == (row, column) ? function(down, across) : table[(down * columns) + across];
            }
        }

        return table;
    }

    /// <summary>
    /// |frequency| to a power, and 0 for the mean. The power law holds up to the Nyquist limit: the frequency of the
    /// grid's five-point Laplacian would bend the scaling of the three finest scales.
    /// </summary>
    public double[] PowerLaw(double exponent) => Tabulate((down, across) => down + across == 0
        ? 0
        : Math.Pow(Math.Tau * double.Hypot((double)down / rows, (double)across / columns), exponent));

    /// <summary>Filters two fields in place, as the parts of one complex field: a real, even response keeps them apart.</summary>
    public void Filter(double[] response, double[,] first, double[,] second)
    {
        Span<double> real = Flatten(first), imaginary = Flatten(second);
        Fft.Forward(real, imaginary);
        for (int k = 0; k < response.Length; k++)
        {
            double gain = response[k] / response.Length;
            real[k] *= gain;
            imaginary[k] *= gain;
        }

        Fft.Forward(imaginary, real);
    }
}
