using BenchmarkDotNet.Attributes;
using HrvStream.MfEngine;

namespace HrvStream.Benchmarks;

/// <summary>A whole signal at four values of p, with intervals; and one ten times as long, for growth.</summary>
[MemoryDiagnoser]
public class WholeSignal
{
    private readonly AnalysisOptions options = new() { P = [0.25, 0.5, 1, 2], Scales = new(4, 9) };
    private double[] signal = [];

    [Params(1 << 19, 10 << 19)]
    public int Samples { get; set; }

    [GlobalSetup]
    public void Setup() => signal = Walk.Of(Samples);

    [Benchmark]
    public Analysis Analyze() => Multifractal.Analyze(signal, options);
}
