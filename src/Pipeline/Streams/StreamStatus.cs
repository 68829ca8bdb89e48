namespace HrvStream.Pipeline;

/// <summary>Whether beats are arriving.</summary>
public enum StreamState
{
    /// <summary>Beats are arriving.</summary>
    Live,

    /// <summary>No beat has arrived for a while.</summary>
    Stale,

    /// <summary>The stream was deleted or forgotten.</summary>
    Removed,
}

/// <summary>A stream changed its state.</summary>
/// <param name="Stream">The stream's id.</param>
/// <param name="State">Its new state.</param>
/// <param name="LastArrival">When its latest beats arrived.</param>
public sealed record StreamStatus(string Stream, StreamState State, DateTimeOffset LastArrival);
