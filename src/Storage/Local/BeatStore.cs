using System.Collections.Concurrent;
using HrvStream.Ingest;
using HrvStream.Pipeline;
using HrvStream.Preprocess;
using HrvStream.Service.Settings;
using HrvStream.Storage.Beats;
using HrvStream.Storage.Space;
using HrvStream.Storage.Sqlite;

namespace HrvStream.Storage.Local;

/// <summary>Writes the SQLite store, with one <see cref="Journal"/> for all streams.</summary>
/// <remarks>
/// A commit is one transaction, synced to the disk:
/// <list type="number">
/// <item>Deletions, and chunks rewritten for late beats, are in it already: they were made as the batch went along.</item>
/// <item>What other threads have posted since the last commit is taken: marks of delivery, alerts and sessions.</item>
/// <item>The streams that are due are folded.</item>
/// <item>The batch's journal row is added, unless all its streams were just folded, and rows that no stream needs are dropped.</item>
/// <item>Only when that is durable are the folded tails let go. If it fails, all of it is tried again (<see cref="StoreWriter"/>).</item>
/// </list>
/// <see cref="JournalRecovery"/> has the other half.
/// </remarks>
internal sealed class BeatStore : IBeatJournal, IDisposable
{
    private readonly StoreWriter _writer;
    private readonly Housekeeping _housekeeping;
    private readonly TimeProvider _clock;
    private readonly Journal _journal;
    private readonly HashSet<string> _damagedInRecovery;
    private readonly List<Action<Database>> _changes = [];
    private readonly ConcurrentQueue<Action<Database>> _postedChanges = new();
    private readonly ConcurrentQueue<(string Stream, long End)> _published = new();
    private readonly ConcurrentQueue<(string Stream, long Revisions)> _announced = new();
    private long _lastStreamId;
    private bool _hasDeleted;

    public BeatStore(StoreWriter writer, BeatReader reader, Housekeeping housekeeping, ServiceSettings settings, TimeProvider clock)
    {
        _writer = writer;
        _housekeeping = housekeeping;
        _clock = clock;
        _lastStreamId = reader.Query(database => database.Number("SELECT seq FROM sqlite_sequence WHERE name = 'streams'"));
        (_damagedInRecovery, var nextRow) = JournalRecovery.Run(writer, clock);
        _journal = new Journal(reader.Open, nextRow, settings.Storage.Retention);
        housekeeping.Start();
        writer.Retries = true;
    }

    private long Now => BeatTime.FromDate(_clock.GetUtcNow());

    public SavedStream Open(string stream)
    {
        var open = _journal.Find(stream) ?? StreamRows.Open(_writer.Read(database => ChunkRows.IdOf(database, stream)), _writer, _clock) ?? NewStream(stream);
        var alerts = open.IsStored ? _writer.Read(database => database.Rows("SELECT alert FROM alerts WHERE stream = $1", row => row.GetString(0), stream).ToList()) : [];
        open.Chunks.IsDamaged |= _damagedInRecovery.Remove(stream);
        _journal.Add(open);
        return open.ToSaved(alerts);
    }

    public void Append(SavedStream stream, in BeatMessage message, DateTimeOffset arrival, bool hasBeats) =>
        _journal.Append(OpenStream.Of(stream), message, arrival, hasBeats);

    public void Released(string stream) => _journal.Released(stream, Now);

    public void Close(string stream) => _journal.Close(stream);

    public void ExpectDelete(string stream) => _housekeeping.ExpectDelete(stream);

    public bool Delete(string stream)
    {
        var open = _journal.Remove(stream);
        var storedId = _writer.Read(database => ChunkRows.IdOf(database, stream));
        if (storedId != 0 || open is { Chunks.HasChanged: true })
        {
            // The notice without an alert stays until subscribers have been told that the stream is gone.
            _writer.Change(database => database.Execute(
                """
                DELETE FROM chunks WHERE stream = $2;
                DELETE FROM alerts WHERE stream = $1;
                DELETE FROM notices WHERE stream = $1;
                DELETE FROM streams WHERE name = $1;
                INSERT INTO notices VALUES ($1, NULL)
                """,
                stream, open?.Id ?? storedId));
            _hasDeleted = true;
        }

        _housekeeping.NoteDeleted(stream);
        return storedId != 0;
    }

    public void Commit()
    {
        Commit(foldAll: _housekeeping.WantsJournalFolded);
        _housekeeping.Run();
    }

    /// <summary>Notes, from any thread, that a stream's results are delivered up to this one.</summary>
    public void Published(string stream, long end) => _published.Enqueue((stream, end));

    /// <summary>Notes, from any thread, that so many of a stream's revisions are announced.</summary>
    public void Announced(string stream, long revisions) => _announced.Enqueue((stream, revisions));

    /// <summary>Adds a change, from any thread, to the next commit.</summary>
    public void Post(Action<Database> change) => _postedChanges.Enqueue(change);

    /// <summary>From now on a commit that fails is given up, so that a full disk cannot keep the service from stopping.</summary>
    public void StopRetrying() => _writer.Retries = false;

    /// <summary>Folds everything, once the hub has stopped, which leaves one compact file.</summary>
    public void Compact()
    {
        StopRetrying();
        if (_writer.IsDirty)
        {
            // The last batch was given up, so the timelines are ahead of what was acknowledged.
            return;
        }

        try
        {
            Commit(foldAll: true);
            _writer.TryAlone(database => database.Step("PRAGMA incremental_vacuum(25000)"));
        }
        catch (OperationCanceledException)
        {
            // The journal still has it all.
        }
    }

    public void Dispose() => _journal.Dispose();

    private OpenStream NewStream(string name)
    {
        _lastStreamId++;
        return new OpenStream(_lastStreamId, name, new SqliteChunks(_lastStreamId, _writer, _clock));
    }

    private void Commit(bool foldAll)
    {
        var now = Now;
        TakePosted(now);
        var oldestNeeded = _journal.Plan(now, foldAll);
        if (_journal.IsEmpty && _changes.Count == 0 && !_writer.IsDirty)
        {
            return;
        }

        _writer.Commit(database => Write(database, oldestNeeded));
        _journal.NoteCommitted();
        _changes.Clear();
        _hasDeleted = false;
    }

    private void TakePosted(long now)
    {
        while (_postedChanges.TryDequeue(out var change))
        {
            _changes.Add(change);
        }

        while (_published.TryDequeue(out var mark))
        {
            if (!_journal.Published(mark.Stream, mark.End, now))
            {
                var (stream, end) = mark;
                _changes.Add(database => database.Execute("UPDATE streams SET published = max(published, $2) WHERE name = $1", stream, end));
            }
        }

        while (_announced.TryDequeue(out var announced))
        {
            _journal.Announced(announced.Stream, announced.Revisions, now);
        }
    }

    private void Write(Database database, long oldestNeeded)
    {
        foreach (var stream in _journal.Due)
        {
            StreamRows.Fold(database, stream, _journal.RowId);
        }

        if (!_journal.Row.IsEmpty && oldestNeeded <= _journal.RowId)
        {
            database.Execute("INSERT INTO journal VALUES ($1, $2)", _journal.RowId, _journal.Row.Seal());
        }

        if (_journal.Due.Count > 0 || _hasDeleted)
        {
            database.Execute("DELETE FROM journal WHERE id < $1", oldestNeeded);
        }

        _changes.ForEach(change => change(database));
    }
}
