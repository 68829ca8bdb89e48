namespace HrvStream.MfEngine;

/// <summary>An analysis with its spectra and the regularity of the data.</summary>
public sealed record SpectrumAnalysis
{
    /// <summary>The status and the log-cumulants.</summary>
    public required Analysis Analysis { get; init; }

    /// <summary>The least regularity; see <see cref="WaveletScaling.HMin"/>. Null without estimates.</summary>
    public double? HMin { get; init; }

    /// <summary>The critical index, which may be infinite; see <see cref="WaveletScaling.P0"/>. Null without estimates.</summary>
    public double? P0 { get; init; }

    /// <summary>The values of p at which <see cref="Eta"/> is given. Empty without estimates.</summary>
    public IReadOnlyList<double> EtaP { get; init; } = [];

    /// <summary>The wavelet scaling function η(p) at each of <see cref="EtaP"/>.</summary>
    public IReadOnlyList<double> Eta { get; init; } = [];

    /// <summary>One spectrum for each p, in the order asked for. Empty without estimates.</summary>
    public IReadOnlyList<Spectrum> Spectra { get; init; } = [];
}
