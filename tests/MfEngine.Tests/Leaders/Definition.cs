namespace HrvStream.MfEngine.Tests;

/// <summary>The paper's definitions, written down as directly as they can be. Whatever is unknown is NaN.</summary>
internal sealed class Definition(double[] signal, long firstIndex, int vanishingMoments)
{
    private readonly double[] h = Daubechies.LowPass(vanishingMoments).ToArray();
    private readonly Dictionary<(int, long), double> approximations = [];

    public double Coefficient(int j, long k) => h.Select((tap, m) => (m % 2 == 0 ? tap : -tap) * Approximation(j - 1, (2 * k) + 1 - m)).Sum() * Math.Pow(2, -j / 2.0);

    /// <summary>The weighted sum over every finer cube within cubes k − reach to k + reach.</summary>
    public double Leader(int j, long k, double p, int reach)
    {
        var terms =
            from finer in Enumerable.Range(1, j)
            from i in Enumerable.Range(0, ((2 * reach) + 1) << (j - finer))
            select (Math.Abs(Coefficient(finer, ((k - reach) << (j - finer)) + i)), Math.Pow(2, finer - j));
        return Norm(terms, p);
    }

    public static double Norm(IEnumerable<(double Magnitude, double Weight)> terms, double p) => double.IsFinite(p)
        ? Math.Pow(terms.Sum(term => term.Weight * Math.Pow(term.Magnitude, p)), 1 / p)
        : terms.Select(term => term.Magnitude).Aggregate(Math.Max);

    public double Approximation(int j, long k)
    {
        if (j == 0)
        {
            return k >= firstIndex && k - firstIndex < signal.Length ? signal[k - firstIndex] : double.NaN;
        }

        if (!approximations.TryGetValue((j, k), out var value))
        {
            approximations[(j, k)] = value = h.Select((tap, m) => tap * Approximation(j - 1, (2 * k) + m)).Sum();
        }

        return value;
    }
}
