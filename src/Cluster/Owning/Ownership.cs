using System.Threading.Channels;
using HrvStream.Pipeline;
using HrvStream.Service.Publishing;
using HrvStream.Service.Settings;
using HrvStream.Storage.Partitions;

namespace HrvStream.Cluster.Owning;

/// <summary>The partitions that this node holds: claiming them, bringing their streams back, and handing them over.</summary>
internal sealed class Ownership(PartitionJournal journal, PartitionClaims claims, StreamHub hub, Lazy<Outbox> outbox, ServiceSettings settings)
{
    /// <summary>Its holder does what only one node may.</summary>
    public const int LeadingPartition = 0;

    private static readonly TimeSpan DrainPatience = TimeSpan.FromSeconds(2);

    // For subscribers to acknowledge the last results. Those that take longer are published again by the next owner.
    private static readonly TimeSpan DeliveryTime = TimeSpan.FromMilliseconds(200);

    private readonly SemaphoreSlim[] _turns = [.. Enumerable.Range(0, Partition.Count).Select(_ => new SemaphoreSlim(1))];
    private readonly Channel<Func<Task>> _restorations = Channel.CreateUnbounded<Func<Task>>();
    private volatile bool _isLeaving;
    private long _claims;
    private int _restored;

    public IEnumerable<int> Held => Enumerable.Range(0, Partition.Count).Where(Holds);

    public bool IsLeading => Holds(LeadingPartition);

    public long Claims => _claims;

    public bool Holds(int partition) => journal.Holding(partition) is { IsLeaving: false };

    /// <summary>Returns once this node takes the partition's messages. Its windows come back behind that.</summary>
    /// <param name="partition">The partition.</param>
    /// <param name="askToRelease">Gives the node that claimed it last a chance to hand it over.</param>
    /// <exception cref="IOException">The node cannot hold it now.</exception>
    public async Task HoldAsync(int partition, Func<string, Task> askToRelease)
    {
        await _turns[partition].WaitAsync();
        try
        {
            if (_isLeaving)
            {
                throw new IOException("The node is stopping.");
            }

            if (journal.Holding(partition) is null)
            {
                if (await claims.LastHolderAsync(partition) is { } holder)
                {
                    await askToRelease(holder);
                }

                var streams = await claims.ClaimAsync(partition, outbox.Value.Resume);
                Interlocked.Increment(ref _claims);
                _restorations.Writer.TryWrite(() => RestoreAsync(streams));
            }
        }
        finally
        {
            _turns[partition].Release();
        }
    }

    /// <summary>Takes no more of a partition's messages, publishes what it has, notes that, and lets it go. Its next owner reads it as after a crash.</summary>
    public async Task ReleaseAsync(int partition)
    {
        await _turns[partition].WaitAsync();
        try
        {
            if (journal.Holding(partition) is { } held)
            {
                held.Leave();
                await hub.StopAsync(stream => Partition.Of(stream) == partition);
                await DrainAsync().WaitAsync(DrainPatience).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
                held.Release();
                await hub.CommitAsync();
            }
        }
        finally
        {
            _turns[partition].Release();
        }
    }

    public Task ReleaseAllAsync()
    {
        _isLeaving = true;
        return Task.WhenAll(Enumerable.Range(0, Partition.Count).Select(ReleaseAsync));
    }

    /// <summary>Brings back the streams of one partition after another, for as long as the hub runs. A stream that is sent beats does not wait for this.</summary>
    public async Task RestoreInTurnAsync()
    {
        try
        {
            await foreach (var restoration in _restorations.Reader.ReadAllAsync())
            {
                await restoration();
            }
        }
        catch (ObjectDisposedException)
        {
            // The hub has stopped.
        }
    }

    /// <summary>Ends when the streams of all partitions claimed so far are back, and gives their number.</summary>
    public Task<int> RestoredAsync()
    {
        var reached = new TaskCompletionSource<int>(TaskCreationOptions.RunContinuationsAsynchronously);
        _restorations.Writer.TryWrite(async () =>
        {
            await hub.DrainAsync();
            reached.SetResult(_restored);
        });
        return reached.Task;
    }

    private async Task RestoreAsync(List<string> streams)
    {
        var fitting = streams.Take(Math.Max(0, settings.Streams.Max - hub.LoadedStreams)).ToList();
        if (fitting.Count > 0)
        {
            await hub.RestoreAsync(fitting, CancellationToken.None);
            _restored += fitting.Count;
        }
    }

    // The hub and the outbox keep no order by partition, so this waits for all that is in them. Releases run side by side, and share the wait.
    private async Task DrainAsync()
    {
        await hub.DrainAsync();
        await outbox.Value.FlushAsync();
        await Task.Delay(DeliveryTime);
    }
}
