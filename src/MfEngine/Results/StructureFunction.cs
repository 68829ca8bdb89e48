namespace HrvStream.MfEngine;

/// <summary>The structure function S(q, j), the mean of the leaders to the power q, scale by scale.</summary>
public sealed record StructureFunction
{
    /// <summary>The order.</summary>
    public required double Q { get; init; }

    /// <summary>Every scale that has a leader, from the finest, whether fitted or not.</summary>
    public required IReadOnlyList<int> J { get; init; }

    /// <summary>log2 S(q, j), corrected for finite resolution.</summary>
    public required IReadOnlyList<double> Log2 { get; init; }

    /// <summary>log2 S(q, j) as measured.</summary>
    public required IReadOnlyList<double> Log2Uncorrected { get; init; }

    /// <summary>The line through <see cref="Log2"/> over the fitted scales. Its slope is ζ(q).</summary>
    public required LineFit Fit { get; init; }

    /// <summary>The line through <see cref="Log2Uncorrected"/> over the fitted scales.</summary>
    public required LineFit UncorrectedFit { get; init; }
}
