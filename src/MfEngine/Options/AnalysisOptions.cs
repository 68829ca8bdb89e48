namespace HrvStream.MfEngine;

/// <summary>How a signal or field is analysed. The defaults suit heart rate sampled at 4 Hz.</summary>
public sealed record AnalysisOptions
{
    /// <summary>The exponents of the p-leaders, each above 0, or infinity for classic wavelet leaders. Each gives one estimate.</summary>
    public IReadOnlyList<double> P { get; init; } = [1, 0.5, 0.25];

    /// <summary>The scales that slopes are fitted over.</summary>
    public ScaleRange Scales { get; init; } = new(3, 8);

    /// <summary>The vanishing moments of the Daubechies wavelet, from 1 to 10.</summary>
    public int VanishingMoments { get; init; } = 3;

    /// <summary>The order of fractional integration; negative differentiates. Estimates describe the integrated signal.</summary>
    public double Integration { get; init; }

    /// <summary>Whether a fit weighs each scale by the number of values averaged there.</summary>
    public bool Weighted { get; init; } = true;

    /// <summary>The number of time blocks of the jackknife behind the confidence intervals.</summary>
    public int Blocks { get; init; } = 10;

    /// <summary>Checks every option.</summary>
    /// <exception cref="ArgumentException">An option is out of range; the message says what would work.</exception>
    public void Validate()
    {
        if (P is null || P.Count == 0)
        {
            throw new ArgumentException("No p was given: give at least one, such as 1.");
        }

        for (var i = 0; i < P.Count; i++)
        {
            Limits.CheckP(P[i]);
        }

        Scales.Validate();
        Limits.CheckVanishingMoments(VanishingMoments);
        Limits.CheckIntegration(Integration);
        Limits.CheckBlocks(Blocks);
    }
}
