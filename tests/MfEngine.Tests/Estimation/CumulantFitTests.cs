using MathNet.Numerics;

namespace HrvStream.MfEngine.Tests;

public sealed class CumulantFitTests
{
    [Theory]
    [InlineData(0.25)]
    [InlineData(2)]
    public void C1_is_smooth_through_eta_0(double p)
    {
        var coefficients = WaveletCoefficients.Transform(Signals.Walk(7200, 1));
        Estimate At(double order) => coefficients.Integrate(order).Leaders(p).Estimate(new(3, 8));
        var zero = -At(0).Eta.Value / p;

        foreach (var step in new[] { 1e-12, 1e-8, 1e-3 })
        {
            var (below, at, above) = (At(zero - step), At(zero), At(zero + step));
            Assert.Equal((false, true), (below.Regular, above.Regular));
            Assert.Equal(2 * step, above.C1 - below.C1, (0.2 * step) + 1e-13);
            Assert.Equal(at.C1, (above.C1 + below.C1) / 2, (step * step) + 1e-13);
        }
    }

    [Theory]
    [InlineData(0.5, 4)]
    [InlineData(2, 8)]
    public void Intervals_are_those_of_a_jackknife_that_refits_everything(double p, int blocks)
    {
        int[] scales = [2, 3, 4, 5];
        var coefficients = WaveletCoefficients.FromScales([.. Enumerable.Range(1, 5).Select(j => Signals.Noise(1024 >> j, j).Select(x => x * j).ToArray())]);
        var leaders = coefficients.Leaders(p, blocks);
        (double C1, double C2) Without(int block)
        {
            double[][] Kept(Func<int, ScaleValues> at) =>
                [.. scales.Select(j => at(j).Values.Where((_, i) => ((at(j).FirstIndex + i) << j) / (1024 / blocks) != block).ToArray())];
            double Slope(double[][] values, Func<double[], int, double> y) =>
                Fit.PolynomialWeighted([.. scales.Select(j => (double)j)], [.. values.Select(y)], [.. values.Select(v => (double)v.Length)], 1)[1] / Math.Log(2);
            var eta = Slope(Kept(j => coefficients.AtScale(j)), (e, _) => Math.Log(e.Average(x => Math.Pow(Math.Abs(x), p))));
            var logs = Kept(leaders.LogsAtScale);
            return (Slope(logs, (l, i) => l.Average() - (Math.Log(Enumerable.Range(0, scales[i]).Sum(k => Math.Pow(2, -k * eta))) / p)),
                Slope(logs, (l, _) => l.Average(x => x * x) - Math.Pow(l.Average(), 2)));
        }

        double HalfWidth(double[] x) => MathNet.Numerics.Distributions.StudentT.InvCDF(0, 1, blocks - 1, 0.975) * Math.Sqrt((blocks - 1) * x.Average(v => Math.Pow(v - x.Average(), 2)));
        var replicates = Enumerable.Range(0, blocks).Select(Without).ToArray();

        var estimate = leaders.Estimate(new(2, 5));

        Assert.Equal(Without(-1).C1, estimate.C1, 1e-10);
        Assert.Equal(HalfWidth([.. replicates.Select(r => r.C1)]), estimate.C1Interval.Value.High - estimate.C1, 1e-6);
        Assert.Equal(HalfWidth([.. replicates.Select(r => r.C2)]), estimate.C2 - estimate.C2Interval.Value.Low, 1e-6);
    }

    [Fact]
    public void A_record_that_is_mostly_a_hole_still_has_intervals()
    {
        var signal = Signals.Walk(200_000, 2);
        signal.AsSpan(5000..^10).Fill(double.NaN);

        var interval = Multifractal.Analyze(signal, new()).Estimates[0].C1Interval.Value;

        Assert.InRange(interval.High - interval.Low, 0.03, 0.3);
    }
}
