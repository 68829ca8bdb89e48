using System.Runtime.InteropServices;
using HrvStream.MfEngine;
using HrvStream.Preprocess;

namespace HrvStream.Pipeline;

internal enum ShardTask : byte
{
    Push,
    Replay,
    Restart,
    Unload,
    Remove,
    Evict,
    Tick,
    Signal,
}

/// <summary>One item of a shard's queue. <paramref name="Data"/> is the beats, replay or signal that the task needs.</summary>
internal readonly record struct ShardWork(ShardTask Task, LiveStream? Stream = null, object? Data = null, DateTimeOffset Time = default, long Received = 0)
{
    public SenderCondition Condition { get; init; }
}

/// <summary>A thread that analyses its share of the streams, each of which has no other writer.</summary>
internal sealed class Shard
{
    // In beats: seconds of work at most, so that overload reaches the senders early.
    private const int Capacity = 50_000;
    private const int GroupSize = 8;

    private readonly WorkQueue<ShardWork> _queue = new(Capacity);
    private readonly HashSet<LiveStream> _streams = [];
    private readonly HubContext _hub;

    public Shard(HubContext hub)
    {
        _hub = hub;
        Completion = Task.Factory.StartNew(Run, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
    }

    public Task Completion { get; }

    public int QueueLength => _queue.Count;

    /// <summary>Queues work, and returns what to wait for while the shard is behind.</summary>
    /// <exception cref="ObjectDisposedException">The shard has stopped, or broken down.</exception>
    public Task Add(params ReadOnlySpan<ShardWork> work)
    {
        long beats = 0;
        foreach (ref readonly var item in work)
        {
            beats += item.Data switch { Beat[] pushed => pushed.Length, Replay replay => replay.Beats.Length, _ => 0 };
        }

        return work.IsEmpty ? Task.CompletedTask : _queue.AddAll(work, work.Length + beats);
    }

    public void Close() => _queue.Close();

    private void Run()
    {
        try
        {
            List<ShardWork> batch = [];
            while (_queue.Take(ref batch))
            {
                for (var done = 0; done < batch.Count; done += GroupSize)
                {
                    DoGroup(CollectionsMarshal.AsSpan(batch).Slice(done, Math.Min(GroupSize, batch.Count - done)));
                }
            }
        }
        finally
        {
            // If this thread has died, the intake must find out at its next tick, and not wait for room for ever.
            _queue.Close();
        }
    }

    // Each loop finds in the cache what the one before has asked for, so the streams wait for memory together and not in turn.
    private void DoGroup(ReadOnlySpan<ShardWork> group)
    {
        foreach (ref readonly var work in group)
        {
            Cache.PrefetchAround(work.Stream, bytesBefore: 0, bytesAfter: 256);
        }

        foreach (ref readonly var work in group)
        {
            work.Stream?.Prefetch();
        }

        foreach (ref readonly var work in group)
        {
            DoOrReport(work);
        }
    }

    private void DoOrReport(in ShardWork work)
    {
        try
        {
            Do(work);
        }
        catch (Exception error) when (work.Stream is { } stream)
        {
            stream.Unload();
            _hub.Report(stream.Id, error, "The analysis failed, and its windows start again.");
        }
    }

    // A stream has a state from its first work on, which is much quicker to ask than the set.
    private void Enrol(LiveStream stream)
    {
        if (stream.Digest.State is null)
        {
            _streams.Add(stream);
        }
    }

    private void Do(in ShardWork work)
    {
        switch (work)
        {
            case { Task: ShardTask.Push, Stream: { } stream, Data: Beat[] beats }:
                Enrol(stream);
                stream.Push(beats, work.Time, work.Condition, work.Received);
                break;
            case { Task: ShardTask.Replay, Stream: { } stream, Data: Replay replay }:
                Enrol(stream);
                stream.Rebuild(replay, work.Time, work.Condition);
                break;
            case { Task: ShardTask.Restart, Stream: { } stream }:
                stream.Restart();
                break;
            case { Task: ShardTask.Unload, Stream: { } stream }:
                stream.Unload();
                break;
            case { Task: ShardTask.Remove, Stream: { } stream }:
                _streams.Remove(stream);
                stream.Remove();
                break;
            case { Task: ShardTask.Evict, Stream: { } stream }:
                _streams.Remove(stream);
                _hub.Departures.Publish(stream.Id);
                break;
            case { Task: ShardTask.Signal, Data: Action signal }:
                signal();
                break;
            case { Task: ShardTask.Tick }:
                foreach (var stream in _streams)
                {
                    stream.Tick(work.Time);
                }

                break;
        }
    }
}
