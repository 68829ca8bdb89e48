using System.Diagnostics;
using System.Text.Json;

namespace HrvStream.Host.Tests.Replay;

public class ReplayTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_day_at_full_speed_gives_a_subscriber_every_window_as_offline(bool external)
    {
        var program = TestData.Program("mosquitto_sub");
        using var folder = new InputFolder();
        var day = TestData.Recording("nsr/nsr046.txt");
        var recording = Effort.Choose(quick: folder.Write("hours.txt", File.ReadLines(day).Take(15_000)), thorough: day);
        using var broker = external ? await new Mosquitto().StartAsync() : null;
        await using var service = broker?.Service() ?? new ServiceProcess();
        await service.RestartAsync();
        var offline = (await Cli.RunAsync("analyze", "--windows", "--format", "json", recording)).Succeeded().Lines;

        using var subscriber = new ChildProcess(new ProcessStartInfo(program, ["-h", "127.0.0.1", "-p", $"{service.MqttPort}", "-q", "1", "-t", "hrv/status", "-t", "hrv/day/result/#", "-C", $"{offline.Length + 1}"]));
        await Eventually.True(() => subscriber.Output == "online\n");
        (await Cli.RunAsync("replay", recording, "--stream", "day", "--speed", "max", "--broker", $"127.0.0.1:{service.MqttPort}")).Succeeded();
        await Eventually.True(() => subscriber.HasExited);
        subscriber.Kill();

        Assert.True(offline.Length > Effort.Choose(1500, 16_000));
        AssertSameButForTheClock(offline, subscriber.Output.Split('\n')[1..^1]);
    }

    [Fact]
    public async Task Dropouts_in_a_file_stay_where_they_are()
    {
        await using var service = await ServiceProcess.StartAsync();
        var (file, time) = (Path.Combine(service.Folder, "dropouts.csv"), 0.0);
        File.WriteAllLines(file, SyntheticBeats.Intervals(900).Select((rr, i) => $"{time += rr + (i == 300 ? 3500 : i == 600 ? 45_000 : 0)},{rr}").Prepend("time (ms),rr (ms)"));
        var offline = (await Cli.RunAsync("analyze", "--windows", "--format", "json", file)).Succeeded().Lines;
        using var subscriber = await TestClient.ConnectAsync(service.MqttPort, "hrv/dropouts/result/#");
        (await Cli.RunAsync("replay", file, "--speed", "max", "--broker", $"127.0.0.1:{service.MqttPort}")).Succeeded();
        await Eventually.True(() => subscriber.Messages.Count >= offline.Length);
        AssertSameButForTheClock(offline, [.. subscriber.Messages.Select(message => message.Text)]);
    }

    [Fact]
    public async Task A_paced_replay_never_stamps_ahead_of_the_clock()
    {
        await using var service = await ServiceProcess.StartAsync();
        var file = Path.Combine(service.Folder, "short.txt");
        File.WriteAllLines(file, SyntheticBeats.Intervals(6, mean: 400).Select(rr => $"{rr}"));
        using var subscriber = await TestClient.ConnectAsync(service.MqttPort, "hrv/short/rr");
        var leads = new List<double>();
        subscriber.Client.ApplicationMessageReceivedAsync += e =>
        {
            leads.Add(JsonElement.Parse(System.Buffers.BuffersExtensions.ToArray(e.ApplicationMessage.Payload)).GetProperty("t").GetDouble() - DateTimeOffset.UtcNow.ToUnixTimeMilliseconds());
            return Task.CompletedTask;
        };
        (await Cli.RunAsync("replay", file, "--broker", $"127.0.0.1:{service.MqttPort}")).Succeeded();
        await Eventually.True(() => subscriber.Messages.Sum(message => message.Json.GetProperty("rr").GetArrayLength()) == 6);
        Assert.All(leads.ToArray(), lead => Assert.True(lead <= 1));
    }

    [Fact]
    public async Task Live_lines_are_sent_and_a_bad_one_is_named()
    {
        await using var service = await ServiceProcess.StartAsync();
        var run = await Cli.RunAsync(Cli.StartInfo("replay", "-", "--stream", "live", "--broker", $"127.0.0.1:{service.MqttPort}"), "0.812\n# note\noops\n0.79 0.805\n");
        Assert.Contains("Line 3", run.Succeeded().Error);
        Assert.Equal([812, 790, 805], await new Feed("live", 1).StoredAsync(service));
    }

    [Fact]
    public async Task A_broker_that_is_not_there_is_one_sentence()
    {
        var run = await Cli.RunAsync(Cli.StartInfo("replay", "-", "--stream", "s", "--broker", $"127.0.0.1:{Ports.Free()}"), "800\n");
        Assert.Equal(1, run.ExitCode);
        Assert.Contains("Cannot connect to the broker", Assert.Single(run.ErrorLines));
    }

    [Theory]
    [InlineData("--connections", "40")]
    [InlineData("--connections", "2")]
    [InlineData("--ecg")]
    public async Task The_load_generator_accounts_for_every_result(params string[] flags)
    {
        await using var service = await ServiceProcess.StartAsync();
        var run = await Cli.RunAsync(["load", "--streams", "40", .. flags, "--duration", "2s", "--speed", "10", "--history", "6m", "--broker", $"127.0.0.1:{service.MqttPort}"]);
        Assert.Contains($"; {await service.MetricAsync("hrvstream_results_total")} arrived in all, 0 missing", run.Succeeded().Output);
        Assert.Equal(40, await service.MetricAsync("hrvstream_streams{state=\"live\"}"));
    }

    [Theory]
    [InlineData("a:1,b:2", "a:1 b:2")]
    [InlineData("ws://a/mqtt?keys=x,y", "ws://a/mqtt?keys=x,y")]
    [InlineData("ws://a/x,y,wss://b/z,z", "ws://a/x,y wss://b/z,z")]
    [InlineData("ws://a:1,b:2", "ws://a:1 b:2")]
    public void A_list_of_brokers_is_not_split_within_a_url(string list, string expected) =>
        Assert.Equal(expected.Split(' '), Sending.BrokerFlags.Addresses(list));

    private static void AssertSameButForTheClock(string[] offline, string[] live)
    {
        Assert.Equal(offline.Length, live.Length);
        Assert.All(offline.Zip(live), pair => JsonAssert.Close(pair.First, pair.Second, 1e-6, "stream", "start", "end"));
        Assert.Single(offline.Zip(live, (first, second) => End(second) - End(first)).Distinct());
        Assert.True(End(live[^1]) <= DateTimeOffset.UtcNow);

        static DateTimeOffset End(string result) => JsonElement.Parse(result).GetProperty("end").GetDateTimeOffset();
    }
}
