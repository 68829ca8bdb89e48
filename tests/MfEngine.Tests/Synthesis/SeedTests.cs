using HrvStream.MfEngine.Synthesis;

namespace HrvStream.MfEngine.Tests.Synthesis;

public class SeedTests
{
    // Users cite seeds, so no change of machine, runtime or library may move these values by more than rounding.
    [Fact]
    public void A_seed_keeps_its_samples()
    {
        double[] last =
        [
            new FractionalBrownianMotion(0.7).Generate(100, 1)[^1],
            new MultifractalRandomWalk(0.84, 0.08).Generate(100, 1)[^1],
            new LevyMotion(0.8).Generate(100, 1)[^1],
            new RandomWaveletCascade(0.8, -0.08).Generate(100, 1)[^1],
            new RandomWaveletSeries(0.8, -0.08).Generate(100, 1)[^1],
            new MultifractalRandomField(0.84, 0.08).Generate(16, 1)[15, 15],
        ];

        Assert.Equal([15.61782056157, 43.08117075122, 7644.99404752853, -0.27742542441, -0.34005457537, 1.07238169896], last, (a, b) => Math.Abs(a - b) < 1e-9);
    }

    [Fact]
    public void Realisations_differ_from_each_other_and_repeat_when_enumerated_again()
    {
        var process = new MultifractalRandomWalk(0.84, 0.08);
        var realizations = process.Realizations(50, -3).Take(5);

        Assert.Equal(realizations.ToList(), realizations.ToList());
        Assert.Equal(process.Generate(50, -3), realizations.First());
        Assert.Equal(6, realizations.Append(process.Generate(50, 3)).DistinctBy(walk => walk[^1]).Count());
    }
}
