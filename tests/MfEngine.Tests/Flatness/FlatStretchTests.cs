using MathNet.Numerics.Interpolation;

namespace HrvStream.MfEngine.Tests;

public sealed class FlatStretchTests
{
    private static readonly AnalysisOptions Options = new() { P = [0.25, 1, 2, double.PositiveInfinity] };

    [Theory]
    [InlineData(0, 0)]
    [InlineData(800, 0)]
    [InlineData(0.8, 0)]
    [InlineData(-100, 0.1)]
    public void A_constant_or_a_ramp_is_flat(double start, double slope)
    {
        var result = Multifractal.AnalyzeSpectrum([.. Enumerable.Range(0, 7200).Select(i => start + (slope * i))], Options);

        Assert.Equal((AnalysisStatus.Flat, 7200), (result.Analysis.Status, result.Analysis.SampleCount));
        Assert.Contains("flat", result.Analysis.Reason);
        Assert.Empty(result.Spectra);
    }

    [Theory]
    [InlineData(20, 0)]
    [InlineData(50, 0)]
    [InlineData(130, 0)]
    [InlineData(400, 0)]
    [InlineData(1000, 0)]
    [InlineData(400, 1e-6)]
    public void A_flat_run_leaves_c2_and_negative_q_in_place(int length, double jitter)
    {
        for (var seed = 0; seed < 5; seed++)
        {
            var walk = Signals.Walk(16_000, seed);
            var at = 5000 + (seed * 1237);
            double[] signal = [.. walk[..at], .. Signals.Noise(length, seed).Select(x => walk[at] + (jitter * x)), .. walk[at..]];
            AssertUndisturbed(signal, at, length);
        }
    }

    [Theory]
    [InlineData(16, 800)]
    [InlineData(30, 800)]
    [InlineData(100, 800)]
    [InlineData(400, 800)]
    [InlineData(40, 1400)]
    [InlineData(40, 420)]
    public void So_does_a_spline_that_rings_into_a_constant_rhythm(int beats, double interval)
    {
        for (var seed = 0; seed < 5; seed++)
        {
            var random = new Random(seed);
            var (level, rr) = (0.0, new double[5000]);
            for (var i = 0; i < rr.Length; i++)
            {
                rr[i] = interval + (level = i >= 2000 && i < 2000 + beats ? level : (0.98 * level) + (10 * random.Gaussian()));
            }

            AssertUndisturbed(Resample(rr), (int)(rr[..2000].Sum() / 250), (int)(beats * rr[2000] / 250));
        }
    }

    [Theory]
    [InlineData(25)]
    [InlineData(40)]
    [InlineData(300)]
    public void A_paced_rhythm_with_an_odd_beat_now_and_then_is_flat(int period) =>
        Assert.Equal(AnalysisStatus.Flat, Multifractal.Analyze(Resample([.. Enumerable.Range(1, 2300).Select(i => i % period == 0 ? 808.0 : 800)]), Options).Status);

    [Fact]
    public void A_signal_that_mostly_varies_is_never_called_flat()
    {
        var signal = Signals.Walk(1200, 1);
        for (var at = 100; at < 1100; at += 192)
        {
            signal.AsSpan(at, 70).Fill(signal[at]);
        }

        Assert.Equal(AnalysisStatus.Insufficient, Multifractal.Analyze(signal, new() { Scales = new(3, 6) }).Status);
        Assert.Equal(AnalysisStatus.Ok, Multifractal.Analyze(signal, new() { Scales = new(2, 4) }).Status);
    }

    [Fact]
    public void Calm_parts_of_a_strongly_multifractal_signal_are_kept()
    {
        var noise = Signals.Noise(1 << 16, 1);
        double[] signal = [.. noise.Select((x, i) => x * Math.Pow(4, int.PopCount(i)))];
        int[] Counts(double[] x) => [.. Multifractal.AnalyzeSpectrum(x, new() { P = [1] }, [0]).Spectra[0].Logscale.N];

        Assert.Equal(Counts(noise), Counts(signal));
    }

    [Fact]
    public void A_flat_patch_in_a_field_is_left_out()
    {
        var (noise, options) = (Signals.Noise(256 * 256, 1), Options with { Scales = new(1, 4), Integration = 1.5 });
        var field = Signals.Field(256, 256, (r, c) => r is > 50 and < 110 && c is > 35 and < 150 ? 3 : noise[(256 * r) + c]);

        Assert.All(Multifractal.Analyze(field, options).Estimates, estimate => Assert.InRange(estimate.C2, -0.03, 0.03));
        Assert.Equal(AnalysisStatus.Flat, Multifractal.Analyze(Signals.Field(256, 256, (r, c) => 7 + (0.1 * r)), options).Status);
    }

    // The standard is the same signal with the run missing.
    private static void AssertUndisturbed(double[] signal, int at, int length)
    {
        var holed = signal.ToArray();
        holed.AsSpan(at, length).Fill(double.NaN);
        var (expected, actual) = (Multifractal.AnalyzeSpectrum(holed, Options, [-2]), Multifractal.AnalyzeSpectrum(signal, Options, [-2]));
        for (var i = 0; i < Options.P.Count; i++)
        {
            Assert.Equal(expected.Analysis.Estimates[i].C1, actual.Analysis.Estimates[i].C1, 0.015);
            Assert.Equal(expected.Analysis.Estimates[i].C2, actual.Analysis.Estimates[i].C2, 0.015);
            Assert.Equal(expected.Spectra[i].H[0], actual.Spectra[i].H[0], 0.05);
        }
    }

    private static double[] Resample(double[] rr)
    {
        var time = 0.0;
        var spline = CubicSpline.InterpolateNaturalSorted([.. rr.Select(interval => time += interval)], rr);
        return [.. Enumerable.Range(6, (int)(time / 250) - 6).Select(k => spline.Interpolate(250.0 * k))];
    }
}
