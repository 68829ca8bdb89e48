namespace HrvStream.MfEngine.Synthesis;

/// <summary>The theoretical exponents of a process, against which estimates can be judged.</summary>
public sealed class ScalingExponents
{
    private readonly Func<double, double> zeta;

    internal ScalingExponents(Func<double, double> zeta, double c1, double c2 = 0, double c3 = 0)
    {
        this.zeta = zeta;
        C1 = c1;
        C2 = c2;
        C3 = c3;
    }

    /// <summary>The first log-cumulant: where the spectrum peaks.</summary>
    public double C1 { get; }

    /// <summary>The second log-cumulant: zero for a monofractal, and more negative as the spectrum widens.</summary>
    public double C2 { get; }

    /// <summary>The third log-cumulant: the asymmetry of the spectrum.</summary>
    public double C3 { get; }

    /// <summary>The critical Lebesgue index: p-leaders are defined for p below it. It may be 0 or infinite.</summary>
    public double P0
    {
        get
        {
            // ζ is concave and starts at 0, so it changes sign at most once.
            double low = 0, high = 1e9;
            if (C1 <= 0 || zeta(high) > 0)
            {
                return C1 <= 0 ? 0 : double.PositiveInfinity;
            }

            for (int i = 0; i < 100; i++)
            {
                double middle = (low + high) / 2;
                (low, high) = zeta(middle) > 0 ? (middle, high) : (low, middle);
            }

            return high;
        }
    }

    /// <summary>The scaling exponent of order <paramref name="q"/>. For q above 0 it is also the wavelet scaling function η(q).</summary>
    public double Zeta(double q) => zeta(q);

    /// <summary>A parabola, which goes on as a straight line past the order at which the spectrum reaches zero.</summary>
    internal static ScalingExponents LogNormal(double c1, double c2, int dimension)
    {
        double critical = Math.Sqrt(2 * dimension / Math.Abs(c2));
        return new ScalingExponents(
            q => Math.Abs(q) <= critical ? (c1 * q) + (c2 * q * q / 2) : dimension + (c1 * q) + (c2 * critical * Math.Abs(q)), c1, c2);
    }

    /// <summary>The exponents of a cascade that gives each of its children one fixed weight.</summary>
    internal static ScalingExponents Binomial(double[] weights)
    {
        double[] h = [.. weights.Select(weight => -Math.Log2(weight))];
        double mean = h.Average(), ln2 = Math.Log(2);
        return new ScalingExponents(Zeta, mean, -ln2 * h.Average(x => Math.Pow(x - mean, 2)), ln2 * ln2 * h.Average(x => Math.Pow(x - mean, 3)));

        // The largest term is taken out of the sum, so that no order overflows.
        double Zeta(double q)
        {
            double least = h.Min(x => q * x);
            return least - Math.Log2(h.Average(x => double.Exp2(least - (q * x))));
        }
    }
}
