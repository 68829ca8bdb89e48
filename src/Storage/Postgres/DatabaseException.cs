using Npgsql;

namespace HrvStream.Storage.Postgres;

/// <summary>The database cannot be reached, or has refused a statement. It carries no exception of Npgsql's, which could not cross between nodes.</summary>
internal sealed class DatabaseException(Exception cause) : IOException($"The database cannot be used just now ({Describe(cause)}).")
{
    /// <summary>Whether waiting will not help: the password, the database's name or the user's rights are wrong.</summary>
    public bool IsMisconfigured { get; } = cause is PostgresException { SqlState: ['2', '8', ..] or PostgresErrorCodes.InvalidCatalogName or PostgresErrorCodes.InsufficientPrivilege };

    public string Cause { get; } = Describe(cause);

    private static string Describe(Exception cause) => cause switch
    {
        PostgresException refusal => refusal.MessageText,
        { InnerException: TimeoutException } or TimeoutException => "it does not answer, or waits for a standby",
        { InnerException: IOException } => "the connection was lost",
        _ => cause.Message.TrimEnd('.'),
    };
}
