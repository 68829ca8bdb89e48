using HrvStream.Host.Access;
using HrvStream.Host.Api;
using HrvStream.Host.Dashboard;
using HrvStream.Host.Demo;
using HrvStream.Host.Mqtt;
using HrvStream.Host.Mqtt.Embedded;
using HrvStream.Host.Mqtt.External;
using HrvStream.Host.Publishing;
using HrvStream.Host.Settings;
using HrvStream.Host.Storage;
using HrvStream.Pipeline;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.AspNetCore.Server.Kestrel.Https;
using Microsoft.Extensions.Hosting.Systemd;
using Microsoft.Extensions.Logging.Console;
using Microsoft.Extensions.Options;

namespace HrvStream.Host.Hosting;

/// <summary>Puts the service together.</summary>
internal static class ServiceApp
{
    public const string WebSocketPath = "/mqtt";

    public static WebApplication Build(ServiceSettings settings, IConfiguration configuration, StoreFile store, MqttListener? listener, bool demo)
    {
        // The empty builder reads no ASPNETCORE_URLS or Kestrel section, which could open an address behind the settings' back.
        var builder = WebApplication.CreateEmptyBuilder(new() { ContentRootPath = AppContext.BaseDirectory });
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => Listen(kestrel, settings));
        AddLogging(builder.Logging, configuration);
        var services = builder.Services;
        services.AddRoutingCore().AddSystemd().AddWindowsService(service => service.ServiceName = "HrvStream");
        if (Environment.GetEnvironmentVariable("NOTIFY_SOCKET") is { Length: > 0 })
        {
            // AddSystemd acts only when systemd is the parent, which it is not behind a wrapper or in a container.
            services.AddSingleton<ISystemdNotifier, SystemdNotifier>().AddSingleton<IHostLifetime, SystemdLifetime>();
        }

        services.Configure<ConsoleLifetimeOptions>(lifetime => lifetime.SuppressStatusMessages = true);
        services.AddSingleton(settings).AddSingleton<IOptions<HrvOptions>>(Options.Create(settings)).AddSingleton(TimeProvider.System);
        services.AddSingleton<ServiceHealth>().AddSingleton<ServiceMetrics>().AddSingleton<Accounts>().AddSingleton<DemoPatients>();
        services.AddSingleton(store).AddSingleton<BeatReader>().AddSingleton<BeatStore>().AddSingleton<StreamExpiry>();
        services.AddSingleton<IBeatJournal>(provider => provider.GetRequiredService<BeatStore>()).AddHrvStream();
        services.AddSingleton(new Topics(settings.Mqtt.TopicPrefix)).AddSingleton<BeatFeed>().AddSingleton<Outbox>();
        if (listener is null)
        {
            services.AddSingleton<IBrokerLink, ExternalLink>();
        }
        else
        {
            services.AddSingleton(listener).AddSingleton<EmbeddedBroker>().AddSingleton<IBrokerLink>(provider => provider.GetRequiredService<EmbeddedBroker>());
        }

        services.AddSingleton(provider => ActivatorUtilities.CreateInstance<ServiceRunner>(provider, demo)).AddHostedService(provider => provider.GetRequiredService<ServiceRunner>());

        var app = builder.Build();
        app.UseMiddleware<HttpGuard>();
        app.Use(AwaitRestore);
        app.MapOperations();
        app.MapApi();
        app.MapDashboard();
        if (listener is not null && settings.Mqtt.WebSockets)
        {
            app.UseWebSockets();
            app.Map(WebSocketPath, WebSocketEndpoint.HandleAsync);
        }

        return app;
    }

    // Half the streams would look like all of them.
    private static async Task AwaitRestore(HttpContext context, RequestDelegate next)
    {
        if (context.Request.Path.StartsWithSegments("/api"))
        {
            await context.RequestServices.GetRequiredService<ServiceHealth>().Restored.Task
                .WaitAsync(TimeSpan.FromSeconds(30), context.RequestAborted).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        await next(context);
    }

    private static void Listen(KestrelServerOptions kestrel, ServiceSettings settings)
    {
        var http = settings.Http;
        var tls = http.IsSecure ? Certificates.ForServer(http.Tls) : null;
        kestrel.AddServerHeader = false;
        kestrel.Limits.MaxConcurrentConnections = settings.Limits.Connections;
        kestrel.Limits.MaxRequestBodySize = Math.Max(settings.Limits.UploadBytes, settings.Limits.PacketBytes);
        kestrel.Listen(ListenAddress.Parse(http.Address.DnsSafeHost)!, http.Address.Port, listen =>
        {
            if (tls is not null)
            {
                listen.UseHttps(new TlsHandshakeCallbackOptions { OnConnection = _ => new(tls) });
            }
        });
    }

    private static void AddLogging(ILoggingBuilder logging, IConfiguration configuration)
    {
        // The framework's own lines below a warning would show URLs, and its report of a failed start repeats ours with a stack trace.
        logging.AddFilter("Microsoft", LogLevel.Warning).AddFilter("Microsoft.Extensions.Hosting.Internal.Host", LogLevel.None);
        logging.AddConfiguration(configuration.GetSection("Logging"));
        logging.AddConsole(console => console.LogToStandardErrorThreshold = LogLevel.Trace);
        logging.Services.Configure<ConsoleLoggerOptions>(console =>
        {
            console.FormatterName ??= ConsoleFormatterNames.Simple;
            console.QueueFullMode = ConsoleLoggerQueueFullMode.DropWrite;
        });
        logging.Services.Configure<SimpleConsoleFormatterOptions>(format => (format.SingleLine, format.UseUtcTimestamp, format.TimestampFormat) = (true, true, "yyyy-MM-dd'T'HH:mm:ss'Z' "));
        logging.Services.Configure<JsonConsoleFormatterOptions>(format => (format.UseUtcTimestamp, format.TimestampFormat) = (true, "O"));
        if (OperatingSystem.IsWindows())
        {
            logging.Services.Configure<Microsoft.Extensions.Logging.EventLog.EventLogSettings>(log =>
            {
                if (OperatingSystem.IsWindows())
                {
                    log.SourceName = "HrvStream";
                }
            });
        }
    }
}
