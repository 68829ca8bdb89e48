namespace HrvStream.MfEngine;

/// <summary>The log-cumulants for one p. Every number but <see cref="P"/> is finite.</summary>
public sealed record Estimate
{
    /// <summary>The exponent of the leaders; infinity for classic leaders and for plain coefficients.</summary>
    public required double P { get; init; }

    /// <summary>The wavelet scaling function η(p), which sets the correction. Null where <see cref="P"/> is infinite.</summary>
    public double? Eta { get; init; }

    /// <summary>Whether η(p) is above 0, as the theory needs. The correction is applied either way. Null where <see cref="P"/> is infinite.</summary>
    public bool? Regular { get; init; }

    /// <summary>The most common regularity, corrected for finite resolution.</summary>
    public required double C1 { get; init; }

    /// <summary><see cref="C1"/> without the correction.</summary>
    public double C1Uncorrected { get; init; }

    /// <summary>The width of the spectrum: 0 for a monofractal, negative for a multifractal.</summary>
    public required double C2 { get; init; }

    /// <summary>The asymmetry of the spectrum.</summary>
    public double C3 { get; init; }

    /// <summary>The fourth log-cumulant.</summary>
    public double C4 { get; init; }

    /// <summary>The 95% interval of <see cref="C1"/>. Null if leaving out a block leaves too little to fit.</summary>
    public ConfidenceInterval? C1Interval { get; init; }

    /// <summary>The 95% interval of <see cref="C2"/>. Null if leaving out a block leaves too little to fit.</summary>
    public ConfidenceInterval? C2Interval { get; init; }
}
