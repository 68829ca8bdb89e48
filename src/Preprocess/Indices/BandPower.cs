namespace HrvStream.Preprocess;

/// <summary>Power in the LF and HF bands, in ms².</summary>
internal readonly record struct BandPower(double Low, double High)
{
    /// <summary>Null where the HF power is no more than rounding error.</summary>
    public double? Ratio => High > 1e-6 ? Low / High : null;
}
