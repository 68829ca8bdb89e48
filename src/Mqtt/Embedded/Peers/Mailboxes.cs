using HrvStream.Mqtt.Embedded.Routing;
using HrvStream.Mqtt.Embedded.Sessions;
using HrvStream.Service.Messaging;
using HrvStream.Service.Publishing;
using MQTTnet.Protocol;

namespace HrvStream.Mqtt.Embedded.Peers;

/// <summary>Brings the sessions that this node hosts their mail from the database, and drops those that it hosts no more. See <see cref="Postman"/>.</summary>
internal sealed class Mailboxes(ISharedSessions store, SessionTable sessions, Router router, BrokerLock broker)
{
    // For one session: how many to fetch at a time, and how many it may have unacknowledged before the rest is left in the database.
    private const int FetchedAtOnce = 2000;
    private const int MostUnfinished = 3000;
    private const int SessionsAtOnce = 100;
    private const long CheckIntervalMs = 1000;
    private static readonly TimeSpan BusyDelay = TimeSpan.FromMilliseconds(10);

    private readonly HashSet<Session> _withMail = [];
    private TaskCompletionSource _wake = NewSignal();
    private volatile bool _isStopped;

    /// <summary>Notes, under the broker's lock, that a session may have new mail, or has been ended for having too much.</summary>
    public void NoteMail(string client, bool isDropped = false)
    {
        if (sessions.Find(client) is not { IsStored: true } session)
        {
            return;
        }

        if (isDropped)
        {
            session.IsStored = false;
            sessions.EndBehind(session);
        }
        else if (_withMail.Add(session))
        {
            _wake.TrySetResult();
        }
    }

    public async Task RunAsync()
    {
        long lastCheckMs = 0;
        var isBusy = false;
        while (!_isStopped)
        {
            await WaitForMailAsync(isBusy ? BusyDelay : TimeSpan.FromMilliseconds(CheckIntervalMs));
            try
            {
                if (Environment.TickCount64 - lastCheckMs >= CheckIntervalMs)
                {
                    lastCheckMs = Environment.TickCount64;
                    await CheckHostedAsync();
                }

                isBusy = await FetchAsync();
            }
            catch (IOException)
            {
                // The next check finds the mail again.
                isBusy = false;
            }
        }
    }

    /// <summary>Lets the clients finish what they have before the node stops.</summary>
    public void StopFetching() => _isStopped = true;

    private static TaskCompletionSource NewSignal() => new(TaskCreationOptions.RunContinuationsAsynchronously);

    private async Task WaitForMailAsync(TimeSpan longest)
    {
        await _wake.Task.WaitAsync(longest).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        lock (broker.Gate)
        {
            _wake = NewSignal();
        }
    }

    // Word of mail, or of a client that has connected elsewhere, is lost if its node dies. The database knows both.
    private async Task CheckHostedAsync()
    {
        List<Session> stored;
        lock (broker.Gate)
        {
            stored = [.. sessions.All.Where(session => session.IsStored)];
        }

        var latestByClient = stored.Count == 0 ? [] : await store.HostedAsync();
        lock (broker.Gate)
        {
            foreach (var session in stored.Where(IsPresent))
            {
                if (!latestByClient.TryGetValue(session.Key, out var latest))
                {
                    sessions.Forget(session);
                }
                else if (latest > session.MailPosition)
                {
                    _withMail.Add(session);
                }
            }
        }
    }

    /// <summary>Says whether mail is left.</summary>
    private async Task<bool> FetchAsync()
    {
        List<Session> due;
        lock (broker.Gate)
        {
            _withMail.RemoveWhere(session => session.Wire is null || !session.IsStored);
            due = [.. _withMail.Where(session => session.OpenQueue().Unfinished < MostUnfinished)];
            _withMail.ExceptWith(due);
        }

        foreach (var some in due.Chunk(SessionsAtOnce))
        {
            var mail = await store.FetchAsync(some.ToDictionary(session => session.Key, session => session.MailPosition), FetchedAtOnce);
            lock (broker.Gate)
            {
                foreach (var session in some.Where(IsPresent))
                {
                    Queue(session, [.. mail[session.Key]]);
                }
            }
        }

        return _withMail.Count > 0;
    }

    private bool IsPresent(Session session) => sessions.Find(session.Key) == session;

    private void Queue(Session session, List<StoredMessage> mail)
    {
        foreach (var stored in mail)
        {
            session.MailPosition = stored.Position;
            if (!router.MayRead(session.Principal, stored.Topic))
            {
                store.Dequeue(session.Key, stored.Position);
                continue;
            }

            var message = new BrokerMessage(number: 0, new Outgoing(stored.Topic, stored.Payload.ToArray(), stored.Retain));
            var queued = new QueuedMessage(message) { MailPosition = stored.Position, Quality = MqttQualityOfServiceLevel.AtLeastOnce };
            queued.AddMatching(session.Terms);
            session.OpenQueue().Add(queued, null);
        }

        if (mail.Count == FetchedAtOnce)
        {
            _withMail.Add(session);
        }
    }
}
