namespace HrvStream.Pipeline;

/// <summary>Why a message was refused or dropped, or what is amiss with a stream.</summary>
/// <param name="Stream">The stream's id as it was given, valid or not.</param>
/// <param name="Code">The kind of fault: one of <see cref="ErrorCodes"/>.</param>
/// <param name="Message">The cause, in a sentence.</param>
public sealed record StreamError(string Stream, string Code, string Message);

/// <summary>The values of <see cref="StreamError.Code"/>.</summary>
public static class ErrorCodes
{
    /// <summary>The stream id is not valid.</summary>
    public const string BadStream = "bad-stream";

    /// <summary>The payload or one of its intervals is not valid.</summary>
    public const string BadPayload = "bad-payload";

    /// <summary>The message lies too far ahead of the clock.</summary>
    public const string Future = "future";

    /// <summary>The message is older than beats that the stream already has.</summary>
    public const string Late = "late";

    /// <summary>There is no room for another stream.</summary>
    public const string TooManyStreams = "too-many-streams";

    /// <summary>The message is larger than the limit.</summary>
    public const string TooLarge = "too-large";

    /// <summary>The sender may not write this stream.</summary>
    public const string Forbidden = "forbidden";

    /// <summary>The intervals were taken, but are no heartbeats in milliseconds.</summary>
    public const string WrongUnit = "wrong-unit";

    /// <summary>The stream could not be loaded or analysed.</summary>
    public const string Internal = "internal";
}
