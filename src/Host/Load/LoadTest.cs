using System.Buffers;
using System.Diagnostics;
using System.Security.Cryptography;
using System.Text.Json;
using HrvStream.Host.Sending;
using HrvStream.Host.Terminal;
using HrvStream.Mqtt.External;
using HrvStream.Mqtt.Wire;
using HrvStream.Pipeline;
using HrvStream.Preprocess;
using HrvStream.Service.Errors;
using HrvStream.Service.Messaging;
using MQTTnet.Packets;

namespace HrvStream.Host.Load;

/// <summary>Feeds a service many streams at QoS 1 while one subscriber takes every result. The feeding connections take turns among the brokers, which are nodes of one cluster.</summary>
internal sealed class LoadTest(BrokerAddress[] brokers, LoadPlan plan) : IDisposable
{
    // History is sent no faster than its results come back, and in steps, so that it overfills no broker's queue.
    private const int HistoryBacklog = 5000;
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(30);

    // Sending again would hide a refusal in the latencies. The test holds messages back by itself.
    private static readonly DeliveryRules OneTry = new(Capacity: int.MaxValue, MayPass: _ => false, Patience);

    private readonly Topics _topics = brokers[0].Topics;
    private readonly string _name = $"load-{RandomNumberGenerator.GetHexString(4, lowercase: true)}-";
    private readonly MonitorPlan _windows = new(new HrvOptions());
    private readonly List<BrokerConnection> _connections = [];
    private readonly CancellationTokenSource _over = new();
    private LoadStream[] _streams = [];
    private PublishWindow[] _publishers = [];
    private string? _fault;

    public LoadTally Tally { get; } = new();

    /// <summary>How many of the messages sent belong to the measured part.</summary>
    public long LiveMessages { get; private set; }

    // Five minutes of ECG would not fit in a packet.
    private long HistoryStep => (plan.SendsEcg ? 1 : 5) * TimeSpan.TicksPerMinute;

    public async Task RunAsync(CancellationToken cancellationToken)
    {
        using var registration = cancellationToken.Register(_over.Cancel);

        // Signal time starts far enough back never to pass the clock.
        var live = BeatTime.FromDate(DateTimeOffset.UtcNow - (plan.Duration * Math.Max(0, plan.Speed - 1)));
        var patients = new LoadPatients(_topics, plan.SendsEcg);
        _streams = [.. Enumerable.Range(0, plan.Streams).Select(i => new LoadStream(patients.SensorOf(i, _name + i, live - plan.History.Ticks), _windows, Tally))];
        try
        {
            await ConnectAsync();
            await Task.Factory.StartNew(
                () =>
                {
                    SendHistory(live);
                    SendLive(live);
                    _ = Await(() => Tally.Outstanding == 0 && Tally.Acknowledged + Tally.Refused == Tally.Sent);
                },
                _over.Token,
                TaskCreationOptions.LongRunning,
                TaskScheduler.Default);
        }
        catch (OperationCanceledException) when (_fault is not null && !cancellationToken.IsCancellationRequested)
        {
            throw new FailureException($"The load test lost a connection to {string.Join<BrokerAddress>(" or ", brokers)}: {_fault}");
        }
    }

    public void Dispose()
    {
        _over.Cancel();
        _connections.ForEach(connection => connection.Dispose());
        _over.Dispose();
    }

    private async Task ConnectAsync()
    {
        var subscriber = await OpenAsync(brokers[0]);
        _ = WatchAsync(subscriber.RunAsync(packet => OnPacket(subscriber, packet), CancellationToken.None));
        var results = _topics.Result("+", "+");
        var answers = await subscriber.SubscribeAsync([results], _over.Token);
        if (answers is [var answer] && (int)answer >= Reasons.FirstFailure)
        {
            throw new FailureException($"The broker refused the subscription to {results}: {Reasons.InWords((int)answer)}");
        }

        using var progress = new ProgressLine("Connecting", plan.Connections);
        _publishers = new PublishWindow[plan.Connections];
        for (var i = 0; i < _publishers.Length; i++)
        {
            var connection = await OpenAsync(brokers[i % brokers.Length]);
            _publishers[i] = new PublishWindow(OneTry, (_, refusal) => Tally.Acknowledge(refusal?.Reason));
            _ = WatchAsync(_publishers[i].RunAsync(connection, onMessage: null, script: null, CancellationToken.None));
            progress.Report(i);
        }
    }

