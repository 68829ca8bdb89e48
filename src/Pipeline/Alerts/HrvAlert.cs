namespace HrvStream.Pipeline;

/// <summary>A rule was raised or cleared for a stream.</summary>
public sealed record HrvAlert
{
    /// <summary>The stream's id.</summary>
    public required string Stream { get; init; }

    /// <summary>The rule's name.</summary>
    public required string Rule { get; init; }

    /// <summary>True if it was raised, false if it was cleared.</summary>
    public required bool Raised { get; init; }

    /// <summary>The end of the window that decided it, or the clock's time for silence.</summary>
    public required DateTimeOffset Time { get; init; }

    /// <summary>The window, for a rule on a field.</summary>
    public string? Window { get; init; }

    /// <summary>The field, for a rule on a field.</summary>
    public string? Field { get; init; }

    /// <summary>The field's value in that window.</summary>
    public double? Value { get; init; }

    /// <summary>What happened, in a sentence.</summary>
    public required string Message { get; init; }
}
