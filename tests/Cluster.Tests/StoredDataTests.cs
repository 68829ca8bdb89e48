using HrvStream.Cluster.Tests.Rig;
using HrvStream.Preprocess;

namespace HrvStream.Cluster.Tests;

/// <summary>What a cluster's database holds: from released SQLite stores, from released schemas, and for how long.</summary>
public class StoredDataTests
{
    private static readonly string Dumps = Path.Combine(TestData.RepositoryRoot, "tests/Cluster.Tests/Fixtures");

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public async Task A_SQLite_store_is_imported_whole_and_only_once(int format)
    {
        await using var cluster = new TestCluster(PostgresServer.Shared.NewDatabase(), ReleasedData.Settings);
        using var folder = new InputFolder();
        File.Copy(ReleasedData.SqliteStore(format), Path.Combine(folder.Path, "hrvstream.db"));
        string[] import = ["import", "--store", folder.Path, $"--HrvStream:Cluster:Database={cluster.Database}"];
        Assert.Contains("1 sessions", (await Cli.RunAsync(import)).Succeeded().Error);
        Assert.Contains("streams already", (await Cli.RunAsync(import)).Error);

        await cluster.GrowAsync(1);
        Assert.Contains("Stop all nodes first", (await Cli.RunAsync(import)).Error);
        await AssertWholeAsync(cluster[0], numbered: 10);
    }

    /// <summary>
    /// Dumps of databases that released versions wrote, which every later one must open whole. Never rewrite one.
    /// Each has what the SQLite fixtures have, and five more messages of "numbered" that are only in the journal.
    /// </summary>
    [Theory]
    [InlineData(1)]
    public async Task A_released_schema_opens_whole(int version)
    {
        await using var cluster = new TestCluster(PostgresServer.Shared.NewDatabase(), ReleasedData.Settings);
        cluster.Query(await DumpAsync(version));
        await cluster.GrowAsync(1);
        await AssertWholeAsync(cluster[0], numbered: 15);

        var versions = Directory.GetFiles(Dumps).Length;
        Assert.Equal((long)versions, cluster.Query("SELECT version FROM versions WHERE name = 'schema'"));
    }

    [Fact]
    public async Task A_damaged_journal_row_is_reported_and_stops_no_stream()
    {
        Effort.SkipUnlessLong();
        await using var cluster = new TestCluster(PostgresServer.Shared.NewDatabase(), ReleasedData.Settings);
        cluster.Query(await DumpAsync(1));
        cluster.Query("UPDATE journal SET entries = 'damaged' WHERE id = (SELECT max(id) FROM journal JOIN (SELECT partition FROM streams WHERE name = 'numbered') AS its USING (partition))");
        await cluster.GrowAsync(1);
        Assert.Matches("journal of partition .* is damaged.*numbered", cluster[0].Log);
        await Eventually.True(() => cluster[0].Log.Contains("Stream numbered failed", StringComparison.Ordinal));
        Assert.Equal(1, await cluster[0].MetricAsync("hrvstream_refusals_total{reason=\"internal\"}"));
        Assert.Equal(14, (await new Feed("numbered", 1).StoredAsync(cluster[0])).Count);
    }

    [Fact]
    public async Task Days_expire_by_their_tables_unless_that_would_erase_most_of_the_beats()
    {
        Effort.SkipUnlessLong();
        await using var cluster = await TestCluster.StartAsync(1);
        using (var client = await TestClient.ConnectAsync(cluster[0].MqttPort))
        {
            await new Feed("old", 5000, largestMessage: 5000).SendAsync(client);
            await new Feed("new", 100, largestMessage: 5000).SendAsync(client);
        }

        Assert.Equal(0, await cluster[0].Process.TerminateAsync());
        var longAgo = BeatTime.FromDate(DateTimeOffset.UtcNow.AddDays(-40));
        cluster.Query(
            $"""
            SELECT add_day({longAgo});
            UPDATE chunks SET arrived = {longAgo} FROM streams WHERE stream = id AND name = 'old';
            UPDATE streams SET arrived = {longAgo}, folded = 1::bigint << 62 WHERE name = 'old'
            """);
        await cluster[0].RestartAsync();
        await Eventually.True(() => cluster[0].Log.Contains("Expiry is held back", StringComparison.Ordinal));
        Assert.NotEmpty(await new Feed("old", 1).StoredAsync(cluster[0]));

        Assert.Equal(0, await cluster[0].Process.TerminateAsync());
        var confirmed = cluster.Add($"Storage:EraseBefore={DateTimeOffset.UtcNow.AddDays(-30):s}Z");
        await confirmed.RestartAsync();
        await Eventually.True(() => confirmed.Log.Contains("Expired stream old", StringComparison.Ordinal));
        Assert.Equal(DBNull.Value, cluster.Query($"SELECT to_regclass('chunks_{longAgo / TimeSpan.TicksPerDay}')::text"));
        Assert.Equal(100, (await new Feed("new", 1).StoredAsync(confirmed)).Count);
    }

    private static Task<string> DumpAsync(int version) => File.ReadAllTextAsync(Path.Combine(Dumps, $"schema-{version}.sql"), Token);

    private static async Task AssertWholeAsync(ServiceProcess node, int numbered)
    {
        await ReleasedData.AssertCarriesOnAsync(node);
        Assert.Equal(ReleasedData.Timed().Select(beat => beat.Rr), await new Feed("timed", 1).StoredAsync(node));
        Assert.Equal(numbered, (await new Feed("numbered", 1).StoredAsync(node)).Count);
    }
}
