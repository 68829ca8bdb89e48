using System.Collections.Concurrent;
using HrvStream.Ingest;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Time.Testing;
using static HrvStream.Pipeline.Tests.Feeds;

namespace HrvStream.Pipeline.Tests;

public sealed class HubTests : IDisposable
{
    private static readonly BeatMessage OneBeat = new(new[] { 800.0 });

    private readonly FakeTimeProvider _clock = new(DateTimeOffset.FromUnixTimeMilliseconds(SyntheticBeats.Origin).AddDays(1));
    private ServiceProvider _services;

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    public void Dispose() => _services?.Dispose();

    [Fact]
    public async Task Many_streams_at_once_each_give_what_they_would_alone()
    {
        var hub = Start();
        var results = Collect(_services.GetRequiredService<IObservable<HrvResult>>());
        await Parallel.ForAsync(0, 20, Token, async (seed, token) =>
        {
            foreach (var message in SyntheticBeats.Cut(SyntheticBeats.Intervals(600, seed), 30, seed))
            {
                Assert.Null(await hub.PushAsync($"s{seed}", Message(message), token));
            }
        });
        await _services.DisposeAsync();
        Assert.All(Enumerable.Range(0, 20), seed => Assert.Equal(
            Monitor(Beats(SyntheticBeats.Intervals(600, seed)), stream: $"s{seed}").Select(result => result.ToJson()),
            results.Where(result => result.Stream == $"s{seed}").Select(result => result.ToJson())));
    }

    [Fact]
    public async Task An_observer_that_throws_ends_no_other()
    {
        var hub = Start();
        var completed = false;
        hub.Results.Subscribe(_ => throw new InvalidOperationException());
        hub.Results.Subscribe(_ => { }, () => completed = true);
        var results = Collect(hub.Results);
        var intervals = SyntheticBeats.Intervals(600);
        await hub.PushAsync("s", Message((intervals, SyntheticBeats.Origin + (long)intervals.Sum())), Token);
        await hub.DisposeAsync();
        Assert.Equal(Monitor(Beats(intervals)).Count, results.Count);
        Assert.True(completed);
    }

    [Theory]
    [InlineData("a b", 800, ErrorCodes.BadStream)]
    [InlineData("s", 0, ErrorCodes.BadPayload)]
    [InlineData("s", -1, ErrorCodes.BadPayload)]
    [InlineData("s", double.NaN, ErrorCodes.BadPayload)]
    [InlineData("s", 1e300, ErrorCodes.BadPayload)]
    public async Task Bad_input_is_refused_and_reported(string stream, double interval, string code)
    {
        var hub = Start();
        var errors = Collect(hub.Errors);
        var refusal = await hub.PushAsync(stream, new(new[] { 800, interval }), Token);
        Assert.Equal(code, refusal.Code);
        Assert.Equal([refusal], errors);
        Assert.Equal(0, hub.BeatsTaken);
    }

    [Fact]
    public async Task A_stream_of_heart_rates_is_told_of_its_unit()
    {
        var hub = Start();
        var errors = Collect(hub.Errors);
        for (var i = 0; i < 60; i++)
        {
            await hub.PushAsync("s", new(new[] { 70.0 + (i % 5) }), Token);
        }

        Assert.Equal(ErrorCodes.WrongUnit, Assert.Single(errors).Code);
    }

    [Fact]
    public async Task A_silent_stream_goes_stale_raises_its_alert_and_makes_room()
    {
        var hub = Start(options =>
        {
            options.Streams.Max = 1;
            options.Alerts.Add(new() { Name = "silent", Streams = "a", Silence = TimeSpan.FromMinutes(2) });
        });
        var (statuses, alerts) = (Collect(hub.Statuses), Collect(hub.Alerts));
        await hub.PushAsync("a", OneBeat, Token);
        Assert.Equal(ErrorCodes.TooManyStreams, (await hub.PushAsync("b", OneBeat, Token)).Code);

        await AdvanceAsync(hub, TimeSpan.FromSeconds(31));
        Assert.Equal([StreamState.Live, StreamState.Stale], statuses.Select(status => status.State));
        Assert.Empty(alerts);
        await AdvanceAsync(hub, TimeSpan.FromSeconds(90));
        await hub.PushAsync("a", OneBeat, Token);
        await hub.DrainAsync();
        Assert.Equal([true, false], alerts.Select(alert => alert.Raised));

        await AdvanceAsync(hub, TimeSpan.FromHours(1));
        Assert.Equal(0, hub.LoadedStreams);
        Assert.Null(await hub.PushAsync("b", OneBeat, Token));
    }

    [Fact]
    public async Task A_stalled_observer_pushes_back_on_the_sender()
    {
        var hub = Start();
        using var release = new ManualResetEventSlim();
        hub.Results.Subscribe(_ => release.Wait(Token));
        var (message, sent) = (new BeatMessage(SyntheticBeats.Intervals(1000)), 0);
        while (hub.Submit("s", message, null, 0) is var room && await Task.WhenAny(room, Task.Delay(500, Token)) == room)
        {
            Assert.True(++sent < 1000);
        }

        Assert.True(hub.PushBacks > 0);
        release.Set();
        await hub.DrainAsync();
        Assert.Equal(1000 * (sent + 1), hub.BeatsTaken);
    }

    private static ConcurrentQueue<T> Collect<T>(IObservable<T> source)
    {
        var items = new ConcurrentQueue<T>();
        source.Subscribe(items.Enqueue);
        return items;
    }

    private StreamHub Start(Action<HrvOptions> configure = null)
    {
        _services = new ServiceCollection().AddSingleton<TimeProvider>(_clock).AddHrvStream(configure).BuildServiceProvider();
        return (StreamHub)_services.GetRequiredService<IHrvStreams>();
    }

    // Ticks that find one waiting are dropped, so the last one is given on its own.
    private async Task AdvanceAsync(StreamHub hub, TimeSpan time)
    {
        foreach (var step in new[] { time, TimeSpan.FromSeconds(1) })
        {
            _clock.Advance(step);
            await hub.DrainAsync();
        }
    }
}
