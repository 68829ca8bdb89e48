using System.Buffers;
using System.Text.Json;
using HrvStream.Pipeline;
using HrvStream.Preprocess;
using HrvStream.Service.Health;
using HrvStream.Service.Messaging;
using HrvStream.Service.Streams;

namespace HrvStream.Service.Publishing;

/// <summary>Publishes what the hub observes, in order, from one thread. When the broker is behind, it holds the analysis back rather than drop a result.</summary>
internal sealed class Outbox : IDisposable
{
    private const int Capacity = 25_000;
    private const int LargeBatch = 500;
    private const int StreamsPerPauseMs = 4000;
    private const int LongestPauseMs = 5;
    private static readonly object RetainAgain = new();

    private readonly WorkQueue<object> _queue = new(Capacity);
    private readonly ArrayBufferWriter<byte> _buffer = new(4096);
    private readonly CancellationTokenSource _abandoned = new();
    private readonly Utf8JsonWriter _json;
    private readonly IStreamDirectory _streams;
    private readonly IWindowNames _windows;
    private readonly IBrokerLink _link;
    private readonly Topics _topics;
    private readonly ISimulatedStreams _demo;
    private readonly ServiceMetrics _metrics;
    private readonly string _lastWindow;

    public Outbox(
        StreamHub hub, IStreamDirectory streams, IWindowNames windows, IBrokerLink link, IDeliveryRecord record, Topics topics, ISimulatedStreams demo,
        ServiceMetrics metrics, TimeProvider clock)
    {
        _streams = streams;
        _windows = windows;
        _link = link;
        _topics = topics;
        _demo = demo;
        _metrics = metrics;
        _lastWindow = hub.Plan.Names[^1];
        _json = new Utf8JsonWriter(_buffer, new() { SkipValidation = true, Encoder = ResultPayload.Encoder });
        var limiter = new ErrorLimiter(clock);
        hub.Results.Subscribe(Add);
        hub.Statuses.Subscribe(Add);
        hub.Revisions.Subscribe(Add);
        hub.Departures.Subscribe(stream => Add(new Departure(stream)));
        hub.Alerts.Subscribe(alert =>
        {
            record.Keep(alert);
            Add(alert);
        });
        hub.Errors.Subscribe(error =>
        {
            metrics.Count(error);
            if (_queue.Count < Capacity && limiter.Allow(error.Stream))
            {
                _ = _queue.Add(error);
            }
        });
        link.RetainedLost += () => _queue.Add(RetainAgain);
        Completion = Task.Factory.StartNew(Run, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
    }

    public Task Completion { get; }

    public int QueueLength => _queue.Count;

    /// <summary>Publishes the alerts and deletions that the last run, or their streams' last node, did not deliver.</summary>
    public void Resume(IEnumerable<Delivery> notices)
    {
        foreach (var notice in notices)
        {
            _ = _queue.Add(notice.Alert ?? (object)new StreamStatus(notice.Stream, StreamState.Removed, default));
        }
    }

    /// <summary>Ends when the broker has been handed all that is queued now.</summary>
    public Task FlushAsync()
    {
        var reached = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        _ = _queue.Add(reached);
        return reached.Task;
    }

    /// <summary>Stops waiting for the broker. What is left stays unrecorded, and is published after the next start.</summary>
    public void Abandon() => _abandoned.Cancel();

    /// <summary>Publishes what is queued, and ends.</summary>
    public Task CloseAsync()
    {
        _queue.Close();
        return Completion;
    }

    public void Dispose()
    {
        _queue.Close();
        _json.Dispose();
        _abandoned.Dispose();
    }

    // A bad id came from a topic or a URL, and goes back into a topic only if it is one harmless level.
    private static bool FitsInTopic(string stream) => stream.Length is > 0 and <= 256 && !stream.Any(c => c is '/' or '+' or '#' or > '\uFDCF' || char.IsControl(c) || char.IsSurrogate(c));

    private void Add(object item)
    {
        if (_queue.Add(item) is { IsCompleted: false } room)
        {
            Task.WaitAny(room, Completion);
        }
    }

    private void Run()
    {
        List<object> batch = [];
        while (_queue.Take(ref batch))
        {
            try
            {
                foreach (var item in batch)
                {
                    _abandoned.Token.ThrowIfCancellationRequested();
                    Publish(item);
                }
            }
            catch (OperationCanceledException)
            {
                // The queue is still emptied, so that the hub can stop.
            }

            LetResultsGather(batch.Count);
        }
    }

    // With thousands of streams, waking this thread, a writer and a subscriber for each result would cost more than its analysis.
    private void LetResultsGather(int lastBatch)
    {
        var pauseMs = Math.Min(_streams.LoadedStreams / StreamsPerPauseMs, LongestPauseMs);
        if (pauseMs > 0 && lastBatch < LargeBatch)
        {
            Thread.Sleep(pauseMs);
        }
    }

    private void Publish(object item)
    {
        switch (item)
        {
            case HrvResult result:
                Publish(result, new Delivery(result.Stream, BeatTime.FromDate(result.End)) { IsLastWindow = result.Window == _lastWindow, IsAtMark = result.IsAtMark });
                _metrics.Published(result);
                break;
            case StreamStatus { State: StreamState.Removed } removed:
                foreach (var window in _windows.All)
                {
                    Send(_topics.Result(removed.Stream, window), retain: true);
                }

                Send(_topics.Status(removed.Stream), retain: true, new Delivery(removed.Stream));
                break;
            case StreamStatus status:
                EventJson.Write(_json, status, _demo.IsSimulated(status.Stream));
                Send(_topics.Status(status.Stream), retain: true);
                break;
            case HrvAlert alert:
                EventJson.Write(_json, alert);
                Send(_topics.Alert(alert.Stream), retain: false, new Delivery(alert.Stream, Alert: alert));
                break;
            case HrvRevision revision:
                EventJson.Write(_json, revision);
                Send(_topics.Revised(revision.Stream), retain: false, new Delivery(revision.Stream) { Revision = revision });
                break;
            case StreamError error:
                EventJson.Write(_json, error);
                Send(FitsInTopic(error.Stream) ? _topics.Error(error.Stream) : _topics.GeneralError, retain: false);
                break;
            case Departure departure:
                _link.Forget(departure.Stream);
                break;
            case TaskCompletionSource reached:
                reached.SetResult();
                break;
            default:
                foreach (var summary in _streams.Streams.Select(stream => stream.Summarize()).OfType<StreamSummary>())
                {
                    Publish(summary.Status);
                    summary.Latest.OfType<HrvResult>().ToList().ForEach(result => Publish(result, null));
                }

                break;
        }
    }

    private void Publish(HrvResult result, Delivery? delivery)
    {
        var topic = _topics.Result(result.Stream, result.Window);
        _link.Publish(new(topic, ResultPayload.Of(result), Retain: true, delivery), result, _abandoned.Token);
    }

    private void Send(string topic, bool retain, Delivery? delivery = null)
    {
        _json.Flush();
        var payload = _buffer.WrittenSpan.ToArray();
        _json.Reset();
        _buffer.ResetWrittenCount();
        _link.Publish(new(topic, payload, retain, delivery), result: null, _abandoned.Token);
    }

    private sealed record Departure(string Stream);
}
