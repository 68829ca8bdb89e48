namespace HrvStream.MfEngine.Tests;

public sealed class SlidingAnalyzerTests
{
    private static readonly SlidingWindow[] Defaults = [new(1200, new(3, 6), 6), new(7200, new(3, 8), 10)];

    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 30)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void A_window_equals_the_analysis_of_its_samples_alone(int seed)
    {
        var random = new Random(seed);
        double[] exponents = [0.25, 0.5, 1, 1.7, 2, 12, double.PositiveInfinity];
        var options = new AnalysisOptions
        {
            P = random.GetItems(exponents, 2),
            VanishingMoments = 1 + (seed % 10),
            Integration = seed % 3 * 0.4,
            Weighted = seed % 4 != 0,
        };
        SlidingWindow[] windows = [new(random.Next(1500, 2000), new(random.Next(1, 6), 6), 5), new(random.Next(3200, 5000), new(random.Next(1, 7), 7), 11)];
        var origin = random.NextInt64(-8_000_000_000, 8_000_000_000);
        var signal = Signals.Walk(30_000, seed);
        for (var i = 0; i < 8; i++)
        {
            var at = random.Next(signal.Length - 6000);
            signal.AsSpan(at, i == 0 ? 6000 : random.Next(1, 300)).Fill(i % 2 == 0 ? double.NaN : signal[at]);
        }

        var analyzer = new SlidingAnalyzer(options, windows);
        var estimated = 0;
        for (var pushed = 0; pushed < signal.Length;)
        {
            var end = Math.Min(signal.Length, pushed + random.Next(1, 1500));
            PushInRuns(analyzer, origin + pushed, signal.AsSpan(pushed..end), random);
            pushed = end;
            end += random.Next(3) == 0 ? random.Next(2000) : 0;
            foreach (var (w, window) in windows.Index())
            {
                double[] alone = [.. Enumerable.Range(end - window.Length, window.Length).Select(i => i >= 0 && i < pushed ? signal[i] : double.NaN)];
                var expected = Multifractal.Analyze(alone, options with { Scales = window.Scales, Blocks = window.Blocks }, origin + end - window.Length);
                Same.Analysis(expected, analyzer.Analyze(w, origin + end));
                Assert.Equal(alone.Count(double.IsFinite), expected.SampleCount);
                if (expected.Status == AnalysisStatus.Ok)
                {
                    // The three steps transform the window in one piece, so they share none of the streaming code.
                    var coefficients = WaveletCoefficients.Transform(alone, options.VanishingMoments, origin + end - window.Length).Integrate(options.Integration);
                    Same.Estimate(expected.Estimates[0], coefficients.Leaders(options.P[0], window.Blocks).Estimate(window.Scales, options.Weighted));
                    estimated++;
                }
            }
        }

        Assert.True(estimated > 10);
    }

    [Fact]
    public void How_a_stream_is_cut_into_runs_changes_no_bit()
    {
        var signal = Signals.Walk(20_000, 1);
        var whole = new SlidingAnalyzer(new(), Defaults);
        whole.Push(77, signal);
        for (var seed = 0; seed < 10; seed++)
        {
            var cut = new SlidingAnalyzer(new(), Defaults);
            PushInRuns(cut, 77, signal, new Random(seed));
            Assert.Equal(whole.Analyze(1, 20_077).Estimates, cut.Analyze(1, 20_077).Estimates);
        }
    }

    [Fact]
    public void After_a_month_a_window_equals_its_fresh_analysis()
    {
        const long Start = 7_000_000_000;
        const int Month = 30 * 86_400 * 4, Period = 100_003;
        var cycle = Signals.Walk(Period, 2).Select(x => 800 + x).ToArray();
        var (analyzer, run) = (new SlidingAnalyzer(new(), Defaults), new double[40]);
        for (var at = 0; at < Month; at += run.Length)
        {
            for (var i = 0; i < run.Length; i++)
            {
                run[i] = cycle[(at + i) % Period];
            }

            analyzer.Push(Start + at, run);
            if (at % 4000 == 0)
            {
                analyzer.Analyze(1, Start + at + run.Length);
            }
        }

        double[] last = [.. Enumerable.Range(Month - 7200, 7200).Select(i => cycle[i % Period])];
        var fresh = Multifractal.Analyze(last, new(), Start + Month - 7200);
        Assert.Equal(AnalysisStatus.Ok, fresh.Status);
        Same.Analysis(fresh, analyzer.Analyze(1, Start + Month), 1e-12);
    }

    [Fact]
    public void A_gap_of_any_length_is_skipped_at_once()
    {
        const long Later = 1L << 50;
        var signal = Signals.Walk(7200, 3);
        var analyzer = new SlidingAnalyzer(new(), Defaults);
        Assert.Equal(0, analyzer.Analyze(0, 0).SampleCount);
        analyzer.Push(0, signal);

        var empty = analyzer.Analyze(1, Later);
        analyzer.Push(Later, signal);

        Assert.Equal((AnalysisStatus.Insufficient, 0), (empty.Status, empty.SampleCount));
        Same.Analysis(Multifractal.Analyze(signal, new(), Later), analyzer.Analyze(1, Later + 7200));
    }

    [Fact]
    public void Pushing_allocates_nothing_and_analysing_only_the_result()
    {
        var signal = Signals.Walk(30_000, 4);
        signal[9000] = double.NaN;
        signal.AsSpan(28_000, 100).Fill(signal[28_000]);
        void PushAll(SlidingAnalyzer analyzer)
        {
            analyzer.Push(-1_000_000, signal);
            for (var at = 0; at < signal.Length; at += 3)
            {
                analyzer.Push(at < 5000 ? at : at + 500, signal.AsSpan(at, 3));
            }
        }

        Allocation.AssertNone(() =>
        {
            var analyzer = new SlidingAnalyzer(new(), Defaults);
            return () => PushAll(analyzer);
        });
        var analysisBytes = Allocation.Least(() =>
        {
            var analyzer = new SlidingAnalyzer(new(), Defaults);
            PushAll(analyzer);
            return () => analyzer.Analyze(1, signal.Length + 500);
        });
        Assert.InRange(analysisBytes, 1, 600);
    }

    [Fact]
    public void The_default_windows_take_under_37_kB()
    {
        var options = new AnalysisOptions();
        Assert.InRange(Allocation.Least(() => () => _ = new SlidingAnalyzer(options, Defaults)), 1, 37_000);
    }

    [Fact]
    public void Going_back_in_time_is_refused_and_loses_nothing()
    {
        var signal = Signals.Walk(1200, 5);
        var analyzer = new SlidingAnalyzer(new(), Defaults);
        analyzer.Push(0, signal);

        Assert.Contains("in order", Assert.Throws<ArgumentException>(() => analyzer.Push(1199, [1.0])).Message);
        Assert.Contains("before pushing", Assert.Throws<ArgumentException>(() => analyzer.Analyze(0, 1199)).Message);
        Same.Analysis(Multifractal.Analyze(signal, new() { Scales = new(3, 6), Blocks = 6 }), analyzer.Analyze(0, 1200));
    }

    [Fact]
    public void A_window_too_short_for_its_scales_is_refused_with_scales_that_fit() =>
        Assert.Contains("scales 3-6 would work", Assert.Throws<ArgumentException>(() => new SlidingAnalyzer(new(), [new(1200, new(3, 8), 6)])).Message);

    // Some runs of missing samples are pushed as NaN, and some are skipped.
    private static void PushInRuns(SlidingAnalyzer analyzer, long first, ReadOnlySpan<double> samples, Random random)
    {
        for (var at = 0; at < samples.Length;)
        {
            var run = samples.Slice(at, Math.Min(samples.Length - at, random.Next(1, random.Next(8) == 0 ? 3000 : 41)));
            if (run.ToArray().Any(double.IsFinite) || random.Next(20) == 0)
            {
                analyzer.Push(first + at, run);
            }

            at += run.Length;
        }
    }
}
