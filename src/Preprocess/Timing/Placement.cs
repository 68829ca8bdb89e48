namespace HrvStream.Preprocess;

/// <summary>What a <see cref="Timeline"/> makes of a message.</summary>
public enum PlacementKind
{
    /// <summary>The message holds new beats.</summary>
    New,

    /// <summary>The message was seen before.</summary>
    Repeat,

    /// <summary>The message is stamped within the stretch that earlier beats already cover.</summary>
    Late,

    /// <summary>The message lies too far ahead of the clock.</summary>
    Future,
}

/// <summary>Where a message's intervals go on the timeline.</summary>
/// <param name="Kind">Whether the message is taken.</param>
/// <param name="Start">When its first new interval begins, in ticks since the Unix epoch.</param>
/// <param name="Skip">How many leading intervals the timeline already holds.</param>
public readonly record struct Placement(PlacementKind Kind, long Start = 0, int Skip = 0);
