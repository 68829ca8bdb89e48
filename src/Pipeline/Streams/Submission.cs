using HrvStream.Ingest;

namespace HrvStream.Pipeline;

/// <summary>Told, in the order of submission, when a message is durable or refused. It must not block.</summary>
internal interface IReceipt
{
    void Settle(int token, StreamError? refusal);
}

/// <summary>The receipt of a deletion or an expiry.</summary>
internal interface IErasureReceipt : IReceipt
{
    /// <summary>Whether there was such a stream. It is set before the receipt is settled.</summary>
    bool WasFound { get; set; }
}

internal enum SubmissionKind : byte
{
    Message,
    Restore,
    Delete,
    Expire,
    Tick,

    /// <summary>Takes the last beats from the ECG of streams that are about to be given up.</summary>
    Stop,

    /// <summary>Does nothing but settle its receipt in turn, with the refusal that it carries, if any.</summary>
    Receipt,
}

/// <summary>One item of the intake's queue.</summary>
internal readonly record struct Submission(SubmissionKind Kind, string Stream = "", IReceipt? Receipt = null, int Token = 0)
{
    public const int LeastWeight = 4;

    // About as much work as one interval.
    private const int SamplesPerWeight = 16;

    /// <summary>Settles a submission whose stream another process owns. It is to be sent there; no sender ever sees this.</summary>
    public static StreamError NotOwned { get; } = new("", ErrorCodes.Internal, "The stream is on another node.");

    /// <summary>How much of the queue a message takes: its intervals, and a few more.</summary>
    public int Weight => LeastWeight + (Ecg?.Samples.Length / SamplesPerWeight ?? Message.Rr.Length);

    public BeatMessage Message { get; init; }

    /// <summary>Stands in for <see cref="Message"/>, if the message is a block of ECG.</summary>
    public EcgMessage? Ecg { get; init; }

    public StreamError? Refusal { get; init; }

    /// <summary>For a stop, picks its streams.</summary>
    public Predicate<string>? Streams { get; init; }

    /// <summary>When a message arrived; or, for an expiry, the time after which an arrival spares the stream.</summary>
    public DateTimeOffset Arrival { get; init; }

    /// <summary>The arrival as a high-resolution timestamp.</summary>
    public long Received { get; init; }
}

/// <summary>A receipt that can be awaited.</summary>
internal sealed class AwaitedReceipt() : TaskCompletionSource<StreamError?>(TaskCreationOptions.RunContinuationsAsynchronously), IErasureReceipt
{
    /// <summary>Set by a sender that has stopped waiting: its message is dropped, unless the intake has reached it.</summary>
    public bool IsWithdrawn { get; private set; }

    public bool WasFound { get; set; }

    public void Settle(int token, StreamError? refusal) => TrySetResult(refusal);

    /// <summary>Waits for a message's refusal, if any. Cancelling withdraws the message.</summary>
    public async Task<StreamError?> WaitOrWithdrawAsync(CancellationToken cancellationToken)
    {
        try
        {
            return await Task.WaitAsync(cancellationToken).ConfigureAwait(false);
        }
        finally
        {
            IsWithdrawn = true;
        }
    }

    /// <summary>Waits for an erasure, and says whether there was such a stream.</summary>
    public async Task<bool> WaitForErasureAsync()
    {
        await Task.ConfigureAwait(false);
        return WasFound;
    }
}
