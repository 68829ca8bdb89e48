using System.Diagnostics;
using System.Globalization;
using System.Net;
using System.Text.Json;
using MQTTnet;

namespace HrvStream.Host.Tests.Serve;

public class RecoveryTests
{
    private static readonly int Kills = int.Parse(Environment.GetEnvironmentVariable("HRVSTREAM_KILLS") ?? Effort.Choose("2", "4"), CultureInfo.InvariantCulture);

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Kills_at_random_moments_lose_and_double_nothing(bool external)
    {
        using var broker = external ? await new Mosquitto().StartAsync() : null;
        await using var service = broker?.Service() ?? new ServiceProcess();
        await service.RestartAsync();
        using var subscriber = await TestClient.ConnectAsync(service.MqttPort, "hrv/+/result/#", KeepSession);
        Feed[] feeds = [.. Enumerable.Range(1, 3).Select(seed => new Feed($"s{seed}", 1200 * (Kills + 1), seed: seed))];
        var (random, acknowledged, allowed) = (new Random(1), new int[feeds.Length], 0);
        var sending = Task.WhenAll(feeds.Select((feed, i) => SendWithResendsAsync(service.MqttPort, feed, () => allowed, count => acknowledged[i] = count)));

        for (var kill = 1; kill <= Kills; kill++)
        {
            // The feed runs on past the point of the kill, so that messages are in every stage when it comes.
            var point = (feeds[0].Payloads.Length * kill / (Kills + 1)) - random.Next(40);
            allowed = point + 40;
            await Eventually.True(async () => await subscriber.TryConnectAsync() && acknowledged[0] >= point - 30);
            await Task.Delay(random.Next(40), Token);
            service.Launch();
            if (kill % 4 == 2)
            {
                await Task.Delay(random.Next(1000), Token);
                service.Launch();
            }

            await service.ReadinessAsync(HttpStatusCode.OK);
        }

        allowed = int.MaxValue;
        await sending.WaitAsync(Eventually.Patience, Token);
        await Eventually.True(subscriber.TryConnectAsync);
        foreach (var feed in feeds)
        {
            await feed.AssertReceivedAsync(subscriber);
            await Eventually.True(async () => (await feed.StoredAsync(service)).Count >= feed.Intervals.Length);
            Assert.Equal(feed.Intervals, await feed.StoredAsync(service));
        }
    }

    [Fact]
    public async Task After_a_kill_retained_results_are_back_and_unstamped_repeats_are_known()
    {
        await using var service = await ServiceProcess.StartAsync();
        var feed = new Feed("s", 3000);
        using (var before = await TestClient.ConnectAsync(service.MqttPort))
        {
            await feed.SendAsync(before);
            await before.PublishAsync("hrv/plain/rr", "{\"rr\":[801],\"seq\":1}");
            await before.PublishAsync("hrv/plain/rr", "{\"rr\":[802],\"seq\":2}");
        }

        await service.RestartAsync();
        using var after = await TestClient.ConnectAsync(service.MqttPort, "hrv/#");
        await after.WaitAsync("hrv/s/result/30m", message => message.Json.GetProperty("end").GetDateTimeOffset() == feed.Results[^1].End);
        JsonAssert.Close(Pipeline.ResultJson.ToJson(feed.Results[^1]), after.On("hrv/s/result/30m")[^1].Text, 1e-6);
        foreach (var sequence in new[] { 1, 2, 3 })
        {
            await after.PublishAsync("hrv/plain/rr", $"{{\"rr\":[{800 + sequence}],\"seq\":{sequence}}}");
        }

        Assert.Equal([801, 802, 803], await new Feed("plain", 1).StoredAsync(service));
    }

    [Fact]
    public async Task With_too_many_streams_to_wait_for_a_restart_takes_beats_and_still_lists_them_all()
    {
        ServiceProcess.SkipOnPostgres();
        await using var service = await ServiceProcess.StartAsync();
        var feed = new Feed("s", 1000);
        var half = feed.Payloads.Length / 2;
        using (var before = await TestClient.ConnectAsync(service.MqttPort))
        {
            await feed.SendAsync(before, ..half);
            await Task.WhenAll(Enumerable.Range(0, 599).Select(i => before.PublishAsync($"hrv/other{i}/rr", "800")));
        }

        await service.RestartAsync();
        using var after = await TestClient.ConnectAsync(service.MqttPort, "hrv/s/result/#");
        await feed.SendAsync(after, half..);
        var listed = JsonElement.Parse(await service.Http.GetStringAsync("api/streams?limit=1000", Token));

        Assert.Equal(600, listed.GetArrayLength());
        var last = await after.WaitAsync("hrv/s/result/30m", message => message.Json.GetProperty("end").GetDateTimeOffset() == feed.Results[^1].End);
        JsonAssert.Close(Pipeline.ResultJson.ToJson(feed.Results[^1]), last.Text, 1e-6);
    }

