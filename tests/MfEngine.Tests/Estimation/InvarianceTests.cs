namespace HrvStream.MfEngine.Tests;

public sealed class InvarianceTests
{
    private static readonly AnalysisOptions EveryKindOfP = new() { P = [0.01, 0.25, 0.5, 1, 2, 5, 50, double.PositiveInfinity] };

    [Theory]
    [InlineData(-3.7, 0)]
    [InlineData(1, 800)]
    [InlineData(0.001, -0.8)]
    [InlineData(1e-12, 0)]
    [InlineData(1e12, 1e14)]
    [InlineData(1e-200, 0)]
    [InlineData(1e200, 0)]
    public void Scaling_or_shifting_a_signal_changes_no_estimate(double scale, double shift)
    {
        var signal = Signals.Walk(8000, 1);
        signal.AsSpan(3000, 200).Fill(signal[3000]);
        signal.AsSpan(5000, 9).Fill(signal[5000]);
        var expected = Multifractal.Analyze(signal, EveryKindOfP);

        Assert.Equal(AnalysisStatus.Ok, expected.Status);
        Same.Analysis(expected, Multifractal.Analyze([.. signal.Select(x => (scale * x) + shift)], EveryKindOfP), 1e-8);
    }

    [Fact]
    public void One_huge_sample_overflows_nothing()
    {
        var signal = Signals.Walk(7200, 1);
        signal[3001] = 1e100;
        var analyzer = new SlidingAnalyzer(new() { P = [5] }, [new(7200, new(3, 8), 10)]);
        analyzer.Push(0, signal);

        var expected = Multifractal.Analyze([.. signal.Select(x => x * 1e-75)], new() { P = [5] }).Estimates[0];

        Assert.Equal(expected.Eta.Value, Multifractal.Analyze(signal, new() { P = [5] }).Estimates[0].Eta.Value, 1e-9);
        Assert.Equal(expected.Eta.Value, WaveletCoefficients.Transform(signal).Leaders(5).Estimate(new(3, 8)).Eta.Value, 1e-9);
        Assert.Contains("too large", analyzer.Analyze(0, 7200).Reason);
    }

    [Fact]
    public void Moving_a_signal_by_whole_cubes_changes_no_bit()
    {
        var signal = Signals.Walk(7200, 2);
        Assert.Equal(Multifractal.Analyze(signal, new(), 13).Estimates, Multifractal.Analyze(signal, new(), 13 + (1280L * 5_000_000)).Estimates);
    }

    [Fact]
    public void Missing_samples_around_a_signal_change_nothing()
    {
        var signal = Signals.Walk(5000, 3);
        double[] padded = [.. Enumerable.Repeat(double.NaN, 3001), .. signal, .. Enumerable.Repeat(double.NegativeInfinity, 77)];
        Same.Analysis(Multifractal.Analyze(signal, new()), Multifractal.Analyze(padded, new(), -3001));
    }

    [Fact]
    public void Both_ways_of_holding_leaders_meet_at_p_5() =>
        AssertClose(Multifractal.Analyze(Signals.Walk(8000, 4), new() { P = [5, 5 + 1e-10] }).Estimates, 1e-9);

    [Fact]
    public void A_large_p_tends_to_classic_leaders() =>
        AssertClose(Multifractal.Analyze(Signals.Walk(8000, 5), new() { P = [1e6, double.PositiveInfinity] }).Estimates, 1e-5);

    [Theory]
    [InlineData(-10)]
    [InlineData(10)]
    public void Extreme_integration_gives_finite_numbers(double order)
    {
        var analysis = Multifractal.Analyze(Signals.Walk(1 << 16, 6), EveryKindOfP with { Integration = order, Scales = new(1, 12) });

        Assert.Equal(AnalysisStatus.Ok, analysis.Status);
        Same.Analysis(analysis, analysis);
        Assert.Equal(0.5 + order, analysis.Estimates[4].Eta.Value / 2, 0.3);
    }

    private static void AssertClose(IReadOnlyList<Estimate> estimates, double tolerance)
    {
        Assert.Equal(estimates[0].C1, estimates[1].C1, tolerance);
        Assert.Equal(estimates[0].C2, estimates[1].C2, tolerance);
    }
}
