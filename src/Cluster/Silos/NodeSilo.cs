using System.Collections.Concurrent;
using System.Net.Sockets;
using HrvStream.Cluster.Owning;
using HrvStream.Service.Errors;
using HrvStream.Service.Health;
using HrvStream.Service.Nodes;
using HrvStream.Service.Settings;
using HrvStream.Storage.Partitions;
using HrvStream.Storage.Postgres;
using HrvStream.Storage.Shared;
using Microsoft.Extensions.Hosting;

namespace HrvStream.Cluster.Silos;

/// <summary>This node's Orleans silo, and its view of the members.</summary>
/// <remarks>The silo has a host of its own, so that the service answers its health checks while the database is away, and chooses when the silo leaves.</remarks>
internal sealed class NodeSilo(
    ServiceSettings settings, Answers answers, NodeSeat seat, MemberRows memberRows, Ownership ownership, ServiceHealth health, ILoggerFactory loggers, ILogger<NodeSilo> logger)
    : IFatalErrorHandler
{
    private readonly ConcurrentDictionary<string, CancellationTokenSource> _departures = new();
    private IHost? _host;
    private volatile View _view = new([], new string?[Partition.Count]);
    private volatile bool _hasLeft;

    public event Action? Changed;

    public string Self => seat.Node;

    public IReadOnlyList<string> Others => _view.Others;

    private IServiceProvider Silo => _host!.Services;

    /// <summary>Whether a partition is to be on this node. The lead stays where it is, since moving it makes an external broker send messages again.</summary>
    public bool BelongsHere(int partition) => _view.Placement[partition] == Self || (partition == Ownership.LeadingPartition && ownership.IsLeading);

    /// <summary>Returns when this node is an active member.</summary>
    public async Task JoinAsync(CancellationToken cancellationToken)
    {
        _host = Build();
        seat.Node = NodeName.Of(Silo.GetRequiredService<ILocalSiloDetails>().SiloAddress);
        try
        {
            await _host.StartAsync(cancellationToken);
        }
        catch (Exception error) when (!cancellationToken.IsCancellationRequested)
        {
            throw new FailureException(error.GetBaseException() is SocketException refusal
                ? $"The node cannot listen on {settings.Cluster.Endpoint()} (Cluster:Host and Cluster:Port): {refusal.Message}."
                : $"The node could not join the cluster. Check that every node reaches every other's Cluster:Host and Cluster:Port. {error.GetBaseException().Message}");
        }

        var membership = Silo.GetRequiredService<IClusterMembershipService>();
        Note(membership.CurrentSnapshot);
        health.Watch(FollowAsync(membership));
    }

    public async Task LeaveAsync()
    {
        if (_host is not null && !health.Breakdown.IsCompleted)
        {
            await _host.StopAsync();
        }

        _hasLeft = true;
        _view = _view with { Others = [] };
        Changed?.Invoke();
    }

    /// <exception cref="IOException">No answer came.</exception>
    public async Task<byte[]> AskAsync(string node, string question, byte[] request)
    {
        if (node == Self)
        {
            return await answers.AnswerAsync(question, request);
        }

        // A call to a frozen node would otherwise wait for its timeout, long after the node was evicted.
        var departure = _departures.GetValueOrDefault(node)?.Token ?? throw new IOException("The node is not in the cluster.");
        return await CallAsync(() => Silo.GetRequiredService<QuestionClient>().At(NodeName.ToSilo(node)).Ask(question, request).WaitAsync(departure));
    }

    /// <summary>Activates a partition's grain, and gives what that says of its owner.</summary>
    /// <exception cref="IOException">No answer came.</exception>
    public Task<string?> LocateAsync(int partition) => CallAsync(() => Silo.GetRequiredService<IGrainFactory>().GetGrain<IPartitionGrain>(partition).Locate());

    bool IFatalErrorHandler.IsUnexpected(Exception exception) => exception is not ThreadAbortException;

    // Orleans would abort the process, without a goodbye to the clients that could then go to another node.
    void IFatalErrorHandler.OnFatalException(object? sender, string? context, Exception? exception) => health.Watch(Task.FromException(new FailureException(
        "The other nodes have evicted this one, since they could not reach it. It stops, and joins again when it is restarted. "
        + "If this repeats, check that the nodes reach one another's Cluster:Host and Cluster:Port, and have the same Cluster:Tls:Ca.")));

    private static async Task<T> CallAsync<T>(Func<Task<T>> call)
    {
        try
        {
            return await call();
        }
        catch (Exception error) when (error is OrleansException or TimeoutException or OperationCanceledException or ObjectDisposedException or InvalidOperationException)
        {
            throw new IOException("A node of the cluster does not answer.", error);
        }
    }

    private IHost Build()
    {
        var builder = Host.CreateEmptyApplicationBuilder(new() { DisableDefaults = true });
        builder.Services.AddSingleton(loggers);
        builder.Services.AddSingleton(memberRows);
        builder.Services.AddSingleton(ownership);
        builder.Services.AddSingleton(answers);
        builder.Services.AddSingleton(this);
        builder.UseOrleans(silo => SiloSetup.Configure(silo, settings.Cluster));
        builder.Services.AddSingleton<IFatalErrorHandler>(this);
        builder.Services.AddSingleton<IHostLifetime, NoSignals>();
        return builder.Build();
    }

    private async Task FollowAsync(IClusterMembershipService membership)
    {
        await foreach (var snapshot in membership.MembershipUpdates)
        {
            if (!_hasLeft)
            {
                Note(snapshot);
            }
        }
    }

    private void Note(ClusterMembershipSnapshot snapshot)
    {
        var members = snapshot.Members.Values.ToList();
        var active = members.FindAll(member => member.Status == SiloStatus.Active).ConvertAll(member => member.SiloAddress);
        var present = members.Where(member => member.Status is SiloStatus.Active or SiloStatus.ShuttingDown or SiloStatus.Stopping);
        string[] others = [.. present.Select(member => NodeName.Of(member.SiloAddress)).Where(node => node != Self).Order(StringComparer.Ordinal)];
        foreach (var node in others.Where(node => _departures.TryAdd(node, new CancellationTokenSource())))
        {
            var address = NodeName.AddressOf(node);
            logger.NodeFound(address);
        }

        _view = new View(others, [.. Enumerable.Range(0, Partition.Count).Select(partition => PartitionDirector.Choose(partition, active) is { } silo ? NodeName.Of(silo) : null)]);
        foreach (var node in _departures.Keys.Except(others))
        {
            _departures.TryRemove(node, out var departure);
            departure!.Cancel();
            logger.NodeGone(NodeName.AddressOf(node));
        }

        Changed?.Invoke();
    }

    /// <param name="Others">The other members that have not gone.</param>
    /// <param name="Placement">For each partition, the active member that is to have it.</param>
    private sealed record View(string[] Others, string?[] Placement);

    /// <summary>Signals are the service's business.</summary>
    private sealed class NoSignals : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
