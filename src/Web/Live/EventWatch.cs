using System.Text.Json;
using System.Threading.Channels;
using HrvStream.Pipeline;
using HrvStream.Service.Publishing;
using HrvStream.Service.Streams;
using HrvStream.Web.Http;

namespace HrvStream.Web.Live;

/// <summary>An event that is JSON already.</summary>
internal sealed record RenderedEvent(string Name, byte[] Json);

/// <summary>The events of this node's streams that wait for one client. If that falls too far behind the queue ends, so that it never misses events unawares.</summary>
internal sealed class EventWatch : IDisposable
{
    // All windows end on the same marks: this holds two such bursts of 10,000 streams.
    private const int QueueLength = 50_000;

    private readonly Channel<object> _queue = Channel.CreateBounded<object>(QueueLength);
    private readonly ISimulatedStreams _demo;
    private readonly IDisposable[] _subscriptions;

    /// <param name="hub">Its observers run on the analysis threads, so they only queue.</param>
    /// <param name="filter">The streams.</param>
    /// <param name="window">The window whose results are wanted, or empty for all.</param>
    /// <param name="demo">Tells simulated streams.</param>
    public EventWatch(IHrvStreams hub, StreamFilter filter, string window, ISimulatedStreams demo)
    {
        _demo = demo;
        _subscriptions =
        [
            hub.Results.Subscribe(result => AddIf((window.Length == 0 || window == result.Window) && filter.Matches(result.Stream), result)),
            hub.Statuses.Subscribe(status => AddIf(filter.Matches(status.Stream), status)),
            hub.Alerts.Subscribe(alert => AddIf(filter.Matches(alert.Stream), alert)),
            hub.Revisions.Subscribe(revision => AddIf(filter.Matches(revision.Stream), revision)),
        ];
    }

    public bool HasEnded => _queue.Reader.Completion.IsCompleted;

    public void Add(RenderedEvent item) => AddIf(true, item);

    /// <summary>Ends when there is an event to take, or with false when there will be no more.</summary>
    public Task<bool> WaitAsync(CancellationToken cancellationToken) => _queue.Reader.WaitToReadAsync(cancellationToken).AsTask();

    public List<RenderedEvent> Take(int most)
    {
        List<RenderedEvent> events = [];
        while (events.Count < most && _queue.Reader.TryRead(out var item))
        {
            events.Add(Render(item));
        }

        return events;
    }

    public void Dispose() => Array.ForEach(_subscriptions, subscription => subscription.Dispose());

    private static RenderedEvent Of(string name, Action<Utf8JsonWriter> write) => new(name, Responses.Render(write));

    private void AddIf(bool isWanted, object item)
    {
        if (isWanted && !_queue.Writer.TryWrite(item))
        {
            _queue.Writer.TryComplete();
        }
    }

    private RenderedEvent Render(object item) => item switch
    {
        HrvResult result => Of("result", writer => ResultJson.Write(writer, result)),
        StreamStatus status => Of("status", writer => EventJson.Write(writer, status, _demo.IsSimulated(status.Stream))),
        HrvRevision revision => Of("revised", writer => EventJson.Write(writer, revision)),
        HrvAlert alert => Of("alert", writer => EventJson.Write(writer, alert)),
        _ => (RenderedEvent)item,
    };
}
