using HrvStream.Host.Access;
using HrvStream.Host.Mqtt;
using Prometheus;

namespace HrvStream.Host.Hosting;

/// <summary>The routes that supervisors and monitoring use.</summary>
internal static class OperationEndpoints
{
    public static void MapOperations(this WebApplication app)
    {
        Metrics.SuppressDefaultMetrics(new() { SuppressEventCounters = true, SuppressDebugMetrics = true });
        Metrics.ConfigureMeterAdapter(options =>
        {
            options.InstrumentFilterPredicate = instrument => instrument.Meter.Name == ServiceMetrics.MeterName;
            options.ResolveHistogramBuckets = _ => ServiceMetrics.LatencyBuckets;
            options.MetricsExpireAfter = TimeSpan.FromDays(7);
        });

        // The adapter starts to listen at the first export, and would miss every latency before it.
        _ = Metrics.DefaultRegistry.CollectAndExportAsTextAsync(Stream.Null);

        app.MapGet("/healthz", context => context.Response.WriteAsync("ok\n"));
        app.MapGet("/readyz", context =>
        {
            var services = context.RequestServices;
            var obstacle = services.GetRequiredService<ServiceHealth>().Obstacle(services.GetRequiredService<IBrokerLink>().IsConnected);
            return Results.Text($"{obstacle ?? "ready"}\n", statusCode: obstacle is null ? StatusCodes.Status200OK : StatusCodes.Status503ServiceUnavailable).ExecuteAsync(context);
        });
        app.MapGet("/metrics", context =>
        {
            if (!context.Principal().CanView)
            {
                return Results.Problem("The metrics need a viewer's or an admin's account.", statusCode: StatusCodes.Status403Forbidden).ExecuteAsync(context);
            }

            context.Response.ContentType = "text/plain; version=0.0.4; charset=utf-8";
            return Metrics.DefaultRegistry.CollectAndExportAsTextAsync(context.Response.Body, context.RequestAborted);
        });
    }
}