    [Theory]
    [InlineData("5")]
    [InlineData("3.1.1")]
    public async Task The_service_waits_for_its_broker_and_rides_out_an_outage(string version)
    {
        using var broker = new Mosquitto();
        await using var service = broker.Service($"Mqtt:Version={version}");
        service.Launch();
        await service.ReadinessAsync(HttpStatusCode.ServiceUnavailable);
        await broker.StartAsync();
        await service.ReadinessAsync(HttpStatusCode.OK);

        using var client = await TestClient.ConnectAsync(broker.Port, "hrv/+/result/#", KeepSession);
        var (feed, posted) = (new Feed("s", 2500), new Feed("posted", 600, seed: 2));
        await feed.SendAsync(client, ..100);
        await broker.StopAsync();
        await service.ReadinessAsync(HttpStatusCode.ServiceUnavailable);
        foreach (var payload in posted.Payloads)
        {
            (await service.Http.PostAsync("api/streams/posted/rr", new StringContent(payload), Token)).EnsureSuccessStatusCode();
        }

        await broker.StartAsync();
        await Eventually.True(client.TryConnectAsync);
        await feed.SendAsync(client, 100..);
        await feed.AssertReceivedAsync(client);
        await posted.AssertReceivedAsync(client);

        await broker.StopAsync();
        broker.Forget();
        await broker.StartAsync();
        using var late = await TestClient.ConnectAsync(broker.Port, "hrv/#");
        await late.WaitAsync("hrv/s/result/30m");
        await late.WaitAsync("hrv/status", message => message.Text == "online");
        service.Process.Kill();
        await late.WaitAsync("hrv/status", message => message.Text == "offline");
    }

    [Fact]
    public async Task Results_that_never_reached_the_broker_are_published_after_a_restart()
    {
        using var broker = new Mosquitto();
        await using var service = broker.Service();
        service.Launch();
        await service.ReadinessAsync(HttpStatusCode.ServiceUnavailable);
        var feed = new Feed("s", 3000, largestMessage: 500);
        foreach (var payload in feed.Payloads)
        {
            (await service.Http.PostAsync("api/streams/s/rr", new StringContent(payload), Token)).EnsureSuccessStatusCode();
        }

        Assert.Equal(0, await service.Process.TerminateAsync());
        await broker.StartAsync();
        using var client = await TestClient.ConnectAsync(broker.Port, feed.ResultFilter);
        await service.RestartAsync();
        await feed.AssertReceivedAsync(client);
    }

    [Fact]
    public async Task Alerts_wait_for_an_absent_subscriber_across_a_restart_and_come_once()
    {
        await using var service = await ServiceProcess.StartAsync("Alerts:0:Name=fast", "Alerts:0:Field=hrv.meanHr", "Alerts:0:Above=90");
        using var subscriber = await TestClient.ConnectAsync(service.MqttPort, "hrv/+/alert", KeepSession);
        await subscriber.Client.SubscribeAsync("hrv/+/result/#", MQTTnet.Protocol.MqttQualityOfServiceLevel.AtLeastOnce, Token);
        await subscriber.Client.DisconnectAsync(new(), Token);
        var intervals = string.Join(' ', SyntheticBeats.Intervals(800, mean: 600).Concat(SyntheticBeats.Intervals(800)));
        (await service.Http.PostAsync("api/streams/s/rr", new StringContent(intervals), Token)).EnsureSuccessStatusCode();
        for (var restart = 0; restart < 2; restart++)
        {
            Assert.Equal(0, await service.Process.TerminateAsync());
            await service.RestartAsync();
            await Eventually.True(subscriber.TryConnectAsync);
            await Eventually.True(async () => await service.MetricAsync("hrvstream_queue_depth{queue=\"unacknowledged\"}") == 0 && subscriber.On("hrv/s/alert").Length >= 2);
        }

        Assert.Equal(["raised", "cleared"], subscriber.On("hrv/s/alert").Select(alert => alert.Json.GetProperty("state").GetString()));
    }

