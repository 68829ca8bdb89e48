using HrvStream.Host.Terminal;
using HrvStream.Pipeline;
using HrvStream.Service;
using HrvStream.Service.Errors;
using HrvStream.Service.Health;
using HrvStream.Service.Messaging;
using HrvStream.Service.Publishing;
using HrvStream.Service.Settings;
using HrvStream.Service.Streams;

namespace HrvStream.Host.Serve;

/// <summary>Starts the service's parts in the order that they need each other, and stops them so that nothing taken is lost.</summary>
internal sealed class ServiceRunner(
    bool demo, ServiceSettings settings, StreamHub hub, IStreamKeeper keeper, IBrokerLink link, Outbox outbox, Topics topics,
    DemoPatients patients, ServiceHealth health, ServiceGauges gauges, IHostApplicationLifetime lifetime, TimeProvider clock, ILogger<ServiceRunner> logger)
    : IHostedLifecycleService
{
    private static readonly TimeSpan DrainTime = TimeSpan.FromSeconds(10);

    private Task _running = Task.CompletedTask;

    /// <summary>Whether the service stopped because a part of it broke down.</summary>
    public bool HasFailed { get; private set; }

    /// <summary>The failure, if its message says all that there is to say.</summary>
    public Exception? Refusal { get; private set; }

    public Task StartingAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StartAsync(CancellationToken cancellationToken)
    {
        gauges.Start();
        return Task.CompletedTask;
    }

    // Only now is the HTTP port known to be ours. The health checks answer while the streams are restored.
    public Task StartedAsync(CancellationToken cancellationToken)
    {
        _running = Task.Run(() => SuperviseAsync(lifetime.ApplicationStopping), CancellationToken.None);
        return Task.CompletedTask;
    }

    // Before the web server stops, as it waits for the WebSocket clients that the broker has yet to say goodbye to.
    public async Task StoppingAsync(CancellationToken cancellationToken)
    {
        health.IsStopping = true;
        using var patience = new CancellationTokenSource(link.IsConnected ? DrainTime : TimeSpan.Zero);
        using var abandon = patience.Token.Register(outbox.Abandon);

        // This ends even while a commit keeps failing, as each of its waits for the hub is cancelled by the stop.
        await _running;
        if (demo && !hub.Completion.IsCompleted)
        {
            _ = patients.RemoveAsync();
        }

        await keeper.HandOverAsync();
        await hub.DisposeAsync();
        await outbox.CloseAsync().ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await link.StopAsync(patience.Token);
        await keeper.CloseAsync(HasFailed);
        logger.Stopped();
    }

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StoppedAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    private async Task SuperviseAsync(CancellationToken stopping)
    {
        var first = await Task.WhenAny(RunAsync(stopping), hub.Completion, outbox.Completion, health.Breakdown);
        if (!stopping.IsCancellationRequested)
        {
            // Carrying on would acknowledge nothing, or publish nothing. A supervisor's restart loses no beat.
            HasFailed = true;
            Refusal = first.Exception?.InnerException is { } error and (FailureException or UsageException) ? error : null;
            logger.Failed(Refusal is null ? first.Exception : null);
            outbox.Abandon();
            lifetime.StopApplication();
        }
    }

    private async Task RunAsync(CancellationToken stopping)
    {
        await keeper.JoinAsync(stopping);
        await link.StartAsync();
        var started = clock.GetTimestamp();
        await keeper.OpenAsync(stopping);
        link.TakeBeats();
        health.Opened.SetResult();
        var mqtt = settings.Mqtt;
        logger.Ready(mqtt.Mode, mqtt.Host, mqtt.Port, settings.Http.Url, keeper.Place);
        WarnIfUnencrypted("Mqtt:Host", mqtt.Host, mqtt.Tls.Enabled);
        WarnIfUnencrypted("Http:Url", settings.Http.Address.DnsSafeHost, settings.Http.IsSecure);
        await AwaitRestoreAsync(started);
        if (demo)
        {
            StandardError.WriteLine(DemoHint.Text(settings, topics));
        }

        await await Task.WhenAny(keeper.RunAsync(stopping), demo ? patients.RunAsync(stopping) : Task.Delay(Timeout.Infinite, stopping));
    }

    private async Task AwaitRestoreAsync(long started)
    {
        var count = await keeper.RestoredAsync();
        health.Restored.SetResult();
        if (count > 0)
        {
            var seconds = clock.GetElapsedTime(started).TotalSeconds;
            logger.Restored(count, seconds);
        }
    }

    private void WarnIfUnencrypted(string setting, string host, bool encrypted)
    {
        if (!encrypted && !ListenAddress.IsLoopback(host))
        {
            logger.Unencrypted(setting);
        }
    }
}
