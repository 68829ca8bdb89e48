namespace HrvStream.MfEngine;

/// <summary>Whether an analysis gave estimates.</summary>
public enum AnalysisStatus
{
    /// <summary>There are estimates.</summary>
    Ok,

    /// <summary>A scale of the fit has fewer than four leaders, because the signal is short or has holes.</summary>
    Insufficient,

    /// <summary>The signal is long enough, but too much of it does not vary.</summary>
    Flat,
}
