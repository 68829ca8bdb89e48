namespace HrvStream.MfEngine.Tests;

public sealed class TransformTests
{
    public static TheoryData<int> Moments => [.. Enumerable.Range(1, 10)];

    [Theory]
    [MemberData(nameof(Moments))]
    public void Filters_are_orthonormal_and_have_their_vanishing_moments(int moments)
    {
        var h = Daubechies.LowPass(moments).ToArray();

        Assert.Equal(2 * moments, h.Length);
        Assert.Equal(Math.Sqrt(2), h.Sum(), 1e-15);
        for (var n = 0; n < moments; n++)
        {
            Assert.Equal(n == 0 ? 1 : 0, h.Zip(h.Skip(2 * n), (a, b) => a * b).Sum(), 1e-15);
            Assert.Equal(0, h.Select((tap, m) => (m % 2 == 0 ? tap : -tap) * Math.Pow((double)m / h.Length, n)).Sum(), 1e-15);
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void A_field_is_transformed_along_each_axis_as_a_signal_is(int moments)
    {
        // For a product f(row) g(column), the diagonal coefficients are the products of those of f and g; for a sum, the others are theirs.
        double[] f = Signals.Noise(75, 1), g = Signals.Noise(130, 2);
        var (down, across) = (new Definition(f, 0, moments), new Definition(g, 0, moments));

        var product = WaveletCoefficients.Transform(Signals.Field(f.Length, g.Length, (r, c) => f[r] * g[c]), moments);
        var sum = WaveletCoefficients.Transform(Signals.Field(f.Length, g.Length, (r, c) => f[r] + g[c]), moments);

        for (var j = 1; j <= 3; j++)
        {
            var (diagonal, ofRows, ofColumns) = (product.AtScale(j, 2), sum.AtScale(j, 0).Values, sum.AtScale(j, 1).Values);
            foreach (var (i, value) in diagonal.Values.Index())
            {
                double row = down.Coefficient(j, i / diagonal.Width), column = across.Coefficient(j, i % diagonal.Width);
                var known = double.IsFinite(down.Approximation(j, i / diagonal.Width) + across.Approximation(j, i % diagonal.Width) + row + column);
                Assert.Equal(known ? row * column : double.NaN, value, 1e-13);
                Assert.Equal(known ? row : double.NaN, ofRows[i], 1e-13);
                Assert.Equal(known ? column : double.NaN, ofColumns[i], 1e-13);
            }
        }
    }

    [Theory]
    [MemberData(nameof(Moments))]
    public void The_three_orientations_of_a_field_are_known_at_the_same_cubes(int moments)
    {
        var random = new Random(moments);
        var field = Signals.Field(250, 301, (r, c) => (r, c) == (245, 30) ? double.NaN : random.Gaussian());

        var coefficients = WaveletCoefficients.Transform(field, moments);

        for (var j = 1; j <= 3; j++)
        {
            var known = coefficients.AtScale(j, 2).Values.Select(double.IsFinite).ToArray();
            Assert.Contains(true, known);
            Assert.Equal(known, coefficients.AtScale(j, 0).Values.Select(double.IsFinite));
            Assert.Equal(known, coefficients.AtScale(j, 1).Values.Select(double.IsFinite));
        }
    }

    [Fact]
    public void Coefficients_of_the_wrong_shape_are_refused()
    {
        Assert.Contains("Scale 2 should have 4", Assert.Throws<ArgumentException>(() => WaveletCoefficients.FromScales([new double[8], new double[16]])).Message);
        Assert.Contains("three matrices", Assert.Throws<ArgumentException>(() => WaveletCoefficients.FromScales([[new double[4, 4]]])).Message);
    }
}
