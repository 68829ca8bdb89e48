using HrvStream.Service.Errors;
using HrvStream.Service.Settings;
using Npgsql;

namespace HrvStream.Storage.Postgres;

/// <summary>A node's connections to the cluster's database. Whatever goes wrong with a statement comes out as a <see cref="DatabaseException"/>.</summary>
/// <remarks>Only Npgsql's blocking calls are used: its others would go on in the thread that polls every socket.</remarks>
internal sealed class PostgresDatabase : IQuerySource, IDisposable
{
    public const string SchemaName = "hrvstream";

    private const int MostConnections = 24;
    private const int MostInBackground = 6;
    private const int StatementTimeoutSeconds = 10;

    private readonly NpgsqlDataSource _source;
    private readonly SemaphoreSlim _background = new(MostInBackground);

    public PostgresDatabase(ServiceSettings settings)
    {
        try
        {
            var terms = Terms(settings.Cluster.Database!);
            Place = $"the database {terms.Database ?? terms.Username} on {terms.Host}";
            _source = NpgsqlDataSource.Create(terms);
        }
        catch (Exception error) when (error is ArgumentException or FormatException or KeyNotFoundException or NotSupportedException)
        {
            // Npgsql's message quotes what it cannot read, which may be the password.
            throw new UsageException("Cluster:Database is no connection string that can be used. Write it as Host=db;Database=hrvstream;Username=hrvstream;Password=…");
        }
    }

    /// <summary>Where it is, without any secret.</summary>
    public string Place { get; }

    public T Run<T>(Func<Queries, T> work)
    {
        try
        {
            using var connection = _source.OpenConnection();
            return work(new Queries(connection));
        }
        catch (Exception error) when (error is NpgsqlException or TimeoutException or System.Net.Sockets.SocketException)
        {
            throw new DatabaseException(error);
        }
    }

    /// <summary>Runs on the thread pool, a few at a time, so that a database that hangs cannot take all its threads.</summary>
    public async Task<T> RunAsync<T>(Func<Queries, T> work)
    {
        await _background.WaitAsync().ConfigureAwait(false);
        try
        {
            return await Task.Run(() => Run(work)).ConfigureAwait(false);
        }
        finally
        {
            _background.Release();
        }
    }

    public void Dispose() => _source.Dispose();

    private static NpgsqlConnectionStringBuilder Terms(string given)
    {
        var terms = new NpgsqlConnectionStringBuilder($"Timeout=3;Command Timeout={StatementTimeoutSeconds};Maximum Pool Size={MostConnections};Gss Encryption Mode=Disable;{given}")
        {
            SearchPath = SchemaName,
            MaxAutoPrepare = 64,
            NoResetOnClose = true,
            Enlist = false,

            // Cancelling a commit that waits for its standby makes it succeed without one. With this, the connection is dropped instead.
            CancellationTimeout = -1,
        };
        terms.ApplicationName ??= "hrvstream";
        if (terms.Host?.Contains(',', StringComparison.Ordinal) ?? throw new FormatException())
        {
            terms.TargetSessionAttributes = "primary";
            terms.HostRecheckSeconds = 1;
        }

        // A node that freezes must not hold locks for long, nor a node that tries again pile up sessions behind them.
        terms.Options = $"-c lock_timeout=3s -c idle_in_transaction_session_timeout=5s -c jit=off {terms.Options}";
        return terms;
    }
}
