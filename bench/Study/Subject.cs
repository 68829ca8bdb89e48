using System.Diagnostics;
using HrvStream.MfEngine;
using HrvStream.MfEngine.Synthesis;

namespace HrvStream.Study;

/// <summary>A process of the paper's study, with the critical indices that its derivatives are to have.</summary>
internal sealed record Subject(string Key, string Name, object Process, double[] CriticalIndices)
{
    private const int Length = 1 << 19;
    private const int Side = 1 << 10;
    private const double Infinite = double.PositiveInfinity;

    // The paper prints the lowest p0 of Lévy motion as 1.3 in one table and 1.2 in the next, so it is taken to be 1.25.
    public static Subject[] All { get; } =
    [
        new("fbm", "fBm", new FractionalBrownianMotion(0.7), [Infinite]),
        new("mrw", "MRW", new MultifractalRandomWalk(0.84, 0.08), [1.25, 2.5, 5, Infinite]),
        new("levy", "Lévy", new LevyMotion(0.8), [1.25, 2.5, 5, Infinite]),
        new("mrw2d", "MRW 2D", new MultifractalRandomField(0.84, 0.08), [1.5, 2.8, 5.3, Infinite]),
    ];

    public Case[] Run(int runs, int seed) => Process switch
    {
        SignalProcess signal => Run(runs, signal.Exponents, signal.Realizations(Length, seed), (d, a, b) => d.Apply(a, b), x => WaveletCoefficients.Transform(x)),
        FieldProcess field => Run(runs, field.Exponents, field.Realizations(Side, seed), (d, a, b) => d.Apply(a, b), x => WaveletCoefficients.Transform(x)),
        _ => throw new UnreachableException(),
    };

    // Each realisation serves all its derivatives and every p, and each Fourier transform serves two realisations.
    private Case[] Run<T>(
        int runs, ScalingExponents theory, IEnumerable<T> realizations, Func<FractionalDerivative, T, T, (T, T)> differentiate, Func<T, WaveletCoefficients> transform)
    {
        // η(p0) − order × p0 = 0.
        FractionalDerivative[] derivatives = [.. CriticalIndices.Select(p0 => new FractionalDerivative(p0 == Infinite ? 0 : theory.Zeta(p0) / p0))];
        Case[] cases = [.. CriticalIndices.Zip(derivatives, (p0, derivative) => new Case(this, p0, derivative.Apply(theory)))];
        var progress = new Progress(Name, runs);
        foreach (T[] pair in realizations.Take(runs).Chunk(2))
        {
            foreach (var (derivative, results) in derivatives.Zip(cases))
            {
                var (first, second) = differentiate(derivative, pair[0], pair[^1]);
                foreach (T data in new[] { first, second }.Take(pair.Length))
                {
                    results.Add(transform(data));
                }
            }

            progress.Advance(pair.Length);
        }

        return cases;
    }
}
