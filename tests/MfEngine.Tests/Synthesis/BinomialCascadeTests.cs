using HrvStream.MfEngine.Synthesis;

namespace HrvStream.MfEngine.Tests.Synthesis;

public class BinomialCascadeTests
{
    private static readonly double[] Orders = [-4, -1, 0.5, 1, 2, 5];
    private static readonly double[] TwoWeights = [0.45, 0.7];
    private static readonly double[] FourWeights = [0.4, 0.5, 0.6, 0.7];
    private static readonly double[] Anisotropy = [1, 0.6, 2];

    public static TheoryData<double> Exponents => [0.25, 0.5, 1, 2, 5];

    // Haar's wavelet loses nothing at the borders, so the closed form holds for the built signal too.
    [Theory]
    [MemberData(nameof(Exponents))]
    public void Corrected_structure_functions_match_the_closed_form_in_one_dimension(double p)
    {
        var cascade = new BinomialCascade(TwoWeights) { VanishingMoments = 1 };

        AssertClosedForm(WaveletCoefficients.FromScales(cascade.Coefficients(12, 0)), p, TwoWeights, [1], cascade.Exponents);
        AssertClosedForm(WaveletCoefficients.Transform(cascade.Generate(1 << 12, 0), 1), p, TwoWeights, [1], cascade.Exponents);
    }

    [Theory]
    [MemberData(nameof(Exponents))]
    public void Corrected_structure_functions_match_the_closed_form_in_two_dimensions(double p)
    {
        var cascade = new BinomialCascadeField(FourWeights, Anisotropy) { VanishingMoments = 1 };

        AssertClosedForm(WaveletCoefficients.FromScales(cascade.Coefficients(7)), p, FourWeights, Anisotropy, cascade.Exponents);
        AssertClosedForm(WaveletCoefficients.Transform(cascade.Generate(1 << 7, 0), 1), p, FourWeights, Anisotropy, cascade.Exponents);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(6)]
    public void Analysing_the_field_recovers_the_cascade(int moments)
    {
        var cascade = new BinomialCascadeField(FourWeights, Anisotropy) { VanishingMoments = moments };
        var built = cascade.Coefficients(7);

        var found = WaveletCoefficients.Transform(cascade.Generate(128, 0), moments);

        foreach (var (j, orientation) in from j in Enumerable.Range(1, 3) from orientation in Enumerable.Range(0, 3) select (j, orientation))
        {
            var pairs = built[j - 1][orientation].Cast<double>().Zip(found.AtScale(j, orientation).Values).Where(pair => !double.IsNaN(pair.Second)).ToList();
            Assert.NotEmpty(pairs);
            Assert.All(pairs, pair => Assert.Equal(pair.First, pair.Second, 1e-12));
        }
    }

    private static void AssertClosedForm(WaveletCoefficients coefficients, double p, double[] weights, double[] anisotropy, ScalingExponents theory)
    {
        var leaders = coefficients.RestrictedLeaders(p);
        var scales = new ScaleRange(1, leaders.ScaleCount);
        double log2Norm = Math.Log2(anisotropy.Sum(factor => Math.Pow(factor, p))) / p;
        foreach (double q in Orders)
        {
            double zeta = -Math.Log2(weights.Average(weight => Math.Pow(weight, q)));
            var function = leaders.StructureFunction(q, scales);

            Assert.Equal(coefficients.ScaleCount, function.J.Count);
            Assert.All(function.J, j => Assert.Equal((q * log2Norm) - ((coefficients.ScaleCount - j) * zeta), function.Log2[j - 1], 1e-10));
            Assert.Equal(zeta, function.Fit.Slope, 1e-10);
            Assert.Equal(zeta, theory.Zeta(q), 1e-12);
            Assert.True(Math.Abs(function.UncorrectedFit.Slope - zeta) > 1e-3, "Without the correction the slope should be off.");
        }

        var estimate = leaders.Estimate(scales);
        Assert.Equal(theory.C1, estimate.C1, 1e-10);
        Assert.Equal(theory.C2, estimate.C2, 1e-10);
        Assert.Equal(theory.C3, estimate.C3, 1e-10);
    }
}
