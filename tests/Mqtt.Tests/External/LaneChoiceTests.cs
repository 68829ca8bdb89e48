using System.Text;
using HrvStream.Mqtt.External;
using HrvStream.Preprocess;
using HrvStream.Service.Messaging;
using HrvStream.Service.Publishing;

namespace HrvStream.Mqtt.Tests.External;

public sealed class LaneChoiceTests
{
    private static readonly Topics Topics = new("hrv");
    private static readonly TimeSpan Fresh = TimeSpan.FromSeconds(25);
    private static readonly TimeSpan Old = TimeSpan.FromMinutes(10);

    private readonly PublishWindow[] _lanes = [.. Enumerable.Range(0, 4).Select(_ => new PublishWindow(new(int.MaxValue, _ => false, TimeSpan.Zero), (_, _) => { }))];
    private readonly LaneChoice _choice;

    public LaneChoiceTests() => _choice = new LaneChoice(_lanes, Topics, TimeProvider.System);

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    [Fact]
    public void Fresh_results_use_every_lane()
    {
        PublishForAll(Fresh);
        Assert.All(_lanes, lane => Assert.InRange(lane.Count, 40, 160));
    }

    [Fact]
    public void A_backlog_takes_one_lane_with_the_statuses_before_it_and_the_fresh_results_behind_it()
    {
        for (var stream = 0; stream < 400; stream++)
        {
            _ = _choice.Publish(new Outgoing(Topics.Status($"s{stream}"), [1]));
        }

        PublishForAll(Old);
        PublishForAll(Fresh);
        Assert.Equal([1200, 0, 0, 0], _lanes.Select(lane => lane.Count));
    }

    [Fact]
    public async Task A_stream_changes_lanes_only_once_its_messages_are_settled()
    {
        PublishForAll(Fresh);
        int[] spread = [.. _lanes.Select(lane => lane.Count)];
        PublishForAll(Old);
        Assert.Equal(spread.Select(count => 2 * count), _lanes.Select(lane => lane.Count));

        await DeliverAsync();
        PublishForAll(Old);
        Assert.Equal([400, 0, 0, 0], _lanes.Select(lane => lane.Count));

        await DeliverAsync();
        PublishForAll(Fresh);
        Assert.Equal(spread, _lanes.Select(lane => lane.Count));
    }

    private void PublishForAll(TimeSpan age)
    {
        var end = BeatTime.FromDate(DateTimeOffset.UtcNow - age);
        foreach (var stream in Enumerable.Range(0, 400).Select(number => $"s{number}"))
        {
            _ = _choice.Publish(new Outgoing(Topics.Result(stream, "5m"), Encoding.UTF8.GetBytes($"{end}"), Retain: true, new Delivery(stream, end)));
        }
    }

    private async Task DeliverAsync()
    {
        using var broker = new ScriptedBroker();
        foreach (var window in _lanes)
        {
            await broker.TakeAllAsync(window, Token);
        }
    }
}
