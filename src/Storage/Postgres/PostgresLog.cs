namespace HrvStream.Storage.Postgres;

/// <summary>What a cluster's store logs. No entry takes the connection string.</summary>
internal static partial class PostgresLog
{
    [LoggerMessage(60, LogLevel.Warning, "This node's settings differ from those of {Other}, and it uses its own: {Differences}")]
    public static partial void SettingsDiffer(this ILogger logger, string other, string differences);

    [LoggerMessage(61, LogLevel.Warning, "Another node has taken {Partitions} partitions from this one. Their senders are sent there")]
    public static partial void PartitionsLost(this ILogger logger, int partitions);

    [LoggerMessage(62, LogLevel.Information, "Expired the beats that arrived before {Cutoff:u} (Storage:Retention)")]
    public static partial void DayExpired(this ILogger logger, DateTimeOffset cutoff);

    [LoggerMessage(63, LogLevel.Error, "The journal of partition {Partition} is damaged. Beats of its last minutes may be lost, from any of these streams: {Streams}")]
    public static partial void JournalDamaged(this ILogger logger, int partition, string streams);
}
