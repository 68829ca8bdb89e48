using HrvStream.Mqtt.Embedded.Routing;
using HrvStream.Service.Access;
using HrvStream.Service.Messaging;
using HrvStream.Service.Settings;

namespace HrvStream.Mqtt.Embedded.Sessions;

/// <summary>Queues each message for the sessions that have subscribed to it and may read it.</summary>
internal sealed class Router(SubscriptionTable subscriptions, RetainedMessages retained, Topics topics, SessionContext context, ServiceSettings settings)
{
    private readonly List<Subscription> _matches = [];
    private readonly Dictionary<Session, QueuedMessage> _copies = [];

    /// <summary>The sessions that had no room for a message, and are to be ended.</summary>
    public HashSet<Session> Overflowed { get; } = [];

    public bool MayRead(Principal principal, string topic) =>
        topic == topics.Service || (topics.TrySplit(topic, out var stream, out _) ? principal.CanRead(stream) : principal.CanRelay);

    /// <summary>Passes on a client's message or will. One that has beats of some streams goes only to those who may read them all.</summary>
    public void Relay(BrokerMessage message, Session sender, string[]? streams = null)
    {
        context.Others?.Relay(message, streams);
        RelayHere(message, sender, streams);
    }

    /// <summary>The same for this node's subscribers alone. The sender is null if it is on another node.</summary>
    public void RelayHere(BrokerMessage message, Session? sender, string[]? streams)
    {
        subscriptions.Match(message.Topic, _matches);
        _matches.RemoveAll(match => match.Terms.NoLocal && match.Session == sender);
        if (streams is not null)
        {
            _matches.RemoveAll(match => !streams.All(stream => match.Session.Principal.CanRead(stream)));
        }

        QueueForMatches(message, null);
    }

    /// <summary>Publishes one of the service's messages.</summary>
    /// <param name="message">The message.</param>
    /// <param name="delivery">What kept sessions are to hold, if anything.</param>
    /// <param name="isFromLastRun">Whether the subscriptions of the last run have had it already.</param>
    public void Publish(BrokerMessage message, DeliveryLedger.Entry? delivery, bool isFromLastRun)
    {
        subscriptions.Match(message.Topic, _matches);
        if (isFromLastRun)
        {
            _matches.RemoveAll(match => match.IsRestored);
        }

        QueueForMatches(message, delivery);
    }

    /// <summary>Passes on one of the service's messages from another node, which is the one to retain it.</summary>
    public void PublishFromElsewhere(BrokerMessage message)
    {
        subscriptions.Match(message.Topic, _matches);
        QueueForMatches(message, null);
    }

    /// <summary>Gives a new subscription the retained messages that match it.</summary>
    public void SendRetained(Subscription subscription) => SendRetained(subscription, retained.Matching(subscription.Terms.Filter));

    /// <summary>The same for messages that another node retains.</summary>
    public void SendRetained(Subscription subscription, IEnumerable<BrokerMessage> messages)
    {
        foreach (var message in messages)
        {
            var copy = new QueuedMessage(message) { Retain = true };
            copy.Add(subscription.Terms);
            Offer(subscription.Session, copy, null);
        }
    }

    private void QueueForMatches(BrokerMessage message, DeliveryLedger.Entry? delivery)
    {
        foreach (var match in _matches)
        {
            if (!_copies.TryGetValue(match.Session, out var copy))
            {
                copy = new QueuedMessage(message);
                _copies[match.Session] = copy;
            }

            copy.Add(match.Terms);
        }

        foreach (var (session, copy) in _copies)
        {
            var comesByMail = message.IsMailed && session.IsStored && copy.NeedsAcknowledgement;
            if (!comesByMail)
            {
                Offer(session, copy, delivery);
            }
        }

        _matches.Clear();
        _copies.Clear();
    }

    private void Offer(Session session, QueuedMessage copy, DeliveryLedger.Entry? delivery)
    {
        var isWanted = session.Wire is not null || copy.NeedsAcknowledgement;
        if (!isWanted || !MayRead(session.Principal, copy.Message.Topic))
        {
            return;
        }

        // A new subscriber gets every retained message at once, which is not falling behind.
        var queue = session.OpenQueue();
        var behind = queue.Waiting - Math.Min(queue.WaitingRetained, retained.Count + (context.Others?.RetainedCount ?? 0));
        if (behind >= settings.Limits.SubscriberBacklog)
        {
            Overflowed.Add(session);
        }
        else
        {
            queue.Add(copy, delivery);
        }
    }
}
