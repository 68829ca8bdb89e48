namespace HrvStream.Ingest;

/// <summary>The evenly spaced samples read from one file.</summary>
public sealed class Signal
{
    /// <summary>The file's name, without its folder.</summary>
    public required string Name { get; init; }

    /// <summary>The samples in order. NaN is missing.</summary>
    public required ReadOnlyMemory<double> Samples { get; init; }

    /// <summary>What was skipped or assumed, a sentence each.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];
}
