using HrvStream.MfEngine.Synthesis;

namespace HrvStream.MfEngine.Tests.Synthesis;

public class FractionalDerivativeTests
{
    [Fact]
    public void Two_half_derivatives_of_a_signal_are_its_increments()
    {
        double[] walk = new FractionalBrownianMotion(0.7).Generate(1000, 1);
        var half = new FractionalDerivative(0.5);

        double[] twice = half.Apply(half.Apply(walk));

        Assert.All(Enumerable.Range(1, 999), i => Assert.Equal(walk[i] - walk[i - 1], twice[i], 1e-11));
        Assert.Equal(half.Apply(walk)[..100], half.Apply(walk[..100]), (a, b) => Math.Abs(a - b) < 1e-11);
    }

    [Fact]
    public void The_second_derivative_of_a_field_is_minus_its_laplacian()
    {
        double[,] field = new MultifractalRandomField(0.7, 0.05).Generate(16, 1);

        double[,] result = new FractionalDerivative(2).Apply(field);

        for (int r = 0; r < 16; r++)
        {
            for (int c = 0; c < 16; c++)
            {
                double around = field[(r + 1) % 16, c] + field[(r + 15) % 16, c] + field[r, (c + 1) % 16] + field[r, (c + 15) % 16];
                Assert.Equal((4 * field[r, c]) - around, result[r, c], 1e-11);
            }
        }
    }

    [Theory]
    [InlineData(0, double.PositiveInfinity)]
    [InlineData(0.68, 5)]
    [InlineData(0.78, 2.5)]
    [InlineData(0.83, 1.25)]
    [InlineData(0.58, 10)] // Past the parabola: ζ(q) = 1 + q (0.3 − 0.4).
    [InlineData(0.9, 0)]
    public void Gives_a_multifractal_random_walk_its_critical_index(double order, double p0) =>
        Assert.Equal(p0, new FractionalDerivative(order).Apply(new MultifractalRandomWalk(0.84, 0.08).Exponents).P0, 1e-9);

    [Fact]
    public void Gives_levy_motion_the_inverse_of_the_order_as_its_critical_index() =>
        Assert.Equal(2.5, new FractionalDerivative(0.4).Apply(new LevyMotion(0.8).Exponents).P0, 1e-9);
}
