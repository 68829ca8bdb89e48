using HrvStream.Mqtt.Embedded.Sessions;
using HrvStream.Mqtt.Embedded.Transport;
using HrvStream.Service.Health;
using HrvStream.Service.Messaging;
using HrvStream.Service.Nodes;

namespace HrvStream.Mqtt.Embedded.Peers;

/// <summary>Makes the embedded brokers of a cluster's nodes act as one. Any thread may call it.</summary>
/// <remarks>
/// A stream's owner retains its messages, and sends them to the nodes whose subscribers want them (<see cref="PeerLinks"/>).
/// Stored sessions get theirs through the database (<see cref="Postman"/>).
/// </remarks>
internal sealed class ClusterBroker(
    INodes nodes, Answers answers, PeerLinks links, PeerInbox inbox, Postman postman, Mailboxes mailboxes, ISharedSessions store,
    Switchboard switchboard, SessionTable sessions, Router router, BrokerLock broker, ServiceHealth health)
{
    // For nodes that do not answer, and may be dead.
    private static readonly TimeSpan PeerPatience = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan Poll = TimeSpan.FromMilliseconds(20);

    public int Backlog => postman.Backlog;

    public bool IsIdle => postman.Backlog == 0 && links.Others.All(link => link.IsIdle);

    /// <summary>Returns once it is known what the other nodes' subscribers want, so that they miss nothing of the streams that come here.</summary>
    public async Task StartAsync()
    {
        answers.Add(News.Question, inbox.Take);
        links.Published += postman.Add;
        nodes.Changed += links.Follow;
        links.Follow();
        health.Watch(Task.Factory.StartNew(postman.Run, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default));
        health.Watch(Task.Run(mailboxes.RunAsync));
        for (var waited = TimeSpan.Zero; waited < PeerPatience && !links.Others.All(link => link.HasGreeted); waited += Poll)
        {
            await Task.Delay(Poll);
        }
    }

    /// <summary>Blocks the outbox while the database or another node is behind.</summary>
    public void WaitForRoom(CancellationToken cancellationToken)
    {
        postman.Room.Wait(cancellationToken);
        while (links.Others.Any(link => link.IsFull))
        {
            Task.Delay(Poll, cancellationToken).Wait(cancellationToken);
        }
    }

    /// <summary>Opens a client's session here, wherever it was before. Null if there is no room, or the database is away.</summary>
    public async Task<(Session? Session, bool IsResumed)> OpenAsync(SessionRequest request, ClientWire wire)
    {
        var key = Session.KeyOf(request.Principal, request.ClientId);
        TakenSession? taken;
        try
        {
            taken = await store.TakeAsync(key, request.IsCleanStart);
        }
        catch (IOException)
        {
            return (null, false);
        }

        lock (broker.Gate)
        {
            if (sessions.Find(key) is { } known && IsOutdated(known, taken))
            {
                sessions.Forget(known);
            }

            if (taken is not null && sessions.Find(key) is null)
            {
                sessions.Restore(taken.Session, request.Principal);
            }

            var session = switchboard.Open(request, wire, out var isResumed);
            mailboxes.NoteMail(key);
            return (session, isResumed);
        }
    }

    /// <summary>Has a session's new subscriptions sent their retained messages, and returns when all nodes know of them.</summary>
    public async Task SubscribedAsync(Session session)
    {
        Task known;
        lock (broker.Gate)
        {
            var subscriptions = sessions.Find(session.Key) == session ? session.AwaitingRetained : null;
            session.AwaitingRetained = null;
            foreach (var subscription in subscriptions ?? [])
            {
                router.SendRetained(subscription);
                links.SendToOthers(News.RetainedWanted(session.Key, subscription.Terms.Filter));
            }

            sessions.EndOverflowed();
            known = Task.WhenAll(links.Others.Select(link => link.FlushAsync()));
        }

        await known.WaitAsync(PeerPatience).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    public void StopFetching() => mailboxes.StopFetching();

    /// <summary>Gives the last acknowledgements a moment to reach the database, so that their messages do not come again.</summary>
    public async Task StopAsync()
    {
        postman.Close();
        await store.CommitAsync().WaitAsync(PeerPatience).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    // A session without subscriptions is only in memory.
    private static bool IsOutdated(Session known, TakenSession? taken) => taken is null ? known.IsStored : !(known.IsStored && taken.WasHere);
}
