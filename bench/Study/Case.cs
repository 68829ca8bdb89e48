using HrvStream.MfEngine;
using HrvStream.MfEngine.Synthesis;

namespace HrvStream.Study;

/// <summary>One row of the paper's tables: a process at one critical index, with every estimator's results.</summary>
internal sealed class Case(Subject subject, double p0, ScalingExponents theory)
{
    private static readonly double[] Exponents = [0.5, 1, 2, 5, double.PositiveInfinity];

    public Subject Subject => subject;

    public double P0 => p0;

    public ScalingExponents Theory => theory;

    public Dictionary<double, Sample> Leaders { get; } = Exponents.ToDictionary(p => p, _ => new Sample());

    public Sample Magnitudes { get; } = new();

    public void Add(WaveletCoefficients coefficients)
    {
        int coarsest = 0;
        foreach (var (p, sample) in Leaders)
        {
            var leaders = coefficients.Leaders(p);
            coarsest = leaders.ScaleCount;
            sample.Add(leaders, coarsest);
        }

        Magnitudes.Add(coefficients.Magnitudes(), coarsest);
    }
}
