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
    public void The_derivative_of_a_plane_wave_is_that_wave_times_a_power_of_its_frequency()
    {
        var wave = new double[16, 32];
        for (int i = 0; i < wave.Length; i++)
        {
            wave[i / 32, i % 32] = double.SinPi((2 * 3.0 / 16 * (i / 32)) - (2 * 8.0 / 32 * (i % 32)) + 0.3);
        }

        double gain = Math.Pow(Math.Tau * 5 / 16, 0.6);

        Assert.Equal(wave.Cast<double>(), new FractionalDerivative(0.6).Apply(wave).Cast<double>(), (a, b) => Math.Abs((gain * a) - b) < 1e-12);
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