    private async Task<BrokerConnection> OpenAsync(BrokerAddress broker)
    {
        var connection = await SenderConnection.OpenAsync(broker, _over.Token);
        _connections.Add(connection);
        return connection;
    }

    private async Task WatchAsync(Task connection)
    {
        try
        {
            await connection;
        }
        catch (Exception error) when (ConnectionFault.Is(error))
        {
            if (!_over.IsCancellationRequested)
            {
                _fault = Reconnection.Describe(error);
                await _over.CancelAsync();
            }
        }
    }

    private Task OnPacket(BrokerConnection subscriber, MqttPacket packet)
    {
        if (packet is MqttPublishPacket result)
        {
            subscriber.Acknowledge(result);
            OnResult(result);
        }

        return Task.CompletedTask;
    }

    private void OnResult(MqttPublishPacket result)
    {
        _topics.TrySplit(result.Topic, out var stream, out var rest);
        if (!stream.StartsWith(_name) || !int.TryParse(stream[_name.Length..], out var number))
        {
            return;
        }

        var window = _windows.IndexOf(rest["result/".Length..].ToString());
        if (window >= 0 && End(result.Payload) is { } end)
        {
            _streams[number].OnResult(window, end);
        }
    }

    private static long? End(in ReadOnlySequence<byte> result)
    {
        var reader = new Utf8JsonReader(result);
        while (!result.IsEmpty && reader.Read())
        {
            if (reader.TokenType == JsonTokenType.PropertyName && reader.ValueTextEquals("end"u8) && reader.Read())
            {
                return BeatTime.FromDate(reader.GetDateTimeOffset());
            }
        }

        return null;
    }

    private void SendHistory(long end)
    {
        var steps = (plan.History.Ticks + HistoryStep - 1) / HistoryStep;
        using var progress = new ProgressLine("Filling the windows", steps * _streams.Length);
        for (long done = 0; done < steps * _streams.Length; done++)
        {
            Require(Await(() => Tally.Outstanding < HistoryBacklog));
            Send((int)(done % _streams.Length), end - ((steps - 1 - (done / _streams.Length)) * HistoryStep), sent: 0);
            progress.Report(done);
        }

        Require(Await(() => Tally.Outstanding == 0));

        void Require(bool answered)
        {
            if (!answered)
            {
                throw new FailureException(Tally.FirstRefusal is { } refusal
                    ? $"The load was refused: {refusal}"
                    : $"{Tally.Outstanding} results did not come. Either the broker dropped them, or no service with the default windows and cleaning runs on it.");
            }
        }
    }

    // The streams take turns, evenly over each second. Latency counts from when a message was due, so a late sender hides nothing.
    private void SendLive(long start)
    {
        var perSecond = _streams.Length * plan.Speed;
        var total = (long)(plan.Duration.TotalSeconds * perSecond);
        var started = Stopwatch.GetTimestamp();
        var sentBefore = Tally.Sent;
        var window = 16 + (2 * _streams.Length / _publishers.Length);
        using var progress = new ProgressLine("Measuring", total);
        for (long turn = 0; turn < total; turn++)
        {
            var due = started + (long)(turn / perSecond * Stopwatch.Frequency);
            while (Stopwatch.GetTimestamp() < due)
            {
                _over.Token.ThrowIfCancellationRequested();
                Thread.Sleep(5);
                progress.Report(turn);
            }

            var stream = (int)(turn % _streams.Length);
            if (_publishers[stream % _publishers.Length].Count >= window || Stopwatch.GetElapsedTime(due) > Patience)
            {
                Tally.HeldBack++;
                continue;
            }

            Send(stream, start + (long)((double)turn / _streams.Length * TimeSpan.TicksPerSecond), due);
        }

        LiveMessages = Tally.Sent - sentBefore;
    }

    private void Send(int stream, long time, long sent)
    {
        _over.Token.ThrowIfCancellationRequested();
        Tally.Sent++;
        _ = _publishers[stream % _publishers.Length].Publish(_streams[stream].Next(time, sent));
    }

    /// <summary>False if nothing has come back for a long while.</summary>
    private bool Await(Func<bool> condition)
    {
        var progress = -1L;
        var since = 0L;
        while (!condition())
        {
            _over.Token.ThrowIfCancellationRequested();
            if (progress != Tally.Arrived + Tally.Acknowledged)
            {
                progress = Tally.Arrived + Tally.Acknowledged;
                since = Stopwatch.GetTimestamp();
            }
            else if (Stopwatch.GetElapsedTime(since) > Patience)
            {
                return false;
            }

            Thread.Sleep(5);
        }

        return true;
    }
}
