using HrvStream.Pipeline;

namespace HrvStream.Cluster.Forwarding;

/// <summary>What became of a parcel at its stream's owner.</summary>
/// <param name="Refusal">Why it was refused, which may be <see cref="Submission.NotOwned"/>.</param>
/// <param name="IsDropped">Whether it held only what was stored before.</param>
/// <param name="WasFound">For a deletion, whether there was such a stream.</param>
internal readonly record struct Reply(StreamError? Refusal, bool IsDropped = false, bool WasFound = false)
{
    public bool IsNotOwned => ReferenceEquals(Refusal, Submission.NotOwned);
}

/// <summary>A message, deletion or expiry on its way to its stream's owner; or a receipt that only waits its turn.</summary>
internal sealed class Parcel(Submission submission, bool keepsTurn)
{
    private Reply _reply;
    private volatile bool _isAnswered;

    public Submission Submission => submission;

    /// <summary>Rises with each parcel of this node. The owner knows a repeat by it.</summary>
    public long Number { get; set; }

    /// <summary>Whether its receipt is settled after those of all earlier parcels that keep theirs.</summary>
    public bool KeepsTurn => keepsTurn;

    /// <summary>Whether it is committed or refused.</summary>
    public bool IsAnswered => _isAnswered;

    /// <summary>Whether its sender has stopped waiting for it.</summary>
    public bool IsWithdrawn => submission.Receipt is AwaitedReceipt { IsWithdrawn: true };

    public void Answer(Reply reply)
    {
        _reply = reply;
        _isAnswered = true;
    }

    public void Settle()
    {
        if (_reply.IsDropped)
        {
            (submission.Receipt as IDropReceipt)?.NoteDropped();
        }

        (submission.Receipt as IErasureReceipt)?.WasFound = _reply.WasFound;
        submission.Receipt?.Settle(submission.Token, _reply.Refusal);
    }
}
