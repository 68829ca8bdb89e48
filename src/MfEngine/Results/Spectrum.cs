namespace HrvStream.MfEngine;

/// <summary>The corrected scaling function and Legendre spectrum for one p. Each order q gives one point (h, D).</summary>
public sealed record Spectrum
{
    /// <summary>The exponent of the leaders.</summary>
    public required double P { get; init; }

    /// <summary>The orders.</summary>
    public required IReadOnlyList<double> Q { get; init; }

    /// <summary>ζ(q).</summary>
    public required IReadOnlyList<double> Zeta { get; init; }

    /// <summary>The regularity h(q), the derivative of ζ.</summary>
    public required IReadOnlyList<double> H { get; init; }

    /// <summary>D(h) = d + q h − ζ(q), where d is 1 for a signal and 2 for a field.</summary>
    public required IReadOnlyList<double> D { get; init; }

    /// <summary>The cumulants behind the log-cumulants.</summary>
    public required LogscaleDiagram Logscale { get; init; }
}
