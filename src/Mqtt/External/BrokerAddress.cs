using System.Net.Security;
using System.Net.Sockets;
using System.Net.WebSockets;
using System.Text;
using HrvStream.Service.Access;
using HrvStream.Service.Messaging;
using HrvStream.Service.Settings;
using MQTTnet.Formatter;
using MQTTnet.Packets;

namespace HrvStream.Mqtt.External;

/// <summary>Where a broker is, how to sign in to it, and what its connections have found out about it.</summary>
internal sealed class BrokerAddress
{
    private const ushort KeepAliveSeconds = 30;

    // Every broker must take an id of this length.
    private const int PortableIdLength = 23;

    private readonly MqttSettings _settings;
    private readonly SslClientAuthenticationOptions? _tls;

    public BrokerAddress(MqttSettings settings)
    {
        _settings = settings;
        _tls = settings.Tls.Enabled ? Certificates.ForClient(settings.Tls, settings.Host) : null;
        Topics = new Topics(settings.TopicPrefix);
        ForgetVersion();
    }

    public Topics Topics { get; }

    /// <summary>The version that the next connection offers first.</summary>
    public MqttProtocolVersion Version { get; set; }

    /// <summary>What the broker lacks, going by the last will that it took from us or from the leading node. MQTT 3.1.1 has no other way to tell.</summary>
    public Features Lacks { get; set; }

    /// <summary>Goes back to the version in the settings, as a broker that was away may come back as another.</summary>
    public void ForgetVersion() => Version = _settings.Version == "5" ? MqttProtocolVersion.V500 : MqttProtocolVersion.V311;

    /// <summary>The first packet of a connection. Without a client id it is a passing visitor; with one its session is kept.</summary>
    public MqttConnectPacket Hello(string? clientId = null) => new()
    {
        ClientId = clientId ?? $"hrvstream{Guid.NewGuid():N}"[..PortableIdLength],
        CleanSession = clientId is null,
        SessionExpiryInterval = clientId is null ? 0 : uint.MaxValue,
        KeepAlivePeriod = KeepAliveSeconds,
        Username = _settings.Username,
        Password = _settings.Password is null ? null : Encoding.UTF8.GetBytes(_settings.Password),
        RequestProblemInformation = true,

        // A broker queues only so much beyond what is in flight, and then drops. So let a lot be in flight.
        ReceiveMaximum = 30_000,
    };

    /// <summary>Opens the bytes that MQTT runs over: TCP, then TLS and a WebSocket if the settings ask for them.</summary>
    public async Task<Stream> OpenAsync(CancellationToken cancellationToken)
    {
        var socket = new Socket(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        try
        {
            await socket.ConnectAsync(_settings.Host, _settings.Port, cancellationToken);
            Stream stream = new NetworkStream(socket, ownsSocket: true);
            if (_tls is not null)
            {
                var secure = new SslStream(stream);
                await secure.AuthenticateAsClientAsync(_tls, cancellationToken);
                stream = secure;
            }

            if (_settings.Transport == MqttTransport.WebSocket)
            {
                stream = await UpgradeAsync(stream, cancellationToken);
            }

            return stream;
        }
        catch
        {
            socket.Dispose();
            throw;
        }
    }

    public override string ToString()
    {
        var hostAndPort = $"{_settings.Host}:{_settings.Port}";
        if (_settings.Transport == MqttTransport.Tcp)
        {
            return hostAndPort;
        }

        // Some brokers take a token in the query, which must stay out of the log.
        var scheme = _tls is null ? "ws" : "wss";
        return $"{scheme}://{hostAndPort}{_settings.Path.Split('?')[0]}";
    }

    private async Task<Stream> UpgradeAsync(Stream stream, CancellationToken cancellationToken)
    {
        // The scheme is ws even under TLS, which the stream has already.
        var server = new UriBuilder("ws", _settings.Host, _settings.Port).Uri;
        var url = new Uri(server.GetLeftPart(UriPartial.Authority) + _settings.Path);
        using var http = new HttpMessageInvoker(new SocketsHttpHandler
        {
            ConnectCallback = (_, _) => ValueTask.FromResult(stream),
            UseProxy = false,
            AllowAutoRedirect = false,
        });

        var webSocket = new ClientWebSocket();
        webSocket.Options.AddSubProtocol("mqtt");
        webSocket.Options.KeepAliveInterval = TimeSpan.Zero;
        try
        {
            await webSocket.ConnectAsync(url, http, cancellationToken);
        }
        catch (WebSocketException error)
        {
            webSocket.Dispose();
            throw new IOException($"It opened no WebSocket; check the port, the path and TLS. {error.GetBaseException().Message}");
        }

        // MQTT says its own goodbye, and closing must not wait for a broker that is gone.
        return WebSocketStream.Create(webSocket, WebSocketMessageType.Binary, closeTimeout: TimeSpan.Zero);
    }
}
