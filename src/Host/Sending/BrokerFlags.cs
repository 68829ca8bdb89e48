using System.CommandLine;
using HrvStream.Host.CommandLine;
using HrvStream.Mqtt.External;
using HrvStream.Service.Settings;

namespace HrvStream.Host.Sending;

/// <summary>The flags that say where a broker is and how to sign in to it.</summary>
internal sealed class BrokerFlags
{
    private const string PasswordVariable = "HRVSTREAM_PASSWORD";
    private const int SecureMqttPort = 8883;

    private readonly Option<string?> _broker = FlagValues.Text("--broker", "HOST:PORT", "The broker, or its URL: mqtt, mqtts, ws or wss. [default: 127.0.0.1:1883]");
    private readonly Option<string?> _prefix = FlagValues.Text("--prefix", "TOPIC", "The service's topic prefix. [default: hrv]");
    private readonly Option<string?> _username = FlagValues.Text("--username", "NAME", $"The account. Its secret is read from {PasswordVariable}.");
    private readonly Option<string?> _version = FlagValues.Text("--mqtt-version", "5|3.1.1", "The protocol. 5 falls back to 3.1.1. [default: 5]");
    private readonly Option<bool> _tls = new("--tls") { Description = "Use TLS. --ca and --cert imply it." };
    private readonly Option<string?> _ca = FlagValues.Text("--ca", "FILE", "The authority of the broker's certificate, if it is a private one.");
    private readonly Option<string?> _certificate = FlagValues.Text("--cert", "FILE", "A client certificate.");
    private readonly Option<string?> _key = FlagValues.Text("--key", "FILE", "Its key.");

    public void AddTo(Command command) => Array.ForEach<Option>([_broker, _prefix, _username, _version, _tls, _ca, _certificate, _key], command.Add);

    public BrokerAddress Bind(ParseResult line) => Bind(line, line.GetValue(_broker));

    /// <summary>For a command that takes several nodes of one cluster, separated by commas.</summary>
    public BrokerAddress[] BindEach(ParseResult line) => line.GetValue(_broker) is { } list ? [.. Addresses(list).Select(address => Bind(line, address))] : [Bind(line)];

    /// <summary>A URL's path or query may have commas of its own, so only the start of another URL ends it.</summary>
    public static List<string> Addresses(string list)
    {
        List<string> addresses = [];
        foreach (var part in list.Split(','))
        {
            var isInPath = addresses is [.., var last] && last.Split("://") is [_, var rest, ..] && rest.AsSpan().ContainsAny('/', '?');
            if (isInPath && !part.Contains("://", StringComparison.Ordinal))
            {
                addresses[^1] += $",{part}";
            }
            else
            {
                addresses.Add(part);
            }
        }

        return addresses;
    }

    private BrokerAddress Bind(ParseResult line, string? address)
    {
        var settings = new MqttSettings
        {
            Mode = MqttMode.External,
            Username = line.GetValue(_username),
            Version = line.Choice(_version) == 1 ? "3.1.1" : "5",
        };
        settings.Password = settings.Username is null ? null : Environment.GetEnvironmentVariable(PasswordVariable);

        var tls = settings.Tls;
        tls.Ca = line.GetValue(_ca);
        tls.Certificate = line.GetValue(_certificate);
        tls.Key = line.GetValue(_key);
        tls.Enabled = line.GetValue(_tls) || tls.Ca is not null || tls.Certificate is not null;
        if (address is not null)
        {
            ReadAddress(address, settings);
        }

        if (line.GetValue(_prefix) is { } prefix)
        {
            settings.TopicPrefix = MqttSettings.IsValidPrefix(prefix) ? prefix : throw FlagValues.Wrong(_prefix, prefix, "topic levels without wildcards, such as hrv");
        }

        return new BrokerAddress(settings);
    }

    private static bool IsBrokerUrl(Uri url)
    {
        var fitsScheme = url.Scheme is "ws" or "wss" || url is { Scheme: "mqtt" or "mqtts", PathAndQuery: "/" };
        return fitsScheme && url is { UserInfo: "", Port: not 0, Host.Length: > 0 };
    }

    private void ReadAddress(string address, MqttSettings settings)
    {
        var text = address.Contains("://", StringComparison.Ordinal) ? address : $"mqtt://{address}";
        var url = Uri.TryCreate(text, UriKind.Absolute, out var parsed) ? parsed : null;
        if (url is null || !IsBrokerUrl(url))
        {
            throw FlagValues.Wrong(_broker, address, "a host and port, such as 127.0.0.1:1883, or a URL such as ws://127.0.0.1:8080/mqtt");
        }

        settings.Host = url.DnsSafeHost;
        settings.Tls.Enabled |= url.Scheme is "mqtts" or "wss";
        if (url.Port > 0)
        {
            settings.Port = url.Port;
        }
        else if (url.Scheme == "mqtts")
        {
            settings.Port = SecureMqttPort;
        }

        if (url.Scheme is "ws" or "wss")
        {
            // A URL cannot tell "no path" from "/", but the user can.
            var hasPath = url.PathAndQuery != "/" || address.EndsWith('/');
            settings.Transport = MqttTransport.WebSocket;
            settings.Path = hasPath ? url.PathAndQuery : MqttSettings.WebSocketPath;
        }
    }
}