    [Fact]
    public async Task Deleting_a_stream_clears_the_result_of_a_window_that_is_switched_off_since()
    {
        using var broker = await new Mosquitto().StartAsync();
        await using var before = broker.Service("Analysis:Windows:2m:Length=2m", "Analysis:Windows:2m:Scales=3-5");
        await before.RestartAsync();
        using var client = await TestClient.ConnectAsync(broker.Port, "hrv/s/result/#");
        await new Feed("s", 100).SendAsync(client);
        await client.WaitAsync("hrv/s/result/2m");
        Assert.Equal(0, await before.Process.TerminateAsync());

        await using var after = broker.Service(before.StoreSettings);
        await after.RestartAsync();
        (await after.Http.DeleteAsync("api/streams/s", Token)).EnsureSuccessStatusCode();
        await client.WaitAsync("hrv/s/result/2m", message => message.Text == "");
    }

    [Fact]
    public async Task A_stream_that_is_deleted_while_the_broker_is_down_is_cleared_from_it_later()
    {
        using var broker = await new Mosquitto().StartAsync();
        await using var service = broker.Service();
        await service.RestartAsync();
        using (var client = await TestClient.ConnectAsync(broker.Port, "hrv/#"))
        {
            await new Feed("s", 100).SendAsync(client);
            await client.WaitAsync("hrv/s/result/5m");
        }

        await broker.StopAsync();
        (await service.Http.DeleteAsync("api/streams/s", Token)).EnsureSuccessStatusCode();
        service.Process.Kill();
        await broker.StartAsync();
        using var watcher = await TestClient.ConnectAsync(broker.Port, "hrv/s/#");
        await service.RestartAsync();
        await watcher.WaitAsync("hrv/s/result/5m", message => message.Text == "");
    }

    [Fact]
    public async Task A_disk_that_takes_no_more_stops_acknowledgements_and_readiness_until_it_does()
    {
        ServiceProcess.SkipOnPostgres();
        var prlimit = TestData.Program("prlimit");
        await using var service = new ServiceProcess();

        // A limit on file size fails writes as a full disk does, once its signal is ignored. The runtime maps its code through a file too.
        service.Launch(start => new("sh", ["-c", "trap '' XFSZ; exec \"$@\"", "sh", start.FileName, .. start.ArgumentList]) { Environment = { ["DOTNET_EnableWriteXorExecute"] = "0" } });
        await service.ReadinessAsync(HttpStatusCode.OK);
        using var client = await TestClient.ConnectAsync(service.MqttPort, "hrv/s/result/#");
        var feed = new Feed("s", 600);
        await feed.SendAsync(client, ..10);

        await Limit("1");
        var rest = feed.SendAsync(client, 10..);
        await service.ReadinessAsync(HttpStatusCode.ServiceUnavailable);
        using var refused = await service.Http.PostAsync("api/streams/other/rr", new StringContent("800"), Token);
        Assert.Equal(HttpStatusCode.ServiceUnavailable, refused.StatusCode);
        Assert.False(rest.IsCompleted);

        await Limit("unlimited");
        await rest;
        await service.ReadinessAsync(HttpStatusCode.OK);
        await feed.AssertReceivedAsync(client);
        await service.RestartAsync();
        Assert.Equal(feed.Intervals, await feed.StoredAsync(service));

        Task Limit(string bytes) => Process.Start(prlimit, ["--pid", $"{service.Process.Id}", $"--fsize={bytes}:"]).WaitForExitAsync(Token);
    }

    private static void KeepSession(MqttClientOptionsBuilder options) => options.WithClientId("keeper").WithCleanStart(false).WithSessionExpiryInterval(3600);

    // Several messages are in flight at once, and all that were not acknowledged are sent again.
    private static async Task SendWithResendsAsync(int port, Feed feed, Func<int> allowed, Action<int> onAcknowledged)
    {
        using var client = new TestClient(port);
        for (var acknowledged = 0; acknowledged < feed.Payloads.Length;)
        {
            await Eventually.True(async () => acknowledged < allowed() && await client.TryConnectAsync());
            try
            {
                foreach (var answer in feed.Payloads.Skip(acknowledged).Take(5).Select(payload => client.PublishAsync(feed.Topic, payload)).ToList())
                {
                    Assert.True((await answer).IsSuccess);
                    onAcknowledged(++acknowledged);
                }

                await Task.Delay(5, Token);
            }
            catch (Exception error) when (error is MQTTnet.Exceptions.MqttCommunicationException or OperationCanceledException && !Token.IsCancellationRequested)
            {
            }
        }
    }
}
