using static System.FormattableString;

namespace HrvStream.MfEngine;

/// <summary>
/// The p-leaders, restricted leaders or plain magnitudes of every scale: the second of three steps. Their cumulants are ready,
/// so an estimate over any range of scales takes about a microsecond. Instances do not change, so threads may share them.
/// </summary>
public sealed class MultiscaleQuantity
{
    private readonly Lattice lattice;
    private readonly int valuesPerCube;
    private readonly Series[] logs;
    private readonly CumulantTable table;

    internal MultiscaleQuantity(double p, Lattice lattice, int valuesPerCube, Series[] logs, CumulantTable table)
    {
        (P, this.lattice, this.valuesPerCube, this.logs, this.table) = (p, lattice, valuesPerCube, logs, table);
        while (ScaleCount < logs.Length && Count(ScaleCount + 1) >= Limits.MinLeaders)
        {
            ScaleCount++;
        }
    }

    /// <summary>The exponent p; infinity for classic leaders and plain magnitudes, which need no correction.</summary>
    public double P { get; }

    /// <summary>The coarsest scale up to which every scale has the four values that a fit needs.</summary>
    public int ScaleCount { get; }

    /// <summary>A copy of the natural logarithms of one scale's values, uncorrected; NaN where one is left out.</summary>
    /// <param name="j">The scale.</param>
    public ScaleValues LogsAtScale(int j)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(j, 1);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(j, logs.Length);
        return new ScaleValues(logs[j - 1].First, lattice.Width(j) * valuesPerCube, logs[j - 1].Span.ToArray());
    }

    /// <summary>The log-cumulants and their intervals.</summary>
    /// <param name="scales">The scales that the log-cumulants and η(p) are fitted over.</param>
    /// <param name="weighted">Whether each scale weighs as its number of values.</param>
    /// <exception cref="ArgumentException">A scale of the range has too few values; the message names scales that would work.</exception>
    public Estimate Estimate(ScaleRange scales, bool weighted = true)
    {
        scales.Validate();
        return TryEstimate(scales, weighted) ?? throw new ArgumentException(ScaleCount >= scales.Last
            ? $"Scales {scales} cannot be fitted: one of them has only zero coefficients."
            : Invariant($"Scales {scales} cannot be fitted: each needs {Limits.MinLeaders} values that are neither missing nor flat")
                + (ScaleCount < 2 ? ", which takes a longer signal that varies." : Shortfall.Alternative(scales, ScaleCount) + "."));
    }

    /// <summary>The cumulants of every scale that has values, with the lines fitted over a range.</summary>
    /// <inheritdoc cref="Estimate" path="/param"/>
    public LogscaleDiagram Logscale(ScaleRange scales, bool weighted = true)
    {
        var (populated, terms) = (Populated(), CorrectionTerms(scales, weighted));
        double[] Column(Statistic statistic) => Array.ConvertAll(populated, j => table[j, statistic]);
        LineFit Fit(Func<int, double> value) => Line(scales, weighted, value);
        return new LogscaleDiagram
        {
            J = populated,
            N = Array.ConvertAll(populated, Count),
            C1 = Array.ConvertAll(populated, j => table[j, Statistic.C1] - terms[j]),
            C1Uncorrected = Column(Statistic.C1),
            C2 = Column(Statistic.C2),
            C3 = Column(Statistic.C3),
            C4 = Column(Statistic.C4),
            C1Fit = Fit(j => table[j, Statistic.C1] - terms[j]),
            C1UncorrectedFit = Fit(j => table[j, Statistic.C1]),
            C2Fit = Fit(j => table[j, Statistic.C2]),
        };
    }

    /// <summary>The structure function of one order at every scale that has values, and its exponent ζ(q) over a range.</summary>
    /// <param name="q">The order, of either sign.</param>
    /// <param name="scales">The scales that ζ(q) and η(p) are fitted over.</param>
    /// <param name="weighted">Whether each scale weighs as its number of values.</param>
    public StructureFunction StructureFunction(double q, ScaleRange scales, bool weighted = true)
    {
        Limits.CheckQ([q]);
        var (populated, terms) = (Populated(), CorrectionTerms(scales, weighted));
        var uncorrected = new double[terms.Length];
        foreach (var j in populated)
        {
            uncorrected[j] = Moment.Of(logs[j - 1], Extent.Of(logs[j - 1]), q).LogMean / Regression.Ln2;
        }

        double Corrected(int j) => uncorrected[j] - (q * terms[j] / Regression.Ln2);
        return new StructureFunction
        {
            Q = q,
            J = populated,
            Log2 = Array.ConvertAll(populated, Corrected),
            Log2Uncorrected = Array.ConvertAll(populated, j => uncorrected[j]),
            Fit = Line(scales, weighted, Corrected),
            UncorrectedFit = Line(scales, weighted, j => uncorrected[j]),
        };
    }

    /// <summary>The corrected scaling function ζ(q) and its Legendre spectrum.</summary>
    /// <param name="scales">The scales that ζ(q) and η(p) are fitted over.</param>
    /// <param name="q">The orders, of either sign; by default from −5 to 5.</param>
    /// <param name="weighted">Whether each scale weighs as its number of values.</param>
    public Spectrum Spectrum(ScaleRange scales, IReadOnlyList<double>? q = null, bool weighted = true)
    {
        double[] orders = q is null ? [-5, -4, -3, -2, -1, -0.5, 0, 0.5, 1, 2, 3, 4, 5] : [.. q];
        Limits.CheckQ(orders);
        var terms = CorrectionTerms(scales, weighted);
        var (extents, moments) = (new Extent[scales.Last + 1], new Moment[scales.Last + 1]);
        double[] zeta = new double[orders.Length], h = new double[orders.Length], d = new double[orders.Length];
        for (var i = 0; i < orders.Length; i++)
        {
            var order = orders[i];
            for (var j = scales.First; j <= scales.Last; j++)
            {
                extents[j] = i == 0 ? Extent.Of(logs[j - 1]) : extents[j];
                moments[j] = Moment.Of(logs[j - 1], extents[j], order);
            }

            // h is the exact derivative of the fitted ζ, so the transform needs no differences between orders.
            zeta[i] = Line(scales, weighted, j => moments[j].LogMean - (order * terms[j])).Slope / Regression.Ln2;
            h[i] = Line(scales, weighted, j => moments[j].Derivative - terms[j]).Slope / Regression.Ln2;
            d[i] = lattice.Dimension + (order * h[i]) - zeta[i];
        }

        return new Spectrum { P = P, Q = orders, Zeta = zeta, H = h, D = d, Logscale = Logscale(scales, weighted) };
    }

    internal Estimate? TryEstimate(ScaleRange scales, bool weighted) =>
        scales.Last <= logs.Length ? CumulantFit.Estimate(Scratch.Current, table, P, scales, weighted) : null;

    private int Count(int j) => (int)table[j, Statistic.Leaders];

    private int[] Populated() => [.. Enumerable.Range(1, logs.Length).Where(j => Count(j) > 0)];

    private LineFit Line(ScaleRange scales, bool weighted, Func<int, double> value)
    {
        var (y, counts) = (new double[scales.Count], new int[scales.Count]);
        for (var i = 0; i < y.Length; i++)
        {
            (y[i], counts[i]) = (value(scales.First + i), Count(scales.First + i));
        }

        return Regression.Line(scales, y, counts, weighted);
    }

    // ln γ(j) / p, indexed by j.
    private double[] CorrectionTerms(ScaleRange scales, bool weighted)
    {
        var terms = new double[logs.Length + 1];
        if (Estimate(scales, weighted).Eta is { } eta)
        {
            using var scope = Scratch.Current.Open();
            Correction.Terms(Scratch.Current, [eta], P, new ScaleRange(1, logs.Length), 1).Span.CopyTo(terms.AsSpan(1));
        }

        return terms;
    }
}
