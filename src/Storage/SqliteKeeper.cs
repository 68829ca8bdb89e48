using HrvStream.Pipeline;
using HrvStream.Service.Publishing;
using HrvStream.Service.Settings;
using HrvStream.Service.Streams;
using HrvStream.Storage.Local;
using HrvStream.Storage.Messages;
using HrvStream.Storage.Space;

namespace HrvStream.Storage;

/// <summary>A service that is one process has all the streams of its store, from its start to its stop.</summary>
internal sealed class SqliteKeeper(
    StreamHub hub, BeatStore store, BeatReader reader, DeliveryRecord record, Housekeeping housekeeping, StreamExpiry expiry, Outbox outbox, ServiceSettings settings)
    : IStreamKeeper
{
    // This many are back in a moment. Waiting for them lets the first subscriber find every retained result.
    private const int FewStreams = 500;

    private Task _restoring = Task.CompletedTask;
    private int _count;

    public string Place => settings.Storage.Folder;

    public Task JoinAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task OpenAsync(CancellationToken cancellationToken)
    {
        outbox.Resume(record.UndeliveredNotices());
        var streams = reader.StreamsByArrival(housekeeping.Cutoff, long.MaxValue).Take(settings.Streams.Max).ToList();
        _count = streams.Count;
        _restoring = hub.RestoreAsync(streams, cancellationToken);
        return streams.Count <= FewStreams ? _restoring : Task.CompletedTask;
    }

    public async Task<int> RestoredAsync()
    {
        await _restoring;
        return _count;
    }

    public Task RunAsync(CancellationToken cancellationToken) => expiry.RunAsync(() => Task.FromResult(housekeeping.Cutoff), cancellationToken);

    public Task HandOverAsync()
    {
        store.StopRetrying();
        return Task.CompletedTask;
    }

    public Task CloseAsync(bool hasFailed)
    {
        if (!hasFailed)
        {
            store.Compact();
        }

        return Task.CompletedTask;
    }
}
