using System.Collections.Concurrent;
using System.Diagnostics.Metrics;
using HrvStream.Host.Mqtt;
using HrvStream.Host.Publishing;
using HrvStream.Pipeline;

namespace HrvStream.Host.Hosting;

/// <summary>The service's instruments. Prometheus sees each under the meter's name, as in <c>hrvstream_beats_total</c>.</summary>
internal sealed class ServiceMetrics : IDisposable
{
    public const string MeterName = "hrvstream";

    private readonly Meter _meter = new(MeterName);
    private readonly ConcurrentDictionary<string, long> _refusals = new(new[] { ErrorCodes.BadPayload, ErrorCodes.Forbidden }.ToDictionary(reason => reason, _ => 0L));
    private readonly Histogram<double> _latency;
    private readonly TimeProvider _clock;
    private long _results;

    public ServiceMetrics(TimeProvider clock)
    {
        _clock = clock;
        _latency = _meter.CreateHistogram<double>("result_latency_seconds", description: "From the arrival of the message that completes a window to the publishing of its result");
        _meter.CreateObservableCounter("results_total", () => _results, description: "Results published");
        _meter.CreateObservableCounter("refusals_total", () => _refusals.Select(entry => Tagged(entry.Value, "reason", entry.Key)), description: "Refusals, by reason");
    }

    public static double[] LatencyBuckets { get; } = [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10];

    public void Refused(string reason) => _refusals.AddOrUpdate(reason, 1, (_, count) => count + 1);

    public void Published(HrvResult result)
    {
        _results++;
        if (result.Received != 0)
        {
            _latency.Record(_clock.GetElapsedTime(result.Received).TotalSeconds);
        }
    }

    public void Observe(StreamHub hub, Outbox outbox, IBrokerLink link, ServiceHealth health)
    {
        _meter.CreateObservableCounter("beats_total", () => hub.BeatsTaken, description: "Beats taken");
        _meter.CreateObservableCounter("repeats_total", () => hub.Repeats, description: "Messages dropped as repeats");
        _meter.CreateObservableCounter("pushbacks_total", () => hub.PushBacks, description: "Times that a sender was made to wait");
        _meter.CreateObservableGauge("streams", Streams, description: "Streams by state; idle ones have no windows in memory");
        _meter.CreateObservableGauge("queue_depth", Queues, description: "Items waiting, by queue");
        _meter.CreateObservableGauge("broker_connected", () => link.IsConnected ? 1 : 0, description: "1 while MQTT is up");
        _meter.CreateObservableGauge("broker_connections", () => link.Connections, description: "Open MQTT connections");
        _meter.CreateObservableGauge("store_writable", () => health.WriteProblem is null ? 1 : 0, description: "1 while the store takes beats");

        Measurement<long>[] Streams()
        {
            var (all, live, loaded) = (hub.Streams.Count(), hub.Streams.Count(stream => stream.State == StreamState.Live), hub.LoadedStreams);
            return [Tagged(live, "state", "live"), Tagged(Math.Max(0, loaded - live), "state", "stale"), Tagged(Math.Max(0, all - loaded), "state", "idle")];
        }

        Measurement<long>[] Queues() =>
        [
            Tagged(hub.IntakeQueueLength, "queue", "intake"),
            Tagged(hub.AnalysisQueueLength, "queue", "analysis"),
            Tagged(outbox.QueueLength, "queue", "publish"),
            Tagged(link.Backlog, "queue", "unacknowledged"),
        ];
    }

    public void Dispose() => _meter.Dispose();

    private static Measurement<long> Tagged(long value, string tag, string name) => new(value, new KeyValuePair<string, object?>(tag, name));
}
