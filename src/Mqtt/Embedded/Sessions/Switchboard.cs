using HrvStream.Mqtt.Embedded.Routing;
using HrvStream.Mqtt.Embedded.Transport;
using HrvStream.Pipeline;
using HrvStream.Service.Messaging;
using HrvStream.Service.Publishing;
using MQTTnet.Packets;
using MQTTnet.Protocol;

namespace HrvStream.Mqtt.Embedded.Sessions;

/// <summary>The way in to sessions, subscriptions and retained messages. Any thread may call it; it takes the broker's lock.</summary>
/// <remarks>
/// <para>How a result or notice reaches every kept session across any crash, without being repeated to the others:</para>
/// <code>
/// outbox ─1→ ledger ─2→ session's queue ─3→ client
///              │              └─4→ session store
///              └─5→ delivery record
/// </code>
/// <list type="number">
/// <item><see cref="Publish"/> enters it in the <see cref="DeliveryLedger"/>.</item>
/// <item>The <see cref="Router"/> queues it for each subscriber. A kept session that is to acknowledge it puts a hold on the entry.</item>
/// <item>The <see cref="SendQueue"/> sends it. The client's acknowledgement releases the hold, and so does the end of the session.</item>
/// <item>If neither comes within a round of <see cref="StoreOverdueAsync"/>, it is stored with the session, and that commit releases the hold.
/// So a subscriber that is absent or slow holds nothing back for long.</item>
/// <item>An entry without holds is recorded as delivered, in its stream's order.</item>
/// <item>After a restart, each session has its stored messages, and what was never recorded is recomputed and published to all.
/// That is the last seconds before a crash, and nothing after a clean <see cref="Stop"/>.</item>
/// </list>
/// <para>In a cluster there is no keeper. Every message for a stored session goes through the database instead: see <c>Postman</c>.</para>
/// </remarks>
internal sealed class Switchboard(
    SessionTable sessions, SubscriptionTable subscriptions, Router router, RetainedMessages retained, DeliveryLedger ledger, SessionContext context,
    Topics topics, SessionKeeper? keeper = null)
{
    private static readonly TimeSpan CommitPatience = TimeSpan.FromSeconds(2);

    private readonly Lock _gate = context.Gate;
    private long _lastNumber;
    private bool _isStopped;

    /// <inheritdoc cref="SubscriptionTable.WantsBeats"/>
    public bool WantsBeats => subscriptions.WantsBeats;

    /// <summary>How many messages kept sessions have yet to acknowledge.</summary>
    public int Backlog => CountUnfinished(session => session.IsKept);

    /// <summary>Whether every connected client has all its messages.</summary>
    public bool IsIdle => CountUnfinished(session => session.Wire is not null) == 0;

    /// <summary>Step 6. Call it before anything else.</summary>
    public void Restore()
    {
        lock (_gate)
        {
            _lastNumber = keeper?.Restore() ?? 0;
        }
    }

    /// <summary>Steps 1 and 2, for one of the service's messages.</summary>
    public void Publish(Outgoing outgoing, HrvResult? result = null)
    {
        lock (_gate)
        {
            _lastNumber++;

            // Each node speaks for itself on the service's status topic.
            var others = outgoing.Topic == topics.Service ? null : context.Others;
            var message = new BrokerMessage(keeper is null ? 0 : _lastNumber, outgoing) { IsMailed = others is not null };

            // Only the service's own messages are retained, which bounds the memory that they take.
            if (outgoing.Retain)
            {
                retained.Set(message, result);
            }

            var entry = outgoing.Delivery is { } delivery ? ledger.Begin(delivery) : null;
            router.Publish(message, entry, isFromLastRun: keeper?.IsFromLastRun(message) == true);
            others?.Publish(message, entry);
            entry?.Release();
            sessions.EndOverflowed();
        }
    }

    /// <summary>Drops the retained messages of a stream that another node has now.</summary>
    public void Forget(string stream)
    {
        lock (_gate)
        {
            retained.Forget(stream);
        }
    }

    /// <summary>Passes on a client's message, which the caller has found to be allowed.</summary>
    public void Relay(MqttPublishPacket message, Session sender, string[]? streams = null)
    {
        lock (_gate)
        {
            router.Relay(new BrokerMessage(message), sender, streams);
            sessions.EndOverflowed();
        }
    }

    /// <inheritdoc cref="SessionTable.Open"/>
    public Session? Open(SessionRequest request, ClientWire wire, out bool isResumed)
    {
        lock (_gate)
        {
            isResumed = false;
            var session = _isStopped ? null : sessions.Open(request, wire, out isResumed);
            sessions.EndOverflowed();
            return session;
        }
    }

    /// <summary>Ends a connection's use of its session, unless it has lost the session already.</summary>
    /// <param name="session">The session.</param>
    /// <param name="wire">The connection.</param>
    /// <param name="dropsWill">Whether the client said goodbye.</param>
    /// <param name="expiry">The session's new expiry, if it gave one.</param>
    public void Leave(Session session, ClientWire wire, bool dropsWill, TimeSpan? expiry = null)
    {
        lock (_gate)
        {
            if (session.Wire == wire)
            {
                session.Will = dropsWill ? null : session.Will;
                session.Expiry = expiry ?? session.Expiry;
                sessions.Leave(session);
                sessions.EndOverflowed();
            }
        }
    }

    /// <summary>Subscribes, and pauses the connection's messages until <see cref="Resume"/>, so that the SUBACK can go first.</summary>
    public MqttSubscribeReasonCode Subscribe(Session session, ClientWire wire, MqttTopicFilter filter, uint identifier)
    {
        lock (_gate)
        {
            var refusal = session.Wire == wire ? subscriptions.Refuse(session, filter.Topic) : MqttSubscribeReasonCode.UnspecifiedError;
            if (refusal is not null)
            {
                return refusal.Value;
            }

            wire.IsPaused = true;
            var terms = new StoredSubscription(filter.Topic, (int)filter.QualityOfServiceLevel, filter.NoLocal, filter.RetainAsPublished, identifier);
            var subscription = new Subscription(session, terms, IsRestored: false);
            var isNew = subscriptions.Add(subscription);
            if (filter.RetainHandling == MqttRetainHandling.SendAtSubscribe || (isNew && filter.RetainHandling == MqttRetainHandling.SendAtSubscribeIfNewSubscriptionOnly))
            {
                SendRetained(subscription);
            }

            return (MqttSubscribeReasonCode)filter.QualityOfServiceLevel;
        }
    }

    public MqttUnsubscribeReasonCode Unsubscribe(Session session, ClientWire wire, string filter)
    {
        lock (_gate)
        {
            var existed = session.Wire == wire && subscriptions.Remove(session, filter);
            return existed ? MqttUnsubscribeReasonCode.Success : MqttUnsubscribeReasonCode.NoSubscriptionExisted;
        }
    }

    /// <summary>Waits until the changes to a session are durable. A store that cannot be written must not keep anyone from subscribing, so it gives up soon.</summary>
    public async Task SavedAsync(Session session)
    {
        if (session.IsStored)
        {
            await CommitAsync().WaitAsync(CommitPatience).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    /// <summary>Lets a connection's messages flow, once its CONNACK or SUBACK is sent.</summary>
    public void Resume(Session session, ClientWire wire)
    {
        lock (_gate)
        {
            wire.IsPaused = false;
            session.Queue?.SendWhatFits();
        }
    }

    /// <summary>Step 3: takes a PUBACK, PUBREC or PUBCOMP.</summary>
    public void Acknowledge(Session session, ClientWire wire, MqttPacketWithIdentifier answer)
    {
        lock (_gate)
        {
            var queue = session.Wire == wire ? session.Queue : null;
            if (answer is MqttPubRecPacket { ReasonCode: < MqttPubRecReasonCode.UnspecifiedError })
            {
                queue?.NoteReceived(answer.PacketIdentifier);
            }
            else
            {
                queue?.Acknowledge(answer.PacketIdentifier);
            }
        }
    }

    /// <inheritdoc cref="SessionTable.Sweep"/>
    public void Sweep()
    {
        lock (_gate)
        {
            if (!_isStopped)
            {
                sessions.Sweep();
                sessions.EndOverflowed();
            }
        }
    }

    /// <summary>One round of step 4: stores the messages that have waited since the round before.</summary>
    /// <exception cref="ObjectDisposedException">The service is stopping.</exception>
    public async Task StoreOverdueAsync()
    {
        while (StoreSomeOverdue())
        {
            await CommitAsync();
            lock (_gate)
            {
                keeper?.ReleaseStored();
            }
        }

        lock (_gate)
        {
            keeper?.MarkOverdue();
        }
    }

    /// <summary>Parts the sessions from their connections and stores what waits for them. No client has left, so no will is published and no absence begins.</summary>
    public void Stop()
    {
        lock (_gate)
        {
            _isStopped = true;
            foreach (var session in sessions.All)
            {
                session.Use(null);
            }

            keeper?.StoreAtStop();
        }
    }

    private void SendRetained(Subscription subscription)
    {
        if (context.Others is null)
        {
            router.SendRetained(subscription);
            sessions.EndOverflowed();
        }
        else
        {
            // Not before the other nodes can know of the subscription, or what they publish in between would be missed.
            subscription.Session.AwaitingRetained ??= [];
            subscription.Session.AwaitingRetained.Add(subscription);
        }
    }

    private bool StoreSomeOverdue()
    {
        lock (_gate)
        {
            return !_isStopped && keeper?.StoreOverdue() == true;
        }
    }

    // Async, so that a store that has closed fails the task and does not throw.
    private async Task CommitAsync() => await context.Store.CommitAsync();

    private int CountUnfinished(Func<Session, bool> counts)
    {
        lock (_gate)
        {
            return sessions.All.Where(counts).Sum(session => session.Queue?.Unfinished ?? 0);
        }
    }
}
