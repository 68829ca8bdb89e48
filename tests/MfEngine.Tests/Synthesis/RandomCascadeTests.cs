using HrvStream.MfEngine.Synthesis;
using MathNet.Numerics.Statistics;

namespace HrvStream.MfEngine.Tests.Synthesis;

/// <summary>The paper's results are expectations, so each is checked on the mean of many runs, to four standard errors.</summary>
public class RandomCascadeTests
{
    private const int Scales = 10;
    private static readonly ScaleRange Fitted = new(1, 6);

    [Theory]
    [InlineData(0.5, 1)]
    [InlineData(0.5, 2)]
    [InlineData(0.5, 2.5)]
    [InlineData(0.5, 4)]
    [InlineData(1, 2)]
    public void A_random_wavelet_series_stays_within_the_papers_bounds(double p, double n)
    {
        var runs = Runs(new RandomWaveletSeries(0.8, -0.08), p, n * p);

        for (int j = 1; j <= Fitted.Last; j++)
        {
            double exact = double.Exp2(-(Scales - j) * Eta(n * p)) * Math.Pow(Gamma(j, Eta(p)), n);
            var (ratio, error) = Mean(runs.Select(run => double.Exp2(run.Log2Uncorrected[j - 1]) / exact));
            double lower = double.Exp2(-(Scales - j) * ((n * Eta(p)) - Eta(n * p)));
            double upper = Math.Pow(Gamma(j, Eta(n * p) / n) / Gamma(j, Eta(p)), n);

            Assert.InRange(error, 0, 0.02);
            Assert.InRange(ratio, lower - (4 * error), upper + (4 * error));
        }
    }

    [Theory]
    [InlineData(0.25)]
    [InlineData(0.5)]
    [InlineData(1)]
    public void At_q_equal_to_p_the_correction_is_exact_for_a_random_cascade(double p)
    {
        var runs = Runs(new RandomWaveletCascade(0.8, -0.08), p, p);

        for (int j = 1; j <= Fitted.Last; j++)
        {
            double exact = double.Exp2(-(Scales - j) * Eta(p));
            var (uncorrected, error) = Mean(runs.Select(run => double.Exp2(run.Log2Uncorrected[j - 1]) / exact / Gamma(j, Eta(p))));
            var (corrected, correctedError) = Mean(runs.Select(run => double.Exp2(run.Log2[j - 1]) / exact));

            Assert.InRange(error, 0, 0.02);
            Assert.Equal(1, uncorrected, 4 * error);
            Assert.Equal(1, corrected, 4 * correctedError);
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    [InlineData(10)]
    public void Analysing_the_signal_recovers_the_cascade(int moments)
    {
        var cascade = new RandomWaveletCascade(0.8, -0.08) { VanishingMoments = moments };
        var built = cascade.Coefficients(11, 7);

        var found = WaveletCoefficients.Transform(cascade.Generate(2000, 7), moments);

        Assert.InRange(found.ScaleCount, 6, 10);
        for (int j = 1; j <= found.ScaleCount; j++)
        {
            var scale = found.AtScale(j);
            Assert.Equal(built[j - 1].Skip((int)scale.FirstIndex).Take(scale.Values.Count), scale.Values, (a, b) => Math.Abs(a - b) < 1e-12);
        }
    }

    [Fact]
    public void Only_the_cascade_ties_a_coefficient_to_its_parent()
    {
        static double Tie(WaveletCascade cascade)
        {
            var tree = cascade.Coefficients(13, 1);
            return Correlation.Pearson(tree[0].Select(e => Math.Log(e)), tree[0].Select((_, k) => Math.Log(tree[1][k / 2])));
        }

        Assert.InRange(Tie(new RandomWaveletCascade(0.8, -0.08)), 0.9, 1);
        Assert.Equal(0, Tie(new RandomWaveletSeries(0.8, -0.08)), 0.06);
    }

    private static StructureFunction[] Runs(WaveletCascade cascade, double p, double q) =>
        [.. Enumerable.Range(1, 400).Select(seed => WaveletCoefficients.FromScales(cascade.Coefficients(Scales, seed)).RestrictedLeaders(p).StructureFunction(q, Fitted))];

    private static double Eta(double q) => (0.8 * q) - (0.04 * q * q);

    private static double Gamma(int j, double eta) => (1 - double.Exp2(-j * eta)) / (1 - double.Exp2(-eta));

    private static (double Mean, double Error) Mean(IEnumerable<double> values)
    {
        var statistics = new RunningStatistics(values);
        return (statistics.Mean, statistics.StandardDeviation / Math.Sqrt(statistics.Count));
    }
}
