using HrvStream.MfEngine.Synthesis;

namespace HrvStream.MfEngine.Tests.Synthesis;

/// <summary>Small versions of the Monte Carlo study: synthesis and analysis must agree on the theory.</summary>
public class EstimationTests
{
    [Theory]
    [InlineData("fbm", 0, 0.02, 0.01)]
    [InlineData("fbm", 0.5, 0.02, 0.01)]
    [InlineData("mrw", 0, 0.03, 0.015)]
    [InlineData("mrw", 0.68, 0.03, 0.015)]
    [InlineData("mrw without memory", 0, 0.03, 0.015)]
    [InlineData("rwc", 0, 0.03, 0.015)]
    public void Signals_have_their_theoretical_log_cumulants(string name, double order, double c1Tolerance, double c2Tolerance)
    {
        var (process, derivative) = (Process(name), new FractionalDerivative(order));
        var options = new AnalysisOptions { P = [1], Scales = new(5, 10) };

        var estimates = process.Realizations(1 << 15, 1).Take(16).Select(signal => Multifractal.Analyze(derivative.Apply(signal), options).Estimates[0]).ToList();

        Assert.Equal(derivative.Apply(process.Exponents).C1, estimates.Average(e => e.C1), c1Tolerance);
        Assert.Equal(process.Exponents.C2, estimates.Average(e => e.C2), c2Tolerance);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.4)]
    public void Levy_motion_has_its_theoretical_scaling_function(double order)
    {
        var (process, derivative) = (new LevyMotion(0.8), new FractionalDerivative(order));

        var fits = process.Realizations(1 << 15, 1).Take(16).Select(signal => WaveletCoefficients.Transform(derivative.Apply(signal)).Scaling(new(4, 9))).ToList();

        Assert.All([0.25, 2], q => Assert.Equal(derivative.Apply(process.Exponents).Zeta(q) / q, fits.Average(fit => fit.Eta(q)) / q, 0.07));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.6)]
    public void Fields_have_their_theoretical_log_cumulants(double order)
    {
        var (process, derivative) = (new MultifractalRandomField(0.84, 0.08), new FractionalDerivative(order));
        var options = new AnalysisOptions { P = [1], Scales = new(2, 4) };

        var estimates = process.Realizations(256, 1).Take(12).Select(field => Multifractal.Analyze(derivative.Apply(field), options).Estimates[0]).ToList();

        Assert.Equal(0.88 - order, estimates.Average(e => e.C1), 0.03);
        Assert.Equal(-0.08, estimates.Average(e => e.C2), 0.02);
    }

    [Fact]
    public void The_correction_cuts_the_best_error_of_c1_severalfold()
    {
        var runs = Process("fbm").Realizations(1 << 16, 1).Take(30).Select(signal => WaveletCoefficients.Transform(signal).Leaders(0.5)).ToList();
        int coarsest = runs[0].ScaleCount;
        double Best(Func<Estimate, double> c1) =>
            Enumerable.Range(1, coarsest - 1).Min(first => Math.Sqrt(runs.Average(run => Math.Pow(c1(run.Estimate(new(first, coarsest))) - 0.7, 2))));

        Assert.InRange(Math.Log10(Best(e => e.C1Uncorrected) / Best(e => e.C1)), 0.7, 1.2);
    }

    [Theory]
    [InlineData("fbm", 1200, 6, 6)]
    [InlineData("mrw", 1200, 6, 6)]
    [InlineData("fbm", 7200, 8, 10)]
    [InlineData("mrw", 7200, 8, 10)]
    public void The_intervals_of_the_default_windows_cover_the_estimators_mean(string name, int length, int coarsest, int blocks)
    {
        var options = new AnalysisOptions { P = [1], Scales = new(3, coarsest), Blocks = blocks };

        var trials = Process(name).Realizations(length, 2).Take(1000).Select((signal, i) => Multifractal.Analyze(signal, options, 40 * i).Estimates[0]).ToList();

        double c1 = trials.Average(e => e.C1), c2 = trials.Average(e => e.C2);
        Assert.InRange(trials.Count(e => e.C1Interval?.Low <= c1 && c1 <= e.C1Interval?.High), 900, 980);
        Assert.InRange(trials.Count(e => e.C2Interval?.Low <= c2 && c2 <= e.C2Interval?.High), 900, 980);
    }

    private static SignalProcess Process(string name) => name switch
    {
        "fbm" => new FractionalBrownianMotion(0.7),
        "mrw" => new MultifractalRandomWalk(0.84, 0.08),
        "mrw without memory" => new MultifractalRandomWalk(0.5, 0.08),
        _ => new RandomWaveletCascade(0.8, -0.08),
    };
}
