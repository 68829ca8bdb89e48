namespace HrvStream.MfEngine;

/// <summary>The cumulants of the natural logarithm of the leaders, scale by scale. All lists are as long as <see cref="J"/>.</summary>
public sealed record LogscaleDiagram
{
    /// <summary>Every scale that has a leader, from the finest, whether fitted or not.</summary>
    public required IReadOnlyList<int> J { get; init; }

    /// <summary>The number of leaders.</summary>
    public required IReadOnlyList<int> N { get; init; }

    /// <summary>The mean, corrected for finite resolution.</summary>
    public required IReadOnlyList<double> C1 { get; init; }

    /// <summary>The mean as measured.</summary>
    public required IReadOnlyList<double> C1Uncorrected { get; init; }

    /// <summary>The variance.</summary>
    public required IReadOnlyList<double> C2 { get; init; }

    /// <summary>The third cumulant.</summary>
    public required IReadOnlyList<double> C3 { get; init; }

    /// <summary>The fourth cumulant.</summary>
    public required IReadOnlyList<double> C4 { get; init; }

    /// <summary>The line through <see cref="C1"/> over the fitted scales.</summary>
    public required LineFit C1Fit { get; init; }

    /// <summary>The line through <see cref="C1Uncorrected"/> over the fitted scales.</summary>
    public required LineFit C1UncorrectedFit { get; init; }

    /// <summary>The line through <see cref="C2"/> over the fitted scales.</summary>
    public required LineFit C2Fit { get; init; }
}
