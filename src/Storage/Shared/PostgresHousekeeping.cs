using HrvStream.Preprocess;
using HrvStream.Service.Health;
using HrvStream.Service.Settings;
using HrvStream.Storage.Postgres;
using HrvStream.Storage.Space;

namespace HrvStream.Storage.Shared;

/// <summary>Lets a cluster's old beats, streams and sessions expire. One node runs it at a time.</summary>
internal sealed class PostgresHousekeeping
{
    // With a shorter retention, the part of a day that waits for its table to be dropped would be too much of the whole.
    private static readonly TimeSpan LeastForWholeDays = TimeSpan.FromDays(7);
    private static readonly TimeSpan SessionRound = TimeSpan.FromSeconds(1);
    private const int SlowStatementSeconds = 1800;

    private readonly PostgresDatabase _database;
    private readonly StreamExpiry _streams;
    private readonly StorageSettings _settings;
    private readonly TimeProvider _clock;
    private readonly ILogger _logger;
    private ExpiryGuard? _guard;
    private long _lastReport;
    private long _erasedBefore;

    public PostgresHousekeeping(
        PostgresDatabase database, StreamExpiry streams, ServiceSettings settings, ServiceMetrics metrics, TimeProvider clock, ILogger<PostgresHousekeeping> logger)
    {
        _database = database;
        _streams = streams;
        _settings = settings.Storage;
        _clock = clock;
        _logger = logger;
        metrics.Meter.CreateObservableGauge("store_expiry_held", () => _guard?.IsHeld == true ? 1 : 0, description: "1 while erasing is held back, as it would take most of the store");
    }

    private long Now => BeatTime.FromDate(_clock.GetUtcNow());

    public async Task RunAsync(CancellationToken cancellationToken)
    {
        var guard = new ExpiryGuard(_settings);
        _guard = guard;
        try
        {
            var streams = _streams.RunAsync(() => _database.RunAsync(queries => ExpireBeats(queries, guard)).WaitAsync(cancellationToken), cancellationToken);
            await await Task.WhenAny(streams, ExpireSessionsAsync(cancellationToken));
        }
        finally
        {
            _guard = null;
        }
    }

    /// <summary>Gives the cutoff.</summary>
    private long ExpireBeats(Queries queries, ExpiryGuard guard)
    {
        queries.TimeoutSeconds = SlowStatementSeconds;
        var record = new PostgresExpiryRecord(queries);
        var cutoff = guard.Cutoff(record, Now);
        if (guard.IsHeld && Math.Abs(Now - _lastReport) >= TimeSpan.TicksPerHour)
        {
            _lastReport = Now;
            guard.ReportHold(_logger, Now);
        }

        foreach (var day in record.Days().TakeWhile(day => (day + 1) * TimeSpan.TicksPerDay <= cutoff))
        {
            queries.Execute($"DROP TABLE IF EXISTS chunks_{day}");
            var end = BeatTime.ToDate((day + 1) * TimeSpan.TicksPerDay);
            _logger.DayExpired(end);
        }

        var exactCutoff = _settings.Retention < LeastForWholeDays ? cutoff : Math.Min(cutoff, guard.Confirmed);
        if (exactCutoff != _erasedBefore)
        {
            queries.Execute("DELETE FROM chunks WHERE arrived < $1", exactCutoff);
            _erasedBefore = exactCutoff;
        }

        // Tomorrow's table is made ahead, so that no commit has to.
        queries.Execute("SELECT add_day($1)", Now + TimeSpan.TicksPerDay);
        queries.Execute("DELETE FROM writers WHERE seen < now() - interval '30 days'");
        return cutoff;
    }

    private async Task ExpireSessionsAsync(CancellationToken cancellationToken)
    {
        using var timer = new PeriodicTimer(SessionRound, _clock);
        while (await timer.WaitForNextTickAsync(cancellationToken))
        {
            try
            {
                await _database.RunAsync(ExpireSessions).WaitAsync(cancellationToken);
            }
            catch (DatabaseException)
            {
                // They can wait for the next round.
            }
        }
    }

    // A client that was connected when its node went has been absent since that was noticed.
    private int ExpireSessions(Queries queries)
    {
        queries.Execute(
            """
            UPDATE sessions SET host = NULL, left_at = coalesce(left_at, $1)
            WHERE (host IS NOT NULL OR left_at IS NULL) AND NOT EXISTS (SELECT FROM members WHERE node = host AND status <> 'Dead')
            """,
            Now);
        return queries.Execute("DELETE FROM sessions WHERE left_at + expiry < $1", Now);
    }
}
