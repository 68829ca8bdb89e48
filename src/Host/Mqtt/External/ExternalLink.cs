using HrvStream.Host.Hosting;
using HrvStream.Host.Publishing;
using HrvStream.Host.Settings;
using HrvStream.Host.Storage;
using HrvStream.Pipeline;
using MQTTnet.Packets;
using MQTTnet.Protocol;

namespace HrvStream.Host.Mqtt.External;

/// <summary>
/// The service as a client of the site's broker. Beats come in on one connection and results go out on another,
/// since pushing back on the first must not keep the second from reading its acknowledgements.
/// </summary>
internal sealed class ExternalLink : IBrokerLink, IDisposable
{
    private const int Unacknowledged = 2000;

    // Brokers drop what a subscriber has not taken in time (mosquitto after 1,000 messages), so a backlog is
    // let out no faster than this, plus an allowance that is ten times a stream's usual output.
    private const int MessagesPerSecond = 2500;
    private const int MessagesPerSecondPerStream = 2;

    private readonly ServiceSettings _settings;
    private readonly BrokerAddress _broker;
    private readonly StreamHub _hub;
    private readonly BeatFeed _feed;
    private readonly ServiceMetrics _metrics;
    private readonly ILogger _logger;
    private readonly PublishWindow _window;
    private readonly CancellationTokenSource _closed = new();
    private Task _publishing = Task.CompletedTask;
    private Task _receiving = Task.CompletedTask;
    private BrokerConnection? _outbound;
    private BrokerConnection? _inbound;
    private bool _wasConnected;
    private long _nextRefusalLog;
    private double _nextSend;

    public ExternalLink(ServiceSettings settings, StreamHub hub, BeatFeed feed, BeatStore store, ServiceMetrics metrics, ILogger<ExternalLink> logger)
    {
        (_settings, _broker, _hub, _feed, _metrics, _logger) = (settings, new BrokerAddress(settings.Mqtt), hub, feed, metrics, logger);
        _window = new PublishWindow(Unacknowledged, (message, refusal) =>
        {
            if (refusal is null)
            {
                message.Delivery?.Record(store);
            }
            else
            {
                OnRefused(message, refusal);
            }
        });
    }

    public event Action? RetainedLost;

    public bool IsConnected => _outbound is not null && _inbound is not null;

    public int Connections => (_outbound is null ? 0 : 1) + (_inbound is null ? 0 : 1);

    public int Backlog => _window.Count;

    public Task StartAsync()
    {
        _publishing = Reconnection.RunAsync(PublishAsync, fault => _logger.BrokerUnavailable(_broker, fault), _closed.Token);
        return Task.CompletedTask;
    }

    public void TakeBeats() => _receiving = Reconnection.RunAsync(
        ReceiveAsync,
        fault =>
        {
            // When the broker is down, the other connection says so already.
            if (_outbound is not null)
            {
                _logger.BrokerUnavailable(_broker, fault);
            }
        },
        _closed.Token);

    public void Publish(Outgoing message, CancellationToken cancellationToken)
    {
        var now = Environment.TickCount64;
        _nextSend = Math.Max(_nextSend, now - 100) + (1000.0 / (MessagesPerSecond + (MessagesPerSecondPerStream * _hub.LoadedStreams)));
        if (_nextSend - now > 10)
        {
            Thread.Sleep((int)(_nextSend - now));
        }

        _window.Publish(message).Wait(cancellationToken);
    }

