using System.Numerics;
using HrvStream.MfEngine.Synthesis;

namespace HrvStream.MfEngine.Tests.Synthesis;

public class FftTests
{
    [Theory]
    [InlineData(2, 1)]
    [InlineData(4, 1)]
    [InlineData(8, 1)]
    [InlineData(256, 1)]
    [InlineData(512, 1)]
    [InlineData(2, 2)]
    [InlineData(16, 16)]
    [InlineData(8, 32)]
    [InlineData(64, 2)]
    public void Equals_the_defining_sum(int rows, int columns)
    {
        var random = new Random(1);
        Complex[] input = [.. Enumerable.Range(0, rows * columns).Select(_ => new Complex(random.NextDouble(), random.NextDouble()))];
        double[] real = [.. input.Select(z => z.Real)], imaginary = [.. input.Select(z => z.Imaginary)];

        new Fft(rows, columns).Forward(real, imaginary);

        for (int k = 0; k < input.Length; k++)
        {
            Complex sum = 0;
            for (int i = 0; i < input.Length; i++)
            {
                double turns = ((double)(k / columns) * (i / columns) / rows) + ((double)(k % columns) * (i % columns) / columns);
                sum += input[i] * Complex.FromPolarCoordinates(1, -Math.Tau * (turns % 1));
            }

            Assert.Equal(0, (sum - new Complex(real[k], imaginary[k])).Magnitude, 1e-11);
        }
    }
}
