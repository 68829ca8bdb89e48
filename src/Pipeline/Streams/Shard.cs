using HrvStream.Preprocess;

namespace HrvStream.Pipeline;

internal enum ShardTask : byte
{
    Push,
    Restore,
    Unload,
    Remove,
    Tick,
    Signal,
}

/// <summary>One item of a shard's queue. <paramref name="Data"/> is the beats, saved stream or countdown that the task needs.</summary>
internal readonly record struct ShardWork(ShardTask Task, LiveStream? Stream = null, object? Data = null, DateTimeOffset Time = default, long Received = 0);

/// <summary>A thread that analyses its share of the streams, each of which has no other writer.</summary>
internal sealed class Shard
{
    // In beats: seconds of work at most, so that overload reaches the senders early.
    private const int Capacity = 50_000;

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

    /// <summary>Queues work, and blocks while the shard is behind.</summary>
    public void Add(ShardWork work)
    {
        var beats = work.Data switch { Beat[] pushed => pushed.Length, SavedStream saved => saved.Beats.Length, _ => 0 };
        _queue.Add(work, 1 + beats).Wait();
    }

    public void Close() => _queue.Close();

    private void Run()
    {
        List<ShardWork> batch = [];
        while (_queue.Take(ref batch))
        {
            foreach (var work in batch)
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
        }
    }

    private void Do(ShardWork work)
    {
        switch (work)
        {
            case { Task: ShardTask.Push, Stream: { } stream, Data: Beat[] beats }:
                _streams.Add(stream);
                stream.Push(beats, work.Time, work.Received);
                break;
            case { Task: ShardTask.Restore, Stream: { } stream, Data: SavedStream saved }:
                _streams.Add(stream);
                stream.Restore(saved);
                break;
            case { Task: ShardTask.Unload, Stream: { } stream }:
                stream.Unload();
                break;
            case { Task: ShardTask.Remove, Stream: { } stream }:
                _streams.Remove(stream);
                stream.Remove();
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
