using HrvStream.MfEngine;
using HrvStream.MfEngine.Synthesis;
using MathNet.Numerics.Statistics;
using static HrvStream.Study.Markdown;

namespace HrvStream.Study;

/// <summary>The bias, spread and interval coverage of the service's default windows.</summary>
internal static class WindowStudy
{
    // The service's windows start at multiples of 10 s, so they meet the dyadic grid in every way that those do.
    private const int Cadence = 40;

    private static readonly (string Name, SlidingWindow Window)[] Windows = [("5m", new(1200, new(3, 6), 6)), ("30m", new(7200, new(3, 8), 10))];

    private static readonly (string Name, SignalProcess Process)[] Processes =
    [
        ("fBm, H = 0.3", new FractionalBrownianMotion(0.3)),
        ("fBm, H = 0.7", new FractionalBrownianMotion(0.7)),
        ("MRW", new MultifractalRandomWalk(0.84, 0.08)),
    ];

    public static void Print(int trials, int seed)
    {
        var progress = new Progress("windows", trials * Windows.Length * Processes.Length);
        List<string[]> rows = [];
        foreach (var (windowName, window) in Windows)
        {
            var options = new AnalysisOptions { Scales = window.Scales, Blocks = window.Blocks };
            foreach (var (name, process) in Processes)
            {
                List<Analysis> analyses = [];
                foreach (double[] signal in process.Realizations(window.Length, seed).Take(trials))
                {
                    analyses.Add(Multifractal.Analyze(signal, options, (long)Cadence * analyses.Count));
                    progress.Advance(1);
                }

                rows.AddRange(options.P.Select((p, i) => (string[])[windowName, name, Plain(p), .. Summarize([.. analyses.Select(a => a.Estimates[i])], process.Exponents)]));
            }
        }

        Table(
            $"Default windows, {trials} trials each. Covered: how often the 95% interval holds the estimator's mean.",
            ["window", "process", "p", "c1 bias", "c1 sd", "c1 covered", "c2 bias", "c2 sd", "c2 covered", "c1 bias uncorrected"],
            rows);
    }

    private static string[] Summarize(Estimate[] estimates, ScalingExponents theory) =>
    [
        .. Summarize([.. estimates.Select(e => (e.C1, e.C1Interval))], theory.C1),
        .. Summarize([.. estimates.Select(e => (e.C2, e.C2Interval))], theory.C2),
        Fixed(estimates.Average(e => e.C1Uncorrected) - theory.C1, 3),
    ];

    private static string[] Summarize((double Value, ConfidenceInterval? Interval)[] trials, double truth)
    {
        var (mean, deviation) = trials.Select(trial => trial.Value).MeanStandardDeviation();
        double covered = trials.Average(trial => trial.Interval?.Low <= mean && mean <= trial.Interval?.High ? 100.0 : 0);
        return [Fixed(mean - truth, 3), Fixed(deviation, 3), $"{covered:F1}%"];
    }
}
