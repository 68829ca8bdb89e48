using HrvStream.Preprocess;

namespace HrvStream.Pipeline;

/// <summary>The beat cleaner.</summary>
public sealed class CleaningSettings
{
    /// <summary>Whether intervals are classified. If not, all but gaps count as normal.</summary>
    public bool Enabled { get; set; } = true;

    /// <summary>The profile of every stream that no override matches.</summary>
    public CleaningProfile Profile { get; set; } = CleaningProfile.Adult;

    /// <summary>Profiles for some streams. The first match counts.</summary>
    public IList<CleaningOverride> Overrides { get; } = [];
}

/// <summary>A cleaning profile for the streams that match a pattern.</summary>
public sealed record CleaningOverride
{
    /// <summary>Stream ids, separated by commas, in which <c>*</c> is any text and <c>?</c> any character.</summary>
    public string Streams { get; set; } = "";

    /// <summary>Their profile.</summary>
    public CleaningProfile Profile { get; set; } = CleaningProfile.Adult;
}
