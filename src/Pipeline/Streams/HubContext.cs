using Microsoft.Extensions.Logging;

namespace HrvStream.Pipeline;

/// <summary>What all the streams of a hub have in common: their options, the clock, and the outputs.</summary>
internal sealed class HubContext(HrvOptions options, TimeProvider clock, ILogger logger)
{
    public MonitorPlan Plan { get; } = new(options);

    public AlertPlan[] Rules { get; } = AlertPlan.Compile(options);

    public TimeSpan Cadence { get; } = options.Analysis.Cadence;

    public TimeSpan StaleAfter { get; } = options.Streams.StaleAfter;

    public TimeSpan IdleAfter { get; } = options.Streams.IdleAfter;

    public int MaxStreams { get; } = options.Streams.Max;

    public TimeProvider Clock => clock;

    public Broadcast<HrvResult> Results { get; } = new(logger);

    public Broadcast<HrvAlert> Alerts { get; } = new(logger);

    public Broadcast<StreamStatus> Statuses { get; } = new(logger);

    public Broadcast<StreamError> Errors { get; } = new(logger);

    public StreamError Report(string stream, string code, string message)
    {
        var error = new StreamError(stream, code, message);
        Errors.Publish(error);
        return error;
    }

    public StreamError Report(string stream, Exception error, string message)
    {
        logger.StreamFailed(error, stream);
        return Report(stream, ErrorCodes.Internal, message);
    }

    public void Complete()
    {
        Results.Complete();
        Alerts.Complete();
        Statuses.Complete();
        Errors.Complete();
    }
}
