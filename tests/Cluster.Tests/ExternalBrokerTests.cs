using HrvStream.Cluster.Tests.Rig;
using MQTTnet.Formatter;

namespace HrvStream.Cluster.Tests;

public class ExternalBrokerTests
{
    private static CancellationToken Token => TestContext.Current.CancellationToken;

    [Fact]
    public async Task Every_node_learns_what_an_MQTT_3_broker_lacks_and_gets_its_results_through()
    {
        using var broker = await new Mosquitto("max_qos 0", "retain_available false").StartAsync();
        await using var cluster = new TestCluster(PostgresServer.Shared.NewDatabase(), "Mqtt:Version=3.1.1") { Broker = broker };
        await cluster.GrowAsync(2);
        using var client = await TestClient.ConnectAsync(broker.Port, "hrv/+/result/#", options => options.WithProtocolVersion(MqttProtocolVersion.V311));

        // So many that each node is sure to own some.
        Feed[] feeds = [.. Enumerable.Range(1, 24).Select(seed => new Feed($"s{seed}", 50, largestMessage: 50, seed: seed))];
        foreach (var feed in feeds)
        {
            foreach (var payload in feed.Payloads)
            {
                (await cluster[0].Http.PostAsync($"api/streams/{feed.Stream}/rr", new StringContent(payload), Token)).EnsureSuccessStatusCode();
            }
        }

        await Task.WhenAll(feeds.Select(feed => feed.AssertReceivedAsync(client)));
        Assert.Equal(2, feeds.Select(feed => cluster.OwnerOf(feed.Stream)).Distinct().Count());
        await Eventually.True(() => cluster.Nodes.TrueForAll(node =>
            node.Log.Contains("does not retain messages", StringComparison.Ordinal) && node.Log.Contains("published at QoS 0", StringComparison.Ordinal)));
    }
}
