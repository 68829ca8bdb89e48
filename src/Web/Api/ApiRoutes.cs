using System.Threading.RateLimiting;
using HrvStream.Pipeline;
using HrvStream.Service.Health;
using HrvStream.Service.Publishing;
using HrvStream.Web.Dashboard;
using HrvStream.Web.Http;
using HrvStream.Web.Overview;

namespace HrvStream.Web.Api;

/// <summary>The routes under /api, which openapi.json describes.</summary>
internal static class ApiRoutes
{
    private static readonly TimeSpan RestorePatience = TimeSpan.FromSeconds(30);

    public static void MapApi(this IEndpointRouteBuilder routes)
    {
        T Create<T>() => ActivatorUtilities.CreateInstance<T>(routes.ServiceProvider);
        var streams = Create<StreamEndpoints>();
        var ingest = Create<IngestEndpoint>();
        var history = Create<HistoryEndpoints>();
        var charts = Create<ChartEndpoints>();

        // Separate limits, so that slow downloads or uploads never hold up the charts. Only a running request has its body in memory.
        var messages = Limit(running: 512, waiting: 16_384);
        var deletions = Limit(running: 16, waiting: 256);
        var downloads = Limit(running: 4, waiting: 32);
        var drawings = Limit(running: 2, waiting: 64);
        var uploads = Limit(running: 2, waiting: 16);
        var feeds = Limit(running: 256, waiting: 0);

        routes.MapGet("/openapi.json", context => context.SendAsset(OpenApiDocument.Asset));
        routes.MapGet("/api/streams", Guard(streams.List));
        routes.MapGet("/api/streams/{id}", Guard(streams.Get));
        routes.MapDelete("/api/streams/{id}", Guard(streams.Delete, deletions));
        routes.MapPost("/api/streams/{id}/rr", Guard(ingest.Post, messages, bringsBeats: true));
        routes.MapPost("/api/streams/{id}/ecg", Guard(ingest.PostEcg, messages, bringsBeats: true));
        routes.MapGet("/api/streams/{id}/ecg", Guard(streams.Ecg));
        routes.MapPost("/api/streams/{id}/reset", Guard(ingest.Reset, messages, bringsBeats: true));
        routes.MapGet("/api/streams/{id}/results", Guard(history.Results, downloads));
        routes.MapGet("/api/streams/{id}/beats", Guard(history.Beats, downloads));
        routes.MapGet("/api/streams/{id}/charts", Guard(charts.Charts, drawings));
        routes.MapGet("/api/streams/{id}/spectrum", Guard(charts.Spectrum, drawings));
        routes.MapPost("/api/analyze", Guard(Create<UploadEndpoint>().Post, uploads));
        routes.MapGet("/api/events", Guard(Create<EventsEndpoint>().Get, feeds));
        routes.MapGet("/api/nodes", Guard(Create<NodesEndpoint>().Get));
        routes.MapGet("/api/overview", Guard(Create<OverviewEndpoint>().Get, feeds));
    }

    private static ConcurrencyLimiter Limit(int running, int waiting) => new(new() { PermitLimit = running, QueueLimit = waiting });

    private static RequestDelegate Guard(RequestDelegate handler, ConcurrencyLimiter? limit = null, bool bringsBeats = false) => async context =>
    {
        var response = context.Response;
        response.Headers.CacheControl = "no-store";
        try
        {
            await AwaitStart(context, bringsBeats);
            using var lease = limit is null ? null : await limit.AcquireAsync(1, context.RequestAborted);
            if (lease?.IsAcquired == false)
            {
                throw ApiException.Unavailable("Too many such requests are running. Try again shortly.");
            }

            await handler(context);
        }
        catch (ApiException error)
        {
            await Refuse(context, error);
        }
        catch (InvalidDataException) when (!response.HasStarted)
        {
            await Refuse(context, new(StatusCodes.Status500InternalServerError, ErrorCodes.Internal, "The stream's stored beats are damaged."));
        }
        catch (IOException error) when (!response.HasStarted && !context.RequestAborted.IsCancellationRequested && error is not BadHttpRequestException)
        {
            await Refuse(context, ApiException.Unavailable(error.Message));
        }
        catch (OperationCanceledException) when (context.RequestAborted.IsCancellationRequested)
        {
            // The client has gone.
        }
    };

    // Beats need no windows. To a reader, half the streams would look like all of them.
    private static async Task AwaitStart(HttpContext context, bool bringsBeats)
    {
        var health = context.RequestServices.GetRequiredService<ServiceHealth>();
        var started = bringsBeats ? health.Opened.Task : health.Restored.Task;
        await started.WaitAsync(RestorePatience, context.RequestAborted).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (!started.IsCompleted)
        {
            throw ApiException.Unavailable("The stored streams are being restored.");
        }
    }

    private static Task Refuse(HttpContext context, ApiException error)
    {
        context.Response.StatusCode = error.Status;
        context.Response.Headers.RetryAfter = error.Status == StatusCodes.Status503ServiceUnavailable ? "5" : null;
        return context.SendJson(writer => EventJson.Write(writer, new StreamError($"{context.GetRouteValue("id")}", error.Code, error.Message)));
    }
}
