using HrvStream.Ingest;
using HrvStream.Pipeline;
using HrvStream.Service.Streams;

namespace HrvStream.Cluster.Forwarding;

/// <summary>Takes what senders hand this node, for any stream, and settles each receipt when that stream's owner has committed it.</summary>
internal sealed class Forwarder(ParcelQueues queues, StreamHub hub, TimeProvider clock) : IMessageIntake
{
    public Task Submit(string stream, in BeatMessage message, IReceipt? receipt, int token) =>
        Submit(new Submission(SubmissionKind.Message, stream, receipt, token) { Message = message, Arrival = clock.GetUtcNow() });

    public Task Submit(string stream, EcgMessage message, IReceipt? receipt, int token) =>
        Submit(new Submission(SubmissionKind.Message, stream, receipt, token) { Ecg = message, Arrival = clock.GetUtcNow() });

    public Task<StreamError?> OfferAsync(string stream, BeatMessage message, CancellationToken cancellationToken) =>
        OfferAsync(new Submission(SubmissionKind.Message, stream) { Message = message, Arrival = clock.GetUtcNow() }, cancellationToken);

    public Task<StreamError?> OfferAsync(string stream, EcgMessage message, CancellationToken cancellationToken) =>
        OfferAsync(new Submission(SubmissionKind.Message, stream) { Ecg = message, Arrival = clock.GetUtcNow() }, cancellationToken);

    // An error needs no owner, so this node publishes it.
    public Task Refuse(string stream, string code, string reason, IReceipt? receipt = null, int token = 0)
    {
        _ = hub.Refuse(stream, code, reason);
        return Settle(receipt, token, new StreamError(stream, code, reason));
    }

    public Task Settle(IReceipt? receipt, int token, StreamError? refusal = null)
    {
        if (receipt is null)
        {
            return Task.CompletedTask;
        }

        var parcel = new Parcel(new Submission(SubmissionKind.Receipt, "", receipt, token), keepsTurn: true);
        parcel.Answer(new Reply(refusal));
        return queues.Add(parcel);
    }

    public Task<bool> DeleteAsync(string stream) => EraseAsync(new Submission(SubmissionKind.Delete, stream));

    public Task<bool> ExpireAsync(string stream, DateTimeOffset cutoff) => EraseAsync(new Submission(SubmissionKind.Expire, stream) { Arrival = cutoff });

    private Task Submit(in Submission message) => queues.Add(new Parcel(message, keepsTurn: message.Receipt is not null));

    private async Task<StreamError?> OfferAsync(Submission message, CancellationToken cancellationToken)
    {
        var receipt = new AwaitedReceipt();
        await queues.Room.WaitAsync(cancellationToken);
        _ = queues.Add(new Parcel(message with { Receipt = receipt }, keepsTurn: false));
        return await receipt.WaitOrWithdrawAsync(cancellationToken);
    }

    private async Task<bool> EraseAsync(Submission erasure)
    {
        var receipt = new AwaitedReceipt();
        _ = queues.Add(new Parcel(erasure with { Receipt = receipt }, keepsTurn: false));
        return await receipt.WaitForErasureAsync();
    }
}
