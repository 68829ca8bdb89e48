using Microsoft.Extensions.Logging;

namespace HrvStream.Pipeline;

internal static partial class HubLog
{
    [LoggerMessage(1, LogLevel.Error, "An observer of {Kind} threw, and was unsubscribed")]
    public static partial void ObserverFailed(this ILogger logger, Exception error, string kind);

    [LoggerMessage(2, LogLevel.Error, "Stream {Stream} failed")]
    public static partial void StreamFailed(this ILogger logger, Exception error, string stream);
}
