using HrvStream.Cluster.Forwarding;
using HrvStream.Cluster.Owning;
using HrvStream.Cluster.Silos;
using HrvStream.Service.Health;
using HrvStream.Service.Nodes;
using HrvStream.Service.Streams;
using HrvStream.Storage.Postgres;
using HrvStream.Storage.Shared;

namespace HrvStream.Cluster;

/// <summary>A node's life in its cluster: it joins, takes its share of the partitions, and hands them over when it stops.</summary>
internal sealed class ClusterKeeper(
    PostgresDatabase database, PatientDatabase patient, NodeSeat seat, PostgresHousekeeping housekeeping, NodeSilo silo, INodes nodes, Answers answers,
    Ownership ownership, Balancer balancer, ParcelQueues parcels, Courier courier, OwnerInbox inbox, ClusterGauges gauges, ServiceHealth health) : IStreamKeeper
{
    // Statements block their threads, and a pool that had to grow meanwhile would answer the other nodes' probes late.
    private const int LeastThreads = 32;

    private static readonly TimeSpan StepPatience = TimeSpan.FromSeconds(5);

    private Task _leaving = Task.CompletedTask;
    private int _restoredCount;

    public string Place => database.Place;

    public async Task JoinAsync(CancellationToken cancellationToken)
    {
        ThreadPool.SetMinThreads(Math.Max(LeastThreads, Environment.ProcessorCount), 1);
        answers.Add(ParcelCodec.Question, inbox.TakeAsync);
        answers.Add(PartitionGrain.ReleaseQuestion, async request =>
        {
            await ownership.ReleaseAsync(request[0]);
            return request;
        });
        gauges.Start();
        await seat.TakeAsync(cancellationToken);
        await silo.JoinAsync(cancellationToken);
        health.Watch(Task.Run(courier.RunAsync, CancellationToken.None));
        health.Watch(ownership.RestoreInTurnAsync());
    }

    // The other nodes take beats meanwhile, so this one is not ready before it has its windows.
    public async Task OpenAsync(CancellationToken cancellationToken)
    {
        health.Watch(balancer.RunAsync(cancellationToken));
        await balancer.HasShare.WaitAsync(cancellationToken);
        _restoredCount = await ownership.RestoredAsync().WaitAsync(cancellationToken);
    }

    public Task<int> RestoredAsync() => Task.FromResult(_restoredCount);

    public Task RunAsync(CancellationToken cancellationToken) => nodes.LeadAsync(housekeeping.RunAsync, cancellationToken);

    public async Task HandOverAsync()
    {
        patient.StopRetrying();

        // First the messages that were taken get their answers, so that no sender has to repeat one.
        await TryAsync(parcels.CloseAsync());
        await TryAsync(ownership.ReleaseAllAsync());

        // The others take the partitions as soon as they hear of this, while our broker says goodbye to its clients.
        _leaving = silo.LeaveAsync();

        async Task TryAsync(Task step)
        {
            var canSucceed = health.WriteProblem is null && !health.Breakdown.IsCompleted;
            await step.WaitAsync(canSucceed ? StepPatience : TimeSpan.Zero).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    public async Task CloseAsync(bool hasFailed)
    {
        await _leaving.WaitAsync(StepPatience).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (seat.Writer != 0 && health.WriteProblem is null)
        {
            await seat.LeaveAsync().WaitAsync(StepPatience).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }
}
