using System.Net;
using System.Text.Json;

namespace HrvStream.Cluster.Tests.Rig;

/// <summary>Real nodes on one database.</summary>
/// <param name="database">Its connection string.</param>
/// <param name="settings">For every node.</param>
internal sealed class TestCluster(string database, params string[] settings) : IAsyncDisposable
{
    public string Database => database;

    public List<ServiceProcess> Nodes { get; } = [];

    /// <summary>Gives each node a network of its own. Without it, all are on loopback.</summary>
    public Namespaces Network { get; init; }

    /// <summary>The external broker, if any.</summary>
    public BrokerProcess Broker { get; init; }

    public ServiceProcess this[int index] => Nodes[index];

    public static async Task<TestCluster> StartAsync(int nodes, params string[] settings)
    {
        var cluster = new TestCluster(PostgresServer.Shared.NewDatabase(), settings);
        await cluster.GrowAsync(nodes);
        return cluster;
    }

    /// <summary>Adds a node, and does not start it.</summary>
    public ServiceProcess Add(params string[] ownSettings)
    {
        var address = Network?.AddressOf(Nodes.Count) ?? "127.0.0.1";
        string[] where = Network is null ? [] : [$"Cluster:Host={address}", $"Mqtt:Host={address}", "Cluster:TrustedNetwork=true", "Access:AllowAnonymous=true"];
        string[] mode = Broker is null ? [] : ["Mqtt:Mode=External"];
        var node = new ServiceProcess([$"Cluster:Database={database}", $"Cluster:Port={Ports.Free()}", .. where, .. mode, .. settings, .. ownSettings])
        {
            Address = address,
            Wrapper = Network?.Add(Nodes.Count) ?? [],
            MqttPort = Broker?.Port ?? Ports.Free(),
        };
        Nodes.Add(node);
        return node;
    }

    /// <summary>Starts more nodes together.</summary>
    public async Task GrowAsync(int nodes)
    {
        for (var i = 0; i < nodes; i++)
        {
            Add().Launch();
        }

        await SettledAsync();
    }

    /// <summary>Waits until these nodes, by default all, are ready, know only one another, and share all partitions.</summary>
    public async Task SettledAsync(params ServiceProcess[] nodes)
    {
        var expected = nodes.Length > 0 ? nodes : [.. Nodes];
        await Task.WhenAll(expected.Select(node => node.ReadinessAsync(HttpStatusCode.OK)));
        await Eventually.True(async () =>
        {
            var states = await StatesAsync(expected[0]);
            var shares = Array.ConvertAll(states, state => state.GetProperty("state").GetString() == "ready" ? state.GetProperty("partitions").GetInt32() : 0);
            return states.Length == expected.Length && shares.Sum() == 256 && shares.Min() > 128 / expected.Length;
        });
    }

    /// <summary>The node that last claimed the partition of a stored stream.</summary>
    public ServiceProcess OwnerOf(string stream) =>
        Holder($"SELECT node FROM partitions JOIN streams ON partition = partitions.id WHERE name = '{stream}'");

    public ServiceProcess Leader() => Holder("SELECT node FROM partitions WHERE id = 0");

    public object Query(string sql) => PostgresServer.Query(database, sql);

    public async ValueTask DisposeAsync()
    {
        foreach (var node in Nodes)
        {
            if (node.Process is not null)
            {
                TestContext.Current.TestOutputHelper?.WriteLine($"Node {Nodes.IndexOf(node)}:\n{node.Log}");
            }

            await node.DisposeAsync();
        }
    }

    private static async Task<JsonElement[]> StatesAsync(ServiceProcess node) =>
        [.. JsonElement.Parse(await node.Http.GetStringAsync("api/nodes", TestContext.Current.CancellationToken)).EnumerateArray()];

    private ServiceProcess Holder(string sql)
    {
        var port = ((string)Query(sql)).Split(':', '@')[1];
        return Nodes.Single(node => node.Arguments.Contains($"--HrvStream:Cluster:Port={port}"));
    }
}
