using System.Runtime.InteropServices;

namespace HrvStream.Pipeline;

/// <summary>Puts aside what the shards are to hear of a batch, until it is committed: new beats, or stored ones to build windows from.</summary>
internal sealed class WindowFeeder(HubContext hub, IBeatJournal journal, Shard[] shards)
{
    // A stream's windows take a millisecond to build, and the batch's acknowledgements wait for that.
    private const int WarmUpsPerBatch = 32;

    private readonly List<ShardWork>[] _work = Array.ConvertAll(shards, _ => new List<ShardWork>());
    private readonly HashSet<IntakeStream> _toRebuild = [];
    private readonly Queue<IntakeStream> _cold = [];

    // Those of the cold streams that have had a message. Someone is waiting for their results.
    private readonly Queue<IntakeStream> _busy = [];

    /// <summary>Whether some streams take beats, but have yet to get their windows back. Any thread may ask.</summary>
    public bool HasColdStreams => _cold.Count > 0;

    public void Add(IntakeStream stream, in ShardWork work) => _work[stream.Shard].Add(work);

    public void AddForAll(ShardWork work) => Array.ForEach(_work, list => list.Add(work));

    /// <summary>Has a stream that was just read from the store get its windows in turn.</summary>
    public void AddCold(IntakeStream stream)
    {
        stream.ColdFrom = stream.Saved!.Published;
        stream.IsBusy = false;
        _cold.Enqueue(stream);
    }

    /// <summary>Passes on what a stream's timeline has just done.</summary>
    public void Take(IntakeStream stream, in Outcome outcome, long releasedBefore, long received)
    {
        if (stream.ColdFrom is { } from)
        {
            // Warming up reads it all back, as it would after a crash.
            stream.ColdFrom = Math.Min(from, stream.Timeline.End ?? from);
            if (!stream.IsBusy)
            {
                stream.IsBusy = true;
                _busy.Enqueue(stream);
            }

            return;
        }

        if (outcome.Restarts)
        {
            Add(stream, new(ShardTask.Restart, stream.Live));
        }

        if (outcome.Revised is { } range)
        {
            stream.Revise(range, Math.Min(releasedBefore, stream.Timeline.Released));
        }

        // A rebuild reads the new beats back with the rest.
        var fresh = stream.IsRevised ? [] : outcome.Fresh;
        if (stream.IsRevised && outcome.Fresh.Length > 0)
        {
            _toRebuild.Add(stream);
        }

        stream.NoteReleased(fresh);
        Add(stream, new(ShardTask.Push, stream.Live, fresh, stream.LastArrival, received) { Condition = stream.Condition });
        if (!stream.IsRevised)
        {
            journal.HandedOver(stream.Id);
        }
    }

    /// <summary>Builds a stream's windows from its stored beats, if it is cold.</summary>
    public void WarmUp(IntakeStream stream)
    {
        if (stream is { Saved: not null, ColdFrom: { } from })
        {
            stream.ColdFrom = null;
            AddReplay(stream, () => stream.TakeStored(hub.Plan, from));
            stream.ReportDamage(hub);
        }
    }

    /// <summary>Builds a stream's windows again, if its past has changed.</summary>
    public void Rebuild(IntakeStream stream)
    {
        if (stream is { Saved: not null, IsRevised: true })
        {
            AddReplay(stream, () => stream.TakeRevision(hub.Plan));
        }
    }

    /// <summary>Rebuilds the streams whose new beats wait for it, and warms up a few.</summary>
    public void EndBatch()
    {
        foreach (var stream in _toRebuild)
        {
            Rebuild(stream);
        }

        _toRebuild.Clear();
        for (var warmed = 0; warmed < WarmUpsPerBatch && (_busy.TryDequeue(out var stream) || _cold.TryDequeue(out stream));)
        {
            warmed += stream.ColdFrom is null ? 0 : 1;
            WarmUp(stream);
        }
    }

    /// <summary>Drops the work of streams whose part of the batch was not committed.</summary>
    public void Withdraw(Predicate<string> streams)
    {
        foreach (var list in _work)
        {
            // A stream that the batch deleted must still leave its shard, but is not to be announced as gone.
            var removals = list.FindAll(work => IsWithdrawn(work) && work.Task == ShardTask.Remove);
            list.RemoveAll(IsWithdrawn);
            list.AddRange(removals.Select(work => work with { Task = ShardTask.Evict }));
        }

        bool IsWithdrawn(ShardWork work) => work.Stream is { } stream && streams(stream.Id);
    }

    /// <summary>Call once the batch is committed. It blocks while a shard is behind.</summary>
    public void Deliver()
    {
        var rooms = new Task[shards.Length];
        for (var i = 0; i < shards.Length; i++)
        {
            rooms[i] = shards[i].Add(CollectionsMarshal.AsSpan(_work[i]));
            _work[i].Clear();
        }

        Task.WaitAll(rooms);
    }

    private void AddReplay(IntakeStream stream, Func<Replay> read)
    {
        try
        {
            var replay = read();
            Add(stream, new(ShardTask.Replay, stream.Live, replay, stream.LastArrival) { Condition = stream.Condition });
            journal.HandedOver(stream.Id);
        }
        catch (InvalidDataException error)
        {
            Add(stream, new(ShardTask.Unload, stream.Live));
            hub.Report(stream.Id, error, "The stream's part of the store is damaged, and its windows start again.");
        }
    }
}
