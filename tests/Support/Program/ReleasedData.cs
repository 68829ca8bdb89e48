using HrvStream.Pipeline;
using HrvStream.Preprocess;

namespace HrvStream.Tests;

/// <summary>
/// What all the fixtures of released stores and schemas hold: the stream "timed" with a raised alert, which the absent subscriber "keeper"
/// has yet to get, and the stream "numbered", whose messages have <c>seq</c>.
/// </summary>
internal static class ReleasedData
{
    /// <summary>The alert rule that they were written with, and limits under which nothing in them has expired.</summary>
    public static string[] Settings =>
        ["Storage:Retention=36500d", "Mqtt:SessionExpiry=36500d", "Alerts:0:Name=slow", "Alerts:0:Streams=timed", "Alerts:0:Field=meanHr", "Alerts:0:Below=100"];

    public static string SqliteStore(int format) => Path.Combine(TestData.RepositoryRoot, "tests/Storage.Tests/Fixtures", $"format-{format}.db");

    public static int Rr(int i) => 780 + (((7 * i * i) + (13 * i)) % 41);

    /// <summary>The beats of "timed", which has a gap of a minute halfway.</summary>
    public static Beat[] Timed()
    {
        var time = SyntheticBeats.Origin;
        return [.. Enumerable.Range(0, 6000).Select(i => new Beat((time += Rr(i) + (i == 3000 ? 60_000 : 0)) * TimeSpan.TicksPerMillisecond, Rr(i)))];
    }

    /// <summary>Asserts that a service on such data has the last result, gives "keeper" its alert once, and knows a message of "numbered" for a repeat.</summary>
    public static async Task AssertCarriesOnAsync(ServiceProcess service)
    {
        var results = new List<HrvResult>();
        new HrvMonitor("timed", new HrvOptions(), results.Add).Push(Timed());
        using var keeper = await TestClient.ConnectAsync(
            service.MqttPort, "hrv/timed/result/30m", options => options.WithClientId("keeper").WithCleanStart(false).WithSessionExpiryInterval(60));
        JsonAssert.Close(results[^1].ToJson(), (await keeper.WaitAsync("hrv/timed/result/30m")).Text, 1e-6);
        Assert.Equal("raised", (await keeper.WaitAsync("hrv/timed/alert")).Json.GetProperty("state").GetString());

        await keeper.PublishAsync("hrv/numbered/rr", $"{{\"rr\":[{Rr(4)}],\"seq\":4}}");
        Assert.Equal(1, await service.MetricAsync("hrvstream_repeats_total"));
        Assert.Single(keeper.On("hrv/timed/alert"));
    }
}
