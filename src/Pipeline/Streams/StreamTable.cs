using System.Collections.Concurrent;

namespace HrvStream.Pipeline;

/// <summary>The intake's streams: loaded from the journal when they are needed, unloaded when idle, and never too many.</summary>
/// <param name="hub">What the streams have in common.</param>
/// <param name="journal">Where they are kept.</param>
/// <param name="shardCount">How many shards there are.</param>
/// <param name="windows">Takes the work for their shards.</param>
internal sealed class StreamTable(HubContext hub, IBeatJournal journal, int shardCount, WindowFeeder windows)
{
    private readonly ConcurrentDictionary<string, IntakeStream> _streams = new();

    public IEnumerable<IntakeStream> All => _streams.Select(entry => entry.Value);

    /// <summary>How many streams have their windows in memory.</summary>
    public int Loaded { get; private set; }

    public IntakeStream? Find(string id) => _streams.GetValueOrDefault(id);

    public List<IntakeStream> Pick(Predicate<string> streams) => [.. All.Where(stream => streams(stream.Id))];

    /// <summary>The stream with its timeline, or null if there is no room for it.</summary>
    public IntakeStream? Load(string id)
    {
        if (Find(id) is { Saved: not null } loaded)
        {
            return loaded;
        }

        if (Loaded >= hub.MaxStreams)
        {
            return null;
        }

        var saved = journal.Open(id);
        var wasIdle = Find(id) is not null;
        var stream = Add(id);
        stream.Saved = saved;
        stream.LastArrival = saved.LastArrival;
        stream.LastMessage = saved.LastArrival;
        stream.Faults = saved.Timeline.Faults;
        Loaded++;
        if (saved.LastArrival == default)
        {
            return stream;
        }

        windows.AddCold(stream);
        if (wasIdle)
        {
            // Its shard takes all that it reads back for published, so that must come before any new beat.
            windows.WarmUp(stream);
        }

        return stream;
    }

    /// <summary>Erases a stream, and says whether there was one.</summary>
    public bool Delete(string id)
    {
        if (journal.Delete(id))
        {
            // Its removal is announced even if it was not in memory, as a broker may still retain its results.
            Add(id);
        }

        return Forget(id, ShardTask.Remove);
    }

    /// <summary>Forgets streams that live on in another process, so that their subscribers are told nothing.</summary>
    public void Evict(Predicate<string> streams) => Pick(streams).ForEach(stream => Forget(stream.Id, ShardTask.Evict));

    public void Unload(IntakeStream stream)
    {
        journal.Close(stream.Id);
        stream.Saved = null;
        stream.Ecg = null;
        stream.Live.Digest.Ecg = null;
        Loaded--;
        windows.Add(stream, new(ShardTask.Unload, stream.Live));
        if (stream.LastArrival == default)
        {
            _streams.TryRemove(stream.Id, out _);
        }
    }

    /// <summary>Idle streams keep their last results, a few kB each, so their number is bounded too.</summary>
    public void ForgetOldestIdle()
    {
        var excess = _streams.Count - Loaded - hub.MaxStreams;
        if (excess > 0)
        {
            var oldest = All.Where(stream => stream.Saved is null).OrderBy(stream => stream.LastArrival).Take(excess).ToList();
            oldest.ForEach(stream => Forget(stream.Id, ShardTask.Remove));
        }
    }

    private IntakeStream Add(string id) =>
        _streams.GetOrAdd(id, _ => new IntakeStream(new LiveStream(id, hub), (id.GetHashCode(StringComparison.Ordinal) & int.MaxValue) % shardCount));

    private bool Forget(string id, ShardTask farewell)
    {
        if (!_streams.TryRemove(id, out var stream))
        {
            return false;
        }

        Loaded -= stream.Saved is null ? 0 : 1;
        stream.Saved = null;
        windows.Add(stream, new(farewell, stream.Live));
        return true;
    }
}
