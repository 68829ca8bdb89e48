namespace HrvStream.Preprocess;

/// <summary>How intervals are cleaned.</summary>
public sealed record CleaningOptions
{
    /// <summary>When false, every interval is normal except those over 10 s, which are gaps.</summary>
    public bool Enabled { get; init; } = true;

    /// <summary>Whose heart is being recorded.</summary>
    public CleaningProfile Profile { get; init; } = CleaningProfile.Adult;
}
