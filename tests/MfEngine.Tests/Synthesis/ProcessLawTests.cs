using HrvStream.MfEngine.Synthesis;
using MathNet.Numerics.Statistics;

namespace HrvStream.MfEngine.Tests.Synthesis;

public class ProcessLawTests
{
    [Theory]
    [InlineData(0.1, 16)]
    [InlineData(0.5, 16)]
    [InlineData(0.7, 13)]
    [InlineData(0.95, 16)]
    public void Fbm_has_the_exact_covariance_between_any_two_times(double hurst, int length)
    {
        const int Runs = 20_000;
        double[][] paths = [.. new FractionalBrownianMotion(hurst).Realizations(length, 1).Take(Runs)];
        double Variance(int steps) => Math.Pow(Math.Abs(steps), 2 * hurst);

        for (int s = 1; s <= length; s++)
        {
            for (int t = s; t <= length; t++)
            {
                double expected = (Variance(s) + Variance(t) - Variance(t - s)) / 2;
                double error = Math.Sqrt(((Variance(s) * Variance(t)) + (expected * expected)) / Runs);
                Assert.Equal(expected, paths.Average(path => path[s - 1] * path[t - 1]), 4 * error);
            }
        }
    }

    [Theory]
    [InlineData(0.1)]
    [InlineData(0.84)]
    public void Fbm_covariances_at_long_lags_add_up_to_the_variance_of_the_walk(double hurst)
    {
        const int Steps = 100_000;
        double sum = Steps + (2 * Enumerable.Range(1, Steps - 1).Sum(lag => (Steps - lag) * FractionalBrownianMotion.Covariance(hurst, lag)));

        Assert.Equal(1, sum / Math.Pow(Steps, 2 * hurst), 1e-8);
    }

    [Fact]
    public void The_two_realisations_of_one_transform_are_uncorrelated()
    {
        double[][][] pairs = [.. new FractionalBrownianMotion(0.8).Realizations(16, 2).Take(20_000).Chunk(2)];

        Assert.Equal(0, Correlation.Pearson(pairs.Select(pair => pair[0][^1]), pairs.Select(pair => pair[1][^1])), 0.04);
        Assert.Equal(0, Correlation.Pearson(pairs.Select(pair => pair[0][3]), pairs.Select(pair => pair[1][^1])), 0.04);
    }

    [Fact]
    public void The_steps_of_a_multifractal_random_walk_have_unit_variance() =>
        Assert.Equal(1, new MultifractalRandomWalk(0.84, 0.08).Realizations(16, 3).Take(20_000).Average(walk => Math.Pow(walk[9] - walk[8], 2)), 0.07);

    [Theory]
    [InlineData(0.8)]
    [InlineData(1)]
    [InlineData(1.5)]
    [InlineData(2)]
    public void Levy_steps_have_the_stable_characteristic_function(double alpha)
    {
        double[] walk = new LevyMotion(alpha).Generate(40_000, 4);

        foreach (double t in new[] { 0.3, 1, 2 })
        {
            Assert.Equal(Math.Exp(-Math.Pow(t, alpha)), walk.Zip(walk.Skip(1), (a, b) => Math.Cos(t * (b - a))).Average(), 0.015);
        }
    }
}
