using HrvStream.Preprocess;
using HrvStream.Service.Messaging;
using HrvStream.Service.Publishing;

namespace HrvStream.Mqtt.External;

/// <summary>Chooses the lane of each message. For one thread only.</summary>
/// <remarks>
/// A busy broker reads one packet from each connection in turn.
/// <list type="bullet">
/// <item>Fresh results are spread over all lanes, or they would queue behind thousands of devices.</item>
/// <item>All else takes the first. A backlog on four lanes would come in four times as fast as the broker reads a subscriber's acknowledgements,
/// until it takes that subscriber to be behind, and drops its messages.</item>
/// <item>A stream changes lanes only when all its messages are settled, which keeps their order.</item>
/// </list>
/// </remarks>
internal sealed class LaneChoice(PublishWindow[] lanes, Topics topics, TimeProvider clock)
{
    // Streams are tracked in groups, so that there is nothing to forget when one goes.
    private const int Groups = 4096;

    // A live result is up to half a minute old, as the cleaner and the spline look ahead.
    private static readonly TimeSpan FreshFor = TimeSpan.FromMinutes(2);

    private readonly (PublishWindow? Lane, long Number)[] _latest = new (PublishWindow?, long)[Groups];

    /// <summary>Returns what to wait for before the next message.</summary>
    public Task Publish(Outgoing message)
    {
        topics.TrySplit(message.Topic, out var stream, out _);
        var group = (uint)string.GetHashCode(stream) % Groups;
        var (lane, number) = _latest[group];
        if (lane is null || lane.Settled >= number)
        {
            lane = IsFreshResult(message) ? lanes[group % lanes.Length] : lanes[0];
        }

        var room = lane.Publish(message);
        _latest[group] = (lane, lane.Published);
        return room;
    }

    private bool IsFreshResult(Outgoing message) => message.Delivery?.End >= BeatTime.FromDate(clock.GetUtcNow() - FreshFor);
}
