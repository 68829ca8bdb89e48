using System.Collections.Concurrent;
using System.Net;
using System.Security.Authentication;
using HrvStream.Mqtt.Embedded.Clients;
using HrvStream.Mqtt.Embedded.Peers;
using HrvStream.Mqtt.Embedded.Sessions;
using HrvStream.Mqtt.Embedded.Transport;
using HrvStream.Mqtt.Wire;
using HrvStream.Pipeline;
using HrvStream.Service.Health;
using HrvStream.Service.Publishing;
using HrvStream.Service.Settings;
using MQTTnet.Protocol;

namespace HrvStream.Mqtt.Embedded;

/// <summary>The service's own broker: its start and stop, its connections, and the loops that it runs. <see cref="Switchboard"/> tells how it delivers.</summary>
internal sealed class EmbeddedBroker(MqttListener listener, ClientContext clients, ServiceSettings settings, ServiceHealth health, ILogger<EmbeddedBroker> logger)
    : IBrokerLink, IDisposable
{
    private static readonly TimeSpan Round = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan DrainTime = TimeSpan.FromSeconds(5);

    private readonly Switchboard _switchboard = clients.Switchboard;
    private readonly ClusterBroker? _cluster = clients.Cluster;
    private readonly ConcurrentDictionary<ClientWire, bool> _wires = new();
    private readonly TaskCompletionSource _restored = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly TaskCompletionSource _open = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly PeriodicTimer _sweeps = new(Round);
    private readonly PeriodicTimer _storeRounds = new(Round);
    private volatile bool _isStopping;
    private int _connections;

    event Action? IBrokerLink.RetainedLost
    {
        add { }
        remove { }
    }

    public bool IsConnected => _open.Task.IsCompletedSuccessfully && !_isStopping;

    public int Connections => _connections;

    public int Backlog => _switchboard.Backlog + (_cluster?.Backlog ?? 0);

    public async Task StartAsync()
    {
        _switchboard.Restore();
        if (_cluster is not null)
        {
            await _cluster.StartAsync();
        }

        // No client can see it before the service takes beats.
        _switchboard.Publish(Outgoing.ServiceStatus(clients.Topics, online: true));
        _restored.SetResult();
    }

    public void TakeBeats()
    {
        _open.TrySetResult();
        health.Watch(listener.RunAsync(this));
        health.Watch(SweepAsync());
        health.Watch(StoreOverdueAsync());
    }

    public void Publish(Outgoing message, HrvResult? result, CancellationToken cancellationToken)
    {
        // Any earlier, it would count as delivered without the stored sessions having been offered it.
        _restored.Task.Wait(cancellationToken);
        _cluster?.WaitForRoom(cancellationToken);
        _switchboard.Publish(message, result);
    }

    public void Forget(string stream) => _switchboard.Forget(stream);

    /// <summary>Serves one client until it leaves. Whatever goes wrong ends that connection alone.</summary>
    /// <param name="remote">Where it connects from.</param>
    /// <param name="open">Does the transport's handshake, once the client is known to be within the limit.</param>
    public async Task ServeAsync(EndPoint? remote, Func<Task<ClientTransport>> open)
    {
        var connections = Interlocked.Increment(ref _connections);
        ClientWire? wire = null;
        try
        {
            if (connections > settings.Limits.Connections)
            {
                clients.Refusals.Add("too-many-connections", remote);
                return;
            }

            await _open.Task;
            var transport = await open();
            wire = new ClientWire(transport, settings.Limits.PacketBytes);
            _wires[wire] = true;
            await ClientConnection.ServeAsync(wire, transport.Certificate, remote, clients);
        }
        catch (AuthenticationException)
        {
            clients.Refusals.Add("tls", remote);
        }
        catch (Exception error) when (ConnectionFault.Is(error))
        {
            // The client is gone.
        }
        catch (Exception error)
        {
            logger.ConnectionFailed(error, remote);
        }
        finally
        {
            Interlocked.Decrement(ref _connections);
            if (wire is not null)
            {
                _wires.TryRemove(wire, out _);
                wire.Dispose();
            }
        }
    }

    public async Task StopAsync(CancellationToken cancellationToken)
    {
        _isStopping = true;
        _open.TrySetCanceled(CancellationToken.None);
        listener.Dispose();
        Dispose();
        if (!_restored.Task.IsCompleted)
        {
            return;
        }

        _switchboard.Publish(Outgoing.ServiceStatus(clients.Topics, online: false));
        _cluster?.StopFetching();
        await DrainAsync(cancellationToken);
        _switchboard.Stop();
        foreach (var wire in _wires.Keys)
        {
            wire.Close(MqttDisconnectReasonCode.ServerShuttingDown);
        }

        await Task.WhenAll(_wires.Keys.Select(wire => wire.FlushBrieflyAsync()));
        if (_cluster is not null)
        {
            await _cluster.StopAsync();
        }
    }

    public void Dispose()
    {
        _sweeps.Dispose();
        _storeRounds.Dispose();
    }

    /// <summary>Gives the connected clients a little time to take what is theirs.</summary>
    private async Task DrainAsync(CancellationToken cancellationToken)
    {
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken);
        patience.CancelAfter(DrainTime);
        while (!patience.IsCancellationRequested && !IsDrained())
        {
            await Task.Delay(20, patience.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private bool IsDrained() => _switchboard.IsIdle && _cluster?.IsIdle != false && _wires.Keys.All(wire => wire.FlushAsync().IsCompleted);

    private async Task SweepAsync()
    {
        while (await _sweeps.WaitForNextTickAsync())
        {
            var nowMs = Environment.TickCount64;
            foreach (var (wire, _) in _wires)
            {
                wire.CheckAlive(nowMs);
            }

            _switchboard.Sweep();
        }
    }

    // A loop of its own, as a full disk holds it up.
    private async Task StoreOverdueAsync()
    {
        try
        {
            while (await _storeRounds.WaitForNextTickAsync())
            {
                await _switchboard.StoreOverdueAsync();
            }
        }
        catch (Exception) when (health.IsStopping)
        {
            // The store takes no more commits but its last, for which stopping hands it the rest.
        }
    }
}
