namespace HrvStream.MfEngine.Tests;

public sealed class RefusalTests
{
    [Fact]
    public void A_wrong_option_is_named_with_what_would_work()
    {
        (AnalysisOptions Options, string Hint)[] cases =
        [
            (new() { P = [] }, "such as 1"),
            (new() { P = [1, 0] }, "above 0"),
            (new() { P = [-1] }, "above 0"),
            (new() { P = [double.NaN] }, "above 0"),
            (new() { P = [double.NegativeInfinity] }, "above 0"),
            (new() { Scales = new(0, 4) }, "such as 3-8"),
            (new() { Scales = new(5, 5) }, "at least two"),
            (new() { Scales = new(8, 3) }, "finest first"),
            (new() { Scales = new(3, 99) }, "between 1 and 30"),
            (new() { VanishingMoments = 11 }, "from 1 to 10"),
            (new() { Integration = double.NaN }, "from -10 to 10"),
            (new() { Blocks = 1 }, "from 2 to 100"),
        ];
        foreach (var (options, hint) in cases)
        {
            var message = Assert.Throws<ArgumentException>(() => Multifractal.Analyze(new double[10], options)).Message;
            Assert.Contains(hint, message);
            Assert.EndsWith(".", message);
        }
    }

    [Theory]
    [InlineData(double.NaN)]
    [InlineData(double.PositiveInfinity)]
    [InlineData(-1000)]
    public void A_wrong_q_is_refused(double q) =>
        Assert.Contains("from -100 to 100", Assert.Throws<ArgumentException>(() => Multifractal.AnalyzeSpectrum(new double[10], new(), [1, q])).Message);

    [Theory]
    [InlineData(0, 3, 2556)]
    [InlineData(100, 3, 2712)]
    [InlineData(0, 1, 1536)]
    public void The_length_that_a_short_signal_is_told_of_is_exact(long first, int moments, int needed)
    {
        var (signal, options) = (Signals.Walk(needed, 1), new AnalysisOptions { VanishingMoments = moments });

        var analysis = Multifractal.Analyze(signal.AsSpan(1), options, first);

        Assert.Equal(AnalysisStatus.Insufficient, analysis.Status);
        Assert.Contains($"{needed} samples", analysis.Reason);
        Assert.Contains("scales 3-7 would work", analysis.Reason);
        Assert.Equal(AnalysisStatus.Ok, Multifractal.Analyze(signal, options, first).Status);
    }

    [Fact]
    public void Scales_that_are_suggested_do_work_at_every_length()
    {
        for (var length = 0; length < 700; length++)
        {
            var signal = Signals.Walk(length, length);
            var reason = Multifractal.AnalyzeSpectrum(signal, new() { Scales = new(5, 30) }).Analysis.Reason;
            Assert.Equal(length >= 36, reason.Contains("would work"));
            if (length >= 36)
            {
                var range = reason.Split(' ')[^3].Split('-').Select(int.Parse).ToArray();
                var analysis = Multifractal.AnalyzeSpectrum(signal, new() { Scales = new(range[0], range[1]) }).Analysis;
                Assert.Equal(AnalysisStatus.Ok, analysis.Status);
                Same.Analysis(analysis, analysis);
            }
        }
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(1, 500)]
    [InlineData(155, 156)]
    public void A_small_field_is_told_the_size_that_would_work(int rows, int columns)
    {
        var (random, options) = (new Random(1), new AnalysisOptions { Scales = new(1, 4) });

        var analysis = Multifractal.Analyze(Signals.Field(rows, columns, (_, _) => random.Gaussian()), options);

        Assert.Equal((AnalysisStatus.Insufficient, rows * columns), (analysis.Status, analysis.SampleCount));
        Assert.Contains("156 × 156 samples", analysis.Reason);
        Assert.Equal(AnalysisStatus.Ok, Multifractal.Analyze(Signals.Field(156, 156, (_, _) => random.Gaussian()), options).Status);
    }

    [Fact]
    public void The_three_steps_refuse_scales_that_are_too_coarse()
    {
        var coefficients = WaveletCoefficients.Transform(Signals.Walk(1200, 1));

        Assert.Contains("scales 3-6 would work", Assert.Throws<ArgumentException>(() => coefficients.Leaders(1).Estimate(new(3, 12))).Message);
        Assert.Contains("scales 3-7 would work", Assert.Throws<ArgumentException>(() => coefficients.Scaling(new(3, 12))).Message);
        Assert.Contains("longer signal", Assert.Throws<ArgumentException>(() => WaveletCoefficients.Transform([]).Leaders(1).Estimate(new(1, 2))).Message);
    }
}
