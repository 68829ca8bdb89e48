using System.Numerics;
using System.Numerics.Tensors;

namespace HrvStream.MfEngine.Synthesis;

/// <summary>A fractional derivative. It lowers every regularity by its order, which gives a process a finite critical index p0.</summary>
public sealed class FractionalDerivative
{
    // The last response of each kind is kept, since one derivative is usually applied to many realisations of one size.
    private SignalResponse? signalResponse;
    private FieldResponse? fieldResponse;

    /// <param name="order">From 0, which changes nothing, to 2.</param>
    /// <exception cref="ArgumentException">The order is out of range.</exception>
    public FractionalDerivative(double order)
    {
        Require.That(order is >= 0 and <= 2, "The order of the derivative", "from 0 to 2", order);
        Order = order;
    }

    /// <summary>The order of the derivative.</summary>
    public double Order { get; }

    /// <summary>The exponents of the derivative of a process that has the given ones.</summary>
    public ScalingExponents Apply(ScalingExponents exponents)
    {
        ArgumentNullException.ThrowIfNull(exponents);
        return new ScalingExponents(q => exponents.Zeta(q) - (Order * q), exponents.C1 - Order, exponents.C2, exponents.C3);
    }

    /// <summary>The Grünwald–Letnikov derivative of a signal that is zero before its first sample.</summary>
    /// <exception cref="ArgumentException">The length is not from 2 to 2^24.</exception>
    public double[] Apply(double[] signal)
    {
        ArgumentNullException.ThrowIfNull(signal);
        Require.Length(signal.Length);
        return Apply(signal, new double[signal.Length]).First;
    }

    /// <summary>The isotropic derivative of a periodic field: a power of its Laplacian.</summary>
    /// <exception cref="ArgumentException">A side is not a power of two from 2 to 4096.</exception>
    public double[,] Apply(double[,] field)
    {
        ArgumentNullException.ThrowIfNull(field);
        Require.Side(field.GetLength(0));
        Require.Side(field.GetLength(1));
        return Apply(field, new double[field.GetLength(0), field.GetLength(1)]).First;
    }

    /// <summary>Two signals of one length, for the cost of one.</summary>
    internal (double[] First, double[] Second) Apply(double[] first, double[] second)
    {
        if (Order == 0)
        {
            return ([.. first], [.. second]);
        }

        int length = first.Length;
        var response = signalResponse is { } kept && kept.Length == length ? kept : signalResponse = Respond(length);
        double[] real = Increments(first, response.Fft.Length), imaginary = Increments(second, response.Fft.Length);
        response.Fft.Forward(real, imaginary);
        for (int k = 0; k < real.Length; k++)
        {
            double re = response.Real[k], im = response.Imaginary[k];
            (real[k], imaginary[k]) = ((real[k] * re) - (imaginary[k] * im), (real[k] * im) + (imaginary[k] * re));
        }

        response.Fft.Forward(imaginary, real);
        return (real[..length], imaginary[..length]);
    }

    /// <summary>Two fields of one shape, for the cost of one.</summary>
    internal (double[,] First, double[,] Second) Apply(double[,] first, double[,] second)
    {
        (first, second) = ((double[,])first.Clone(), (double[,])second.Clone());
        if (Order > 0)
        {
            (int Rows, int Columns) shape = (first.GetLength(0), first.GetLength(1));
            var response = fieldResponse;
            if (response is null || response.Shape != shape)
            {
                var torus = new Torus(shape.Rows, shape.Columns);
                fieldResponse = response = new FieldResponse(shape, torus, torus.PowerLaw(Order));
            }

            response.Torus.Filter(response.Gains, first, second);
        }

        return (first, second);
    }

    // Filtering the increments by one order less is the same derivative, with far less rounding error than filtering a long walk.
    private static double[] Increments(double[] signal, int padded)
    {
        var increments = new double[padded];
        increments[0] = signal[0];
        TensorPrimitives.Subtract(signal.AsSpan(1), signal.AsSpan(0, signal.Length - 1), increments.AsSpan(1));
        return increments;
    }

    private SignalResponse Respond(int length)
    {
        var fft = new Fft(2 * (int)BitOperations.RoundUpToPowerOf2((uint)length));
        double[] real = new double[fft.Length], imaginary = new double[fft.Length];
        real[0] = 1.0 / fft.Length;
        for (int k = 1; k < length; k++)
        {
            real[k] = real[k - 1] * (k - Order) / k;
        }

        fft.Forward(real, imaginary);
        return new SignalResponse(length, fft, real, imaginary);
    }

    private sealed record SignalResponse(int Length, Fft Fft, double[] Real, double[] Imaginary);

    private sealed record FieldResponse((int Rows, int Columns) Shape, Torus Torus, double[] Gains);
}
