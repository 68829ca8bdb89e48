namespace HrvStream.MfEngine;

/// <summary>Whether an analysis gave estimates.</summary>
public enum AnalysisStatus
{
    /// <summary>There are estimates.</summary>
    Ok,

    /// <summary>A scale of the fit has fewer than four leaders, because the signal is short or interrupted.</summary>
    Insufficient,

    /// <summary>The signal is long enough, but most of it does not vary.</summary>
    Flat,
}
