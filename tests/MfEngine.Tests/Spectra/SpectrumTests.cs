using System.Numerics;

namespace HrvStream.MfEngine.Tests;

public sealed class SpectrumTests
{
    private const double Left = 0.45, Right = 1.2;
    private const int Depth = 12;

    private static readonly ScaleRange Fitted = new(1, 9);

    // The binomial cascade, whose η(q) = ζ(q) is known in closed form.
    private static readonly WaveletCoefficients Cascade = WaveletCoefficients.FromScales(
    [
        .. Enumerable.Range(1, Depth).Select(j => Enumerable.Range(0, 2 << (Depth - j))
            .Select(k => Math.Pow(Right, BitOperations.PopCount((uint)k)) * Math.Pow(Left, Depth + 1 - j - BitOperations.PopCount((uint)k))).ToArray()),
    ]);

    [Theory]
    [InlineData(0.25)]
    [InlineData(1)]
    [InlineData(8)]
    public void The_corrected_spectrum_of_a_cascade_is_exact(double p)
    {
        double[] orders = [-100, -4, -0.5, 0, 1, 3, 100];

        var leaders = Cascade.RestrictedLeaders(p);
        var spectrum = leaders.Spectrum(Fitted, orders);

        foreach (var (i, q) in orders.Index())
        {
            var share = Math.Pow(Left, q) / (Math.Pow(Left, q) + Math.Pow(Right, q));
            var h = -(share * Math.Log2(Left)) - ((1 - share) * Math.Log2(Right));
            Assert.Equal(Eta(q), spectrum.Zeta[i], 1e-10);
            Assert.Equal(h, spectrum.H[i], 1e-10);
            Assert.Equal(1 + (q * h) - Eta(q), spectrum.D[i], 1e-9);

            var function = leaders.StructureFunction(q, Fitted);
            Assert.All(function.J.Zip(function.Log2), point => Assert.Equal((point.First - Depth - 1) * Eta(q), point.Second, 1e-9));
            Assert.Equal(Eta(q), function.Fit.Slope, 1e-10);
        }

        Assert.Equal(1, spectrum.Logscale.C1Fit.RSquared, 1e-12);
        Assert.True(spectrum.Logscale.C1UncorrectedFit.Residual > 1000 * spectrum.Logscale.C1Fit.Residual);
    }

    [Fact]
    public void The_wavelet_scaling_function_gives_hmin_and_p0()
    {
        var scaling = Cascade.Scaling(Fitted);

        Assert.Equal(Eta(0.7), scaling.Eta(0.7), 1e-12);
        Assert.Equal(-Math.Log2(Right), scaling.HMin, 1e-12);
        Assert.InRange(scaling.P0, 3, 4);
        Assert.Equal(0, Eta(scaling.P0), 1e-7);
        Assert.Equal(double.PositiveInfinity, Cascade.Integrate(0.3).Scaling(Fitted).P0);
        Assert.Equal(0, Cascade.Integrate(-1).Scaling(Fitted).P0);
    }

    [Fact]
    public void The_spectrum_agrees_with_the_log_cumulants()
    {
        const double Step = 1e-3;
        var signal = Signals.Walk(20_000, 1);
        signal[7000] = double.NaN;

        var result = Multifractal.AnalyzeSpectrum(signal, new() { P = [0.5], Integration = 0.2 }, [-Step, 0, Step], 17);

        var (estimate, spectrum) = (result.Analysis.Estimates[0], result.Spectra[0]);
        Assert.Equal((0, 1), (spectrum.Zeta[1], spectrum.D[1]));
        Assert.Equal(estimate.C1, spectrum.H[1], 1e-10);
        Assert.Equal(estimate.C2, (spectrum.H[2] - spectrum.H[0]) / (2 * Step), 1e-7);
        Assert.Equal(estimate.C2 * Math.Log(2), spectrum.Logscale.C2Fit.Slope, 1e-10);
        Assert.Equal(estimate.Eta.Value, result.Eta[result.EtaP.ToList().IndexOf(0.5)], 1e-10);
    }

    [Fact]
    public void White_noise_in_two_dimensions_has_regularity_minus_1_and_dimension_2()
    {
        var random = new Random(1);

        var result = Multifractal.AnalyzeSpectrum(Signals.Field(400, 500, (_, _) => random.Gaussian()), new() { Scales = new(2, 5), Integration = 1.5 }, [0]);

        Assert.All(result.Analysis.Estimates, estimate => Assert.Equal(0.5, estimate.C1, 0.02));
        Assert.All(result.Analysis.Estimates, estimate => Assert.InRange(estimate.C1Interval.Value.High - estimate.C1, 0.001, 0.03));
        Assert.Equal(2, result.Spectra[0].D[0]);
    }

    private static double Eta(double q) => 1 - Math.Log2(Math.Pow(Left, q) + Math.Pow(Right, q));
}
