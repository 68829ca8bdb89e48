using HrvStream.Pipeline;
using HrvStream.Service.Health;
using HrvStream.Service.Inputs;
using HrvStream.Service.Messaging;
using HrvStream.Service.Nodes;
using HrvStream.Service.Publishing;
using HrvStream.Service.Settings;
using HrvStream.Service.Streams;

namespace HrvStream.Mqtt.External;

/// <summary>
/// The service as a client of the site's broker. Beats come in on one connection and results go out on others,
/// since pushing back on the first must not keep the rest from reading their acknowledgements.
/// </summary>
/// <remarks>
/// In a cluster each node publishes its own streams' results, but only the leading one reads beats, and says whether the service is online.
/// Shared subscriptions would scatter a stream's messages over the nodes, and so reorder them.
/// </remarks>
internal sealed class ExternalLink : IBrokerLink, IDisposable
{
    private const int Lanes = 4;
    private const int UnsettledPerLane = 500;

    private static readonly TimeSpan RefusalPatience = TimeSpan.FromMinutes(1);

    private readonly BrokerAddress _broker;
    private readonly string _clientId;
    private readonly IStreamDirectory _streams;
    private readonly ServiceHealth _health;
    private readonly LinkReporter _reporter;
    private readonly Pacer _pacer;
    private readonly Settlement _settlement;
    private readonly INodes _nodes;
    private readonly LeaderNews _leaderNews;
    private readonly BeatInlet _inlet;
    private readonly PublishLane[] _lanes;
    private readonly LaneChoice _choice;

    // It carries the service's own status, and has it as its will. Outside a cluster it is the first of the lanes.
    private readonly PublishLane _statusLane;
    private readonly List<Task> _running = [];
    private readonly CancellationTokenSource _closed = new();
    private readonly Lock _announcing = new();
    private volatile FeedConnection? _feed;
    private bool _wasAnnounced;
    private bool _isLeaving;

    public ExternalLink(
        ServiceSettings settings, MonitorPlan plan, IStreamDirectory streams, IMessageIntake intake, BeatFeed feed, InputFeed inputs, IDeliveryRecord record,
        IBeatHistory history, IBrokerNotes notes, INodes nodes, Answers answers, ServiceHealth health, ServiceMetrics metrics, TimeProvider clock, ILogger<ExternalLink> logger)
    {
        _broker = new BrokerAddress(settings.Mqtt);
        _clientId = settings.Mqtt.SessionId();
        _streams = streams;
        _health = health;
        _reporter = new LinkReporter(_broker, _clientId, logger);
        _pacer = new Pacer(plan.Names.Length);
        _settlement = new Settlement(_broker.Topics, record, metrics, logger, PublishLater);
        _nodes = nodes;
        if (nodes.IsCluster)
        {
            _lanes = CreateLanes(settings.Mqtt.NodeId(settings.Cluster), firstHasWill: false);
            _statusLane = CreateLane($"{_clientId}-out0", hasWill: true);
        }
        else
        {
            _lanes = CreateLanes(_clientId, firstHasWill: true);
            _statusLane = _lanes[0];
        }

        _choice = new LaneChoice([.. _lanes.Select(lane => lane.Window)], _broker.Topics, clock);
        _inlet = new BeatInlet(_broker, settings, intake, feed, inputs, notes, IsKnownStream, logger);
        _leaderNews = new LeaderNews(nodes, answers, () => RetainedLost?.Invoke(), LearnLacks);

        bool IsKnownStream(string stream) => streams.Find(stream) is not null || (nodes.IsCluster && history.Extent(stream) is not null);
    }

    public event Action? RetainedLost;

    // A node that does not lead has no feed, and needs only its lanes.
    public bool IsConnected => _lanes.All(lane => lane.IsConnected) && (_feed is { } feed ? feed.IsConnected && _statusLane.IsConnected : _nodes.IsCluster);

    public int Connections => _lanes.Union([_statusLane]).Count(lane => lane.IsConnected) + (_feed?.IsConnected == true ? 1 : 0);

    public int Backlog => _lanes.Sum(lane => lane.Window.Count);

    public Task StartAsync()
    {
        foreach (var lane in _lanes)
        {
            Watch(KeepConnectedAsync(lane, _closed.Token));
        }

        return Task.CompletedTask;
    }

    public void TakeBeats() => Watch(_nodes.LeadAsync(ReadBeatsAsync, _closed.Token));

    public void Publish(Outgoing message, HrvResult? result, CancellationToken cancellationToken)
    {
        _pacer.Wait(_streams.LoadedStreams);
        _choice.Publish(message).Wait(cancellationToken);
    }

