using System.Globalization;
using HrvStream.Ingest;
using HrvStream.Preprocess;

namespace HrvStream.Pipeline;

/// <summary>What every message must satisfy, whether it was parsed from a payload or built by a caller.</summary>
internal static class MessageCheck
{
    public const string BadStream = "A stream id is 1 to 64 letters, digits, '.', '_', ':' or '-'.";

    public const double ShortestIntervalMs = Limits.ShortestIntervalMs;
    public const double LongestIntervalMs = Limits.LongestIntervalMs;

    private const string BeforeEpoch = "The message's t is before 1970.";

    // Beyond any converter's count, and any voltage in nanovolts.
    private const float LargestSample = 1e12f;

    /// <summary>The code and the cause of a timeline's refusal, or null if the message was not refused.</summary>
    public static (string Code, string Reason)? Explain(Verdict verdict) => verdict switch
    {
        Verdict.Future => (ErrorCodes.Future, "The message is over five minutes in the future; check the sender's clock."),
        Verdict.Conflict => (ErrorCodes.Late, "The stream has other beats at the time of the message's t. Check the sender's clock, or use another stream."),
        Verdict.Forgotten => (ErrorCodes.Late, "The message is older than the windows, and without a store it cannot be told from a repeat."),
        Verdict.Overtaken => (ErrorCodes.Late, "The block came over five seconds after those that follow it, and their beats are found already."),
        _ => null,
    };

    public static string? FindFault(EcgMessage message)
    {
        if (message.SamplingRate is not (>= BeatDetector.LowestRate and <= EcgMessage.HighestRate))
        {
            return string.Create(CultureInfo.InvariantCulture, $"The sampling rate is {message.SamplingRate:G6} Hz. A live ECG needs from 100 to 2,048 samples a second.");
        }

        foreach (var sample in message.Samples.Span)
        {
            if (Math.Abs(sample) > LargestSample)
            {
                return string.Create(CultureInfo.InvariantCulture, $"A sample of {sample:G3} is too large for an ECG. Send null for a missing one.");
            }
        }

        return message.Time < 0 ? BeforeEpoch : null;
    }

    public static string? FindFault(in BeatMessage message)
    {
        foreach (var interval in message.Rr.Span)
        {
            if (interval is not (>= ShortestIntervalMs and <= LongestIntervalMs))
            {
                return "Every interval must be a positive number of milliseconds, at most an hour.";
            }
        }

        return message.Time < 0 ? BeforeEpoch : null;
    }
}
