namespace HrvStream.MfEngine;

/// <summary>The outcome of analysing a signal, a field or one sliding window.</summary>
public sealed record Analysis
{
    /// <summary>Whether there are estimates.</summary>
    public required AnalysisStatus Status { get; init; }

    /// <summary>Why there are no estimates, and what would work. Null when there are.</summary>
    public string? Reason { get; init; }

    /// <summary>The scales of the fit.</summary>
    public required ScaleRange Scales { get; init; }

    /// <summary>The number of samples that were not missing.</summary>
    public long SampleCount { get; init; }

    /// <summary>One estimate for each p, in the order asked for. Empty unless the status is <see cref="AnalysisStatus.Ok"/>.</summary>
    public IReadOnlyList<Estimate> Estimates { get; init; } = [];
}