    public async Task StopAsync(CancellationToken cancellationToken)
    {
        await DrainAsync(cancellationToken);
        lock (_announcing)
        {
            _isLeaving = true;

            // A cluster's leader leaves this to its will, and the other nodes do not speak for the service.
            if (!_nodes.IsCluster)
            {
                _ = _statusLane.Window.Publish(Status(online: false));
            }
        }

        await DrainAsync(cancellationToken);
        await Task.WhenAll(_lanes.Select(lane => lane.CloseAsync()).Append(_feed?.CloseAsync() ?? Task.CompletedTask));
        await _closed.CancelAsync();

        // A loop that died has been reported by its watcher.
        await Task.WhenAll(_running).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    public void Dispose() => _closed.Dispose();

    private async Task ReadBeatsAsync(CancellationToken leading)
    {
        var feed = new FeedConnection(_inlet, () => _statusLane.IsConnected);
        feed.Subscribed += AnnounceIfConnected;
        feed.SessionLost += OnSessionLost;
        _feed = feed;
        List<Task> loops =
        [
            feed.Handover?.RunAsync(OnFault, leading) ?? Task.CompletedTask,
            Reconnection.RunAsync(() => feed.RunAsync(leading), OnFault, leading),
        ];
        if (_nodes.IsCluster)
        {
            loops.Add(KeepConnectedAsync(_statusLane, leading));
            loops.Add(_leaderNews.KeepTellingLacksAsync(() => _statusLane.IsConnected ? _broker.Lacks : null, leading));
        }

        loops.ForEach(_health.Watch);
        await Task.WhenAll(loops).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        _feed = null;
    }

    private PublishLane[] CreateLanes(string idPrefix, bool firstHasWill) =>
        [.. Enumerable.Range(0, Lanes).Select(number => CreateLane($"{idPrefix}-out{number}", hasWill: firstHasWill && number == 0))];

    private PublishLane CreateLane(string clientId, bool hasWill)
    {
        var handshake = new Handshake(_broker, PublishLane.PacketLimitBytes, clientId, hasWill ? Status(online: false) : null);
        var rules = new DeliveryRules(UnsettledPerLane, code => Reasons.IsPassing(code) || Reasons.IsVague(code), RefusalPatience, Control);
        var window = new PublishWindow(rules, _settlement.OnSettled) { OnRetainDropped = () => _reporter.Lacks(Features.Retain) };
        return new PublishLane(handshake, window);
    }

    private Outgoing Status(bool online) => Outgoing.ServiceStatus(_broker.Topics, online);

    // The status is small, is on a topic that the account must be able to write, and does no harm if it is said again.
    private Outgoing Control() => Status(online: _nodes.IsCluster || (_feed?.IsConnected == true && !_isLeaving)) with { Retain = false };

    // The caller holds a lane's lock, and must not take another's.
    private void PublishLater(Outgoing message) => _health.Watch(Task.Run(() => _lanes[0].Window.Publish(message)));

    private async Task DrainAsync(CancellationToken cancellationToken)
    {
        var drained = Task.WhenAll(_lanes.Select(lane => lane.DrainAsync(cancellationToken)));
        await drained.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    private Task KeepConnectedAsync(PublishLane lane, CancellationToken cancellationToken) =>
        Reconnection.RunAsync(() => lane.RunAsync(OnLaneConnected, cancellationToken), OnFault, cancellationToken);

    private void Watch(Task loop)
    {
        _running.Add(loop);
        _health.Watch(loop);
    }

    private void OnFault(string fault)
    {
        if (!_health.IsStopping)
        {
            _reporter.Fault(fault);
        }
    }

    // A broker that lost sessions has lost retained messages too. The lanes cannot tell: aedes keeps no session without a subscription.
    private void OnSessionLost()
    {
        // At a start, restoring the streams has just published them.
        if (_wasAnnounced)
        {
            RetainedLost?.Invoke();
        }

        _leaderNews.TellRetainedLost();
    }

    private void OnLaneConnected(BrokerConnection connection)
    {
        _reporter.Terms(connection);
        AnnounceIfConnected();
    }

    private void LearnLacks(Features lacks)
    {
        _broker.Lacks = lacks;
        _reporter.Lacks(lacks);
    }

    // "online" waits for the subscription, so that a sender who waits for it loses nothing.
    private void AnnounceIfConnected()
    {
        lock (_announcing)
        {
            if (!IsConnected || _isLeaving)
            {
                return;
            }

            _reporter.Connected();
            _wasAnnounced = true;
            if (_feed is not null)
            {
                _ = _statusLane.Window.Publish(Status(online: true));
            }
        }
    }
}
