using System.Collections.Concurrent;
using HrvStream.Ingest;
using HrvStream.Preprocess;

namespace HrvStream.Storage.Beats;

/// <summary>
/// The streams that share a journal, and what the coming commit is to write of them. A commit appends one row for them all, which keeps
/// it cheap; every couple of minutes a stream's tail is folded into a chunk of its own, which keeps it compact and quick to read.
/// </summary>
/// <param name="open">The streams that are being written. Other threads may read it.</param>
/// <param name="firstRowId">A number beyond that of every row so far.</param>
/// <param name="retention">How long beats are kept. They expire only from chunks.</param>
internal sealed class Journal(ConcurrentDictionary<string, OpenStream> open, long firstRowId, TimeSpan retention) : IDisposable
{
    private static readonly TimeSpan LongestUnfolded = TimeSpan.FromMinutes(2);

    private readonly FoldSchedule _schedule = new(TimeSpan.FromTicks(Math.Min(LongestUnfolded.Ticks, retention.Ticks / 4)));

    /// <summary>The coming commit's row.</summary>
    public JournalRow Row { get; } = new();

    public long RowId { get; private set; } = firstRowId;

    /// <summary>The streams to fold in the coming commit: those that are new, idle, long unfolded, or whose chunks were rewritten.</summary>
    public IReadOnlyCollection<OpenStream> Due => _schedule.Due;

    public bool IsEmpty => Row.IsEmpty && Due.Count == 0;

    public OpenStream? Find(string stream) => open.GetValueOrDefault(stream);

    public void Add(OpenStream stream)
    {
        stream.IsClosed = false;
        open[stream.Name] = stream;
    }

    /// <summary>Adds a stream with entries in an earlier writer's rows, which the coming commit is to fold.</summary>
    public void AddRecovered(OpenStream stream, long now)
    {
        Add(stream);
        _schedule.Touch(stream, RowId, now);
        Close(stream.Name);
    }

    public void Append(OpenStream target, in BeatMessage message, DateTimeOffset arrival, bool hasBeats)
    {
        var arrived = BeatTime.FromDate(arrival);
        target.NoteMessage(arrived, hasBeats);
        Row.AddMessage(target.Id, arrived, message);
        _schedule.Touch(target, RowId, arrived);
    }

    public void Released(string stream, long now)
    {
        var target = open[stream];
        Row.AddReleased(target.Id);
        _schedule.Touch(target, RowId, now);
    }

    /// <summary>Notes that a stream's results are delivered up to a time. False if it is not open, so that its row must take that.</summary>
    public bool Published(string stream, long end, long now)
    {
        var target = Find(stream);
        if (target is not null && end > target.Published && end <= target.Timeline.End)
        {
            target.Published = end;
            Row.AddPublished(target.Id, end);
            _schedule.Touch(target, RowId, now);
        }

        return target is not null;
    }

    /// <summary>Notes that so many of a stream's revisions are announced. If it has left memory, the last is announced once more when it comes back.</summary>
    public void Announced(string stream, long revisions, long now)
    {
        if (Find(stream) is { } target)
        {
            target.Timeline.Revisions.Announced(revisions);
            Row.AddAnnounced(target.Id, revisions);
            _schedule.Touch(target, RowId, now);
        }
    }

    public void Close(string stream)
    {
        var target = open[stream];
        target.IsClosed = true;
        if (target.FirstUnfolded is null)
        {
            open.TryRemove(stream, out _);
        }
        else
        {
            _schedule.Due.Add(target);
        }
    }

    /// <summary>Drops a stream that is being deleted, and gives it if it was open.</summary>
    public OpenStream? Remove(string stream)
    {
        if (open.TryRemove(stream, out var removed))
        {
            _schedule.Forget(removed);
        }

        return removed;
    }

    /// <summary>Settles which streams are <see cref="Due"/>, and gives the oldest row that the others need.</summary>
    public long Plan(long now, bool foldAll) => _schedule.Advance(now, foldAll) ?? RowId + 1;

    /// <summary>Lets go of the folded tails, and starts the next row.</summary>
    public void NoteCommitted()
    {
        foreach (var stream in _schedule.Due)
        {
            stream.NoteFolded();
            if (stream.IsClosed)
            {
                open.TryRemove(stream.Name, out _);
            }
        }

        _schedule.Due.Clear();
        Row.Clear();
        RowId++;
    }

    public void Dispose() => Row.Dispose();
}