    public async Task StopAsync(CancellationToken cancellationToken)
    {
        if (_outbound is not null)
        {
            _ = _window.Publish(Outgoing.ServiceStatus(_broker.Topics, online: false));
            await _window.DrainAsync(cancellationToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        // If "offline" did not get through, leaving without a goodbye makes the broker publish it as our will.
        await Task.WhenAll(_inbound?.CloseAsync() ?? Task.CompletedTask, _window.Count == 0 ? _outbound?.CloseAsync() ?? Task.CompletedTask : Task.CompletedTask);
        await _closed.CancelAsync();
        await Task.WhenAll(_publishing, _receiving);
    }

    public void Dispose() => _closed.Dispose();

    private async Task PublishAsync()
    {
        var will = Outgoing.ServiceStatus(_broker.Topics, online: false);
        var hello = _broker.Hello($"{_settings.Mqtt.ClientId}-out");
        (hello.WillFlag, hello.WillTopic, hello.WillMessage, hello.WillRetain, hello.WillQoS) = (true, will.Topic, will.Payload, true, MqttQualityOfServiceLevel.AtLeastOnce);
        using var connection = await BrokerConnection.OpenAsync(_broker, hello, _settings.Limits.PacketBytes, _closed.Token);
        try
        {
            if (_wasConnected && !connection.SessionPresent)
            {
                RetainedLost?.Invoke();
            }

            (_outbound, _wasConnected) = (connection, true);
            AnnounceIfConnected();
            await _window.RunAsync(connection, null, _closed.Token);
        }
        finally
        {
            _outbound = null;
        }
    }

    private async Task ReceiveAsync()
    {
        using var connection = await BrokerConnection.OpenAsync(_broker, _broker.Hello(_settings.Mqtt.ClientId), _settings.Limits.PacketBytes, _closed.Token);
        var receipt = new Acknowledger(connection);
        try
        {
            connection.Subscribe(_broker.Topics.Rr("+"), _broker.Topics.Ble("+"));
            await connection.RunAsync(packet => Receive(connection, packet, receipt), _closed.Token);
        }
        finally
        {
            _inbound = null;
        }
    }

    private Task Receive(BrokerConnection connection, MqttPacket packet, IReceipt acknowledger)
    {
        if (packet is MqttSubAckPacket answer)
        {
            _inbound = answer.ReasonCodes.Max() is > MqttSubscribeReasonCode.GrantedQoS2 and var refusal
                ? throw new IOException($"The broker refused the subscription: {refusal}.")
                : connection;
            AnnounceIfConnected();
        }

        if (packet is not MqttPublishPacket message)
        {
            return Task.CompletedTask;
        }

        var (receipt, token) = (message.QualityOfServiceLevel == MqttQualityOfServiceLevel.AtMostOnce ? null : acknowledger, message.PacketIdentifier);
        try
        {
            // A retained message is an old one, which the broker would give us again at every subscription.
            return message.Retain || !_broker.Topics.IsFeed(message.Topic, out var stream, out var isBluetooth) ? _hub.Settle(receipt, token)
                : connection.WasTruncated ? _feed.RefuseTooLarge(stream.ToString(), receipt, token)
                : _feed.Submit(stream.ToString(), isBluetooth, message.Payload, receipt, token);
        }
        catch (ObjectDisposedException)
        {
            // The service is stopping. The broker keeps what we do not acknowledge.
            return Task.Delay(Timeout.Infinite, _closed.Token);
        }
    }

    // "online" waits for the subscription, so that a sender who waits for it loses nothing.
    private void AnnounceIfConnected()
    {
        if (IsConnected)
        {
            _logger.BrokerConnected(_broker);
            _ = _window.Publish(Outgoing.ServiceStatus(_broker.Topics, online: true));
        }
    }

    private void OnRefused(Outgoing message, string refusal)
    {
        _metrics.Refused("publish-denied");
        if (Environment.TickCount64 >= _nextRefusalLog)
        {
            _nextRefusalLog = Environment.TickCount64 + 60_000;
            _logger.BrokerRefusedMessage(message.Topic, refusal);
        }
    }

    private sealed class Acknowledger(BrokerConnection connection) : IReceipt
    {
        public void Settle(int token, StreamError? refusal) => connection.Post(new MqttPubAckPacket { PacketIdentifier = (ushort)token });
    }
}
