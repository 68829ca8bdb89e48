using HrvStream.Service.Errors;
using HrvStream.Service.Health;
using HrvStream.Service.Messaging;
using HrvStream.Storage.Local;
using HrvStream.Storage.Messages;
using HrvStream.Storage.Partitions;
using HrvStream.Storage.Postgres;
using HrvStream.Storage.Shared;
using HrvStream.Storage.Space;
using HrvStream.Storage.Sqlite;
using Microsoft.Data.Sqlite;
using Microsoft.Extensions.Logging.Abstractions;

namespace HrvStream.Storage.Backups;

/// <summary>How much an import brought in.</summary>
internal sealed record Imported(int Streams, long Beats, int Sessions);

/// <summary>Copies a SQLite store into a cluster's database, whole or not at all.</summary>
internal sealed class StoreImport(Database store, string folder, Queries cluster)
{
    // The name under which the import has its sessions, until a node takes them.
    private const string Host = "import";

    /// <exception cref="FailureException">The store or the cluster is in use, or they have a stream in common.</exception>
    public static Imported Run(string folder, PostgresDatabase database)
    {
        if (!File.Exists(Path.Combine(folder, StoreFile.FileName)))
        {
            throw new FailureException($"There is no store in {folder}, or this user may not read it. Name its folder with --store.");
        }

        // As at a service's start, this migrates the store and folds what a crash left in its journal.
        using var file = new StoreFile(folder);
        try
        {
            JournalRecovery.Run(new StoreWriter(file, new ServiceHealth(NullLogger<ServiceHealth>.Instance)), TimeProvider.System);
            return database.Run(cluster => PostgresSchema.Exclusively(cluster, new StoreImport(file.Writer, folder, cluster).Copy));
        }
        catch (DatabaseException error)
        {
            throw new FailureException($"Nothing was imported, since the database (Cluster:Database) cannot be used: {error.Cause}.");
        }
        catch (Exception error) when (error is SqliteException or InvalidDataException)
        {
            throw new FailureException($"Nothing was imported, since the store cannot be read: {error.Message}");
        }
    }

    private Imported Copy()
    {
        cluster.TimeoutSeconds = 0;
        cluster.Execute("SET LOCAL idle_in_transaction_session_timeout = 0");
        CheckCluster();
        var firstId = NodeSeat.FirstStreamId(cluster.Number("INSERT INTO writers (address, settings, stopped) VALUES ($1, '{}', true) RETURNING id", Host));
        var streams = CopyRows("streams", StreamRows.All(store).Select(row =>
            new object[] { firstId + row.Id, row.Name, Partition.Of(row.Name), row.Arrived, row.Published, 0L, row.TimelineFormat, row.Timeline }));
        CopyChunks(firstId);
        CopyAlertsAndNotes();
        var sessions = SessionStore.ReadSessions(store);
        sessions.ForEach(CopySession);
        return new Imported(streams, store.Number("SELECT sum(count) FROM chunks"), sessions.Count);
    }

    private void CheckCluster()
    {
        // A running node could be creating a stream of the same name, and would not learn of the new ones.
        if (cluster.Rows($"SELECT address FROM writers WHERE {NodeSeat.IsRunning}", row => row.GetString(0)) is [var node, ..])
        {
            throw new FailureException($"Nothing was imported, since the cluster's node at {node} is running, or was in the last 15 s. Stop all nodes first.");
        }

        var names = store.Rows("SELECT name FROM streams", row => row.GetString(0)).ToList();
        if (cluster.Rows("SELECT name FROM streams WHERE name = ANY ($1) ORDER BY name", row => row.GetString(0), names) is [var first, ..] common)
        {
            throw new FailureException($"Nothing was imported, since the cluster has {common.Count} of the store's streams already, such as {first}.");
        }
    }

    private void CopyChunks(long firstId)
    {
        foreach (var day in store.Rows("SELECT DISTINCT arrived / $1 FROM chunks", row => row.GetInt64(0), TimeSpan.TicksPerDay))
        {
            cluster.Execute("SELECT add_day($1)", day * TimeSpan.TicksPerDay);
        }

        CopyRows("chunks", store.Rows(
            "SELECT stream, first, last, count, arrived, beats FROM chunks",
            row => new object[] { firstId + row.GetInt64(0), row.GetInt64(1), row.GetInt64(2), row.GetInt32(3), row.GetInt64(4), row[5] }));
    }

    private void CopyAlertsAndNotes()
    {
        CopyRows("alerts", store.Rows("SELECT stream, rule, alert FROM alerts", row => new[] { row[0], row[1], row[2] }));
        CopyRows("notices (partition, stream, alert)", store.Rows(
            "SELECT stream, alert FROM notices ORDER BY rowid", row => new[] { Partition.Of(row.GetString(0)), row[0], row[1] }));
        cluster.Execute("INSERT INTO windows SELECT unnest($1) ON CONFLICT DO NOTHING", store.Rows("SELECT name FROM windows", row => row.GetString(0)).ToList());

        var expiry = new PostgresExpiryRecord(cluster);
        expiry.Hold = Math.Max(expiry.Hold, new SqliteExpiryRecord(store).Hold);
        foreach (var name in new[] { IBrokerNotes.Session, IBrokerNotes.Inputs })
        {
            if (new NoteFiles(folder).Read(name) is { } text)
            {
                PostgresNotes.Write(cluster, name, text);
            }
        }
    }

    private void CopySession(StoredSession session)
    {
        // Without a recorded expiry, it gets the longest that the settings allow when its client comes back.
        var id = SessionRows.Create(cluster, session.Client, Host, session.Expiry ?? TimeSpan.FromDays(30), session.LeftAt);
        session.Subscriptions.ForEach(terms => SessionRows.Subscribe(cluster, id, Host, terms));
        var count = CopyRows("mail", session.Messages.Select((message, i) => new object[] { id, i + 1L, message.Topic, message.Payload.ToArray(), message.Retain }));
        cluster.Execute("UPDATE sessions SET last_position = $2 WHERE id = $1", id, (long)count);
    }

    private int CopyRows(string table, IEnumerable<object[]> rows)
    {
        using var copy = cluster.Connection.BeginBinaryImport($"COPY {table} FROM STDIN (FORMAT BINARY)");
        copy.Timeout = TimeSpan.Zero;
        foreach (var row in rows)
        {
            copy.WriteRow(row);
        }

        return (int)copy.Complete();
    }
}
