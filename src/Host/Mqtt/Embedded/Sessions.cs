using System.Collections.Concurrent;
using System.Runtime.InteropServices;
using HrvStream.Host.Access;
using HrvStream.Host.Hosting;
using HrvStream.Host.Publishing;
using HrvStream.Host.Settings;
using HrvStream.Host.Storage;
using HrvStream.Pipeline;
using MQTTnet;
using MQTTnet.Packets;
using MQTTnet.Protocol;
using MQTTnet.Server;

namespace HrvStream.Host.Mqtt.Embedded;

/// <summary>The subscribers of the embedded broker: what each may receive, how far it may fall behind, and how long it is kept.</summary>
internal sealed class Sessions(
    MqttServer server, ServiceSettings settings, Topics topics, Accounts accounts, BeatStore store, StreamHub hub, ServiceMetrics metrics, TimeProvider clock, ILogger logger)
{
    private const int LongestFilter = 1024;
    private const string ItemKey = "session";

    private readonly ConcurrentDictionary<string, Session> _sessions = new();
    private readonly DeliveryLedger _ledger = new(store);
    private (byte[] Payload, DeliveryLedger.Pending Pending)? _publishing;

    /// <summary>Whether anyone has subscribed to raw beats. Until then they are not offered to every subscriber's filters.</summary>
    public bool WantsBeats { get; private set; }

    public int Undelivered => _ledger.Count;

    public static string Key(Principal principal, string clientId) => $"{principal.Name}/{clientId}";

    public void Attach()
    {
        server.ClientConnectedAsync += e => Done(() => e.SessionItems[ItemKey] = _sessions.GetValueOrDefault(e.ClientId));
        server.ClientDisconnectedAsync += e => Done(() => OnLeft(e));
        server.SessionDeletedAsync += e => Done(() => End(e.Id, e.SessionItems[ItemKey] as Session));
        server.InterceptingSubscriptionAsync += OnSubscribeAsync;
        server.ClientUnsubscribedTopicAsync += e => Done(() => OnUnsubscribed(e));
        server.InterceptingClientEnqueueAsync += OnEnqueue;
        server.ApplicationMessageEnqueuedOrDroppedAsync += e => e.IsDropped ? DropSlowAsync(e.ReceiverClientId) : Task.CompletedTask;
        server.ClientAcknowledgedPublishPacketAsync += OnAcknowledged;
    }

    /// <summary>Starts or resumes a client's session. False if there is no room for it.</summary>
    public bool Begin(MqttConnectPacket hello, bool isKept)
    {
        if (hello.CleanSession)
        {
            End(hello.ClientId, _sessions.GetValueOrDefault(hello.ClientId));
        }

        if (!_sessions.TryGetValue(hello.ClientId, out var session))
        {
            // Absent clients count too, so there is room for as many again as can be connected.
            if (isKept && _sessions.Count >= 2L * settings.Limits.Connections)
            {
                return false;
            }

            session = _sessions.GetOrAdd(hello.ClientId, new Session(_ledger));
        }

        var (asked, longest) = (TimeSpan.FromSeconds(hello.SessionExpiryInterval), settings.Mqtt.SessionExpiry);
        (session.Expiry, session.LeftAt) = (!isKept ? TimeSpan.Zero : asked > TimeSpan.Zero && asked < longest ? asked : longest, null);
        return true;
    }

    /// <summary>Brings back the subscriptions of the sessions that were kept when the service last ran.</summary>
    public async Task RestoreAsync(BeatReader reader, Func<ChannelBase, Task> connect)
    {
        var rows = reader.Query(database => database.Rows(
            "SELECT client, filter, qos FROM sessions",
            row => (Client: row.GetString(0), Filter: new MqttTopicFilter { Topic = row.GetString(1), QualityOfServiceLevel = (MqttQualityOfServiceLevel)row.GetInt32(2) })).ToList());
        foreach (var filters in rows.GroupBy(row => row.Client, row => row.Filter))
        {
            var hello = new MqttConnectPacket { ClientId = filters.Key, CleanSession = false };
            if (Begin(hello, isKept: true))
            {
                await connect(new ScriptedChannel(hello, new MqttSubscribePacket { TopicFilters = [.. filters] }, new MqttDisconnectPacket()));
            }
        }
    }

    public async Task ExpireAsync()
    {
        var now = clock.GetUtcNow();
        foreach (var (client, _) in _sessions.Where(entry => now - entry.Value.LeftAt > entry.Value.Expiry))
        {
            await DeleteAsync(client);
        }
    }

    /// <summary>Publishes one of the service's messages. Only one thread at a time may pass one with a delivery.</summary>
    public void Publish(Outgoing outgoing)
    {
        var pending = outgoing.Delivery is { } delivery ? _ledger.Begin(delivery) : null;
        _publishing = pending is null ? _publishing : (outgoing.Payload, pending);
        var message = new MqttApplicationMessage
        {
            Topic = outgoing.Topic,
            PayloadSegment = outgoing.Payload,
            Retain = outgoing.Retain,
            QualityOfServiceLevel = MqttQualityOfServiceLevel.AtLeastOnce,
        };
        server.InjectApplicationMessage(new(message) { SenderClientId = topics.Service }).GetAwaiter().GetResult();
        if (pending is not null)
        {
            _ledger.Release(pending);
        }
    }

    private static Task Done(Action action)
    {
        action();
        return Task.CompletedTask;
    }

    private static byte[]? ArrayOf(in System.Buffers.ReadOnlySequence<byte> payload) => SequenceMarshal.TryGetArray(payload, out var segment) ? segment.Array : null;

    private void OnLeft(ClientDisconnectedEventArgs left)
    {
        if (left.DisconnectType != MqttClientDisconnectType.Takeover && left.SessionItems[ItemKey] is Session session)
        {
            session.LeftAt = clock.GetUtcNow();
        }
    }

    private void End(string client, Session? session)
    {
        if (session is not null && _sessions.TryRemove(new(client, session)))
        {
            session.End();
            if (session.IsStored)
            {
                store.Post(database => database.Execute("DELETE FROM sessions WHERE client = $1", client));
            }
        }
    }

    private async Task OnSubscribeAsync(InterceptingSubscriptionEventArgs request)
    {
        var (client, filter, quality) = (request.ClientId, request.TopicFilter.Topic, request.TopicFilter.QualityOfServiceLevel);
        if (filter.Length > LongestFilter || !_sessions.TryGetValue(client, out var session) || !session.Subscribe(filter, quality))
        {
            request.Response.ReasonCode = MqttSubscribeReasonCode.UnspecifiedError;
            metrics.Refused("too-many-subscriptions");
            return;
        }

        WantsBeats |= filter.Split('/').Append("+").Any(level => Matches(topics.Rr(level), filter) || Matches(topics.Ble(level), filter));
        if (session.Expiry > TimeSpan.Zero)
        {
            session.IsStored = true;
            store.Post(database => database.Execute("INSERT OR REPLACE INTO sessions VALUES ($1, $2, $3)", client, filter, (int)quality));
            await hub.CommitAsync().WaitAsync(TimeSpan.FromSeconds(2)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        static bool Matches(string topic, string filter) =>
            MqttTopicFilterComparer.Compare(topic.Replace('+', 'x').Replace('#', 'x'), filter) == MqttTopicFilterCompareResult.IsMatch;
    }

    private void OnUnsubscribed(ClientUnsubscribedTopicEventArgs request)
    {
        if (_sessions.TryGetValue(request.ClientId, out var session))
        {
            session.Unsubscribe(request.TopicFilter);
            if (session.IsStored)
            {
                store.Post(database => database.Execute("DELETE FROM sessions WHERE client = $1 AND filter = $2", request.ClientId, request.TopicFilter));
            }
        }
    }

    private Task OnEnqueue(InterceptingClientApplicationMessageEnqueueEventArgs offer)
    {
        var (client, message) = (offer.ReceiverClientId, offer.ApplicationMessage);
        offer.AcceptEnqueue = !accounts.Any || MayReceive(accounts.Find(client[..client.IndexOf('/', StringComparison.Ordinal)]), message.Topic);
        if (offer.AcceptEnqueue && offer.SenderClientId == topics.Service
            && _sessions.TryGetValue(client, out var session) && session.Expiry > TimeSpan.Zero
            && _publishing is var (payload, pending) && payload == ArrayOf(message.Payload))
        {
            session.Hold(message.Topic, payload, pending);
        }

        return Task.CompletedTask;
    }

    private bool MayReceive(Principal? principal, string topic) =>
        principal is not null && (topic == topics.Service || (topics.TrySplit(topic, out var stream, out _) ? principal.CanRead(stream) : principal.CanRelay));

    private Task OnAcknowledged(ClientAcknowledgedPublishPacketEventArgs acknowledged)
    {
        if (acknowledged.SessionItems[ItemKey] is Session session && ArrayOf(acknowledged.PublishPacket.Payload) is { } payload)
        {
            session.Acknowledge(payload);
        }

        return Task.CompletedTask;
    }

    // Ending the session tells the client that it has missed messages, which dropping some of them would not.
    private Task DropSlowAsync(string client)
    {
        if (_sessions.TryGetValue(client, out var session))
        {
            End(client, session);
            metrics.Refused("slow-subscriber");
            logger.SubscriberDropped(StandardErrorText(client), settings.Limits.SubscriberBacklog);
            _ = Task.Run(() => DeleteAsync(client));
        }

        return Task.CompletedTask;

        static string StandardErrorText(string client) => Output.StandardError.Printable(client).Replace('\n', '?');
    }

    private async Task DeleteAsync(string client)
    {
        try
        {
            await (await server.GetSessionAsync(client)).DeleteAsync();
        }
        catch (InvalidOperationException)
        {
            End(client, _sessions.GetValueOrDefault(client));
        }
    }
}
