using HrvStream.Mqtt.Wire;
using HrvStream.Service.Publishing;
using MQTTnet.Packets;
using MQTTnet.Protocol;

namespace HrvStream.Mqtt.External;

/// <summary>Delivers messages at least once and in order, over one connection after another. No message can hold up the rest for good.</summary>
/// <remarks>
/// <code>
/// Publish ─→ unsent ─→ in flight ─→ done ─→ settled, in order
///              ↑───────────┘ a lost connection, or a passing failure
/// </code>
/// 1. Queue. A message is kept until it is settled.
/// 2. Screen. One that is over the broker's size limit, or on a barred topic, is done without being sent.
/// 3. Send, as many at once as the broker allows. A resend keeps its identifier, and has DUP set.
/// 4. Take the answer. After a passing failure, wait, and send the message again alone.
/// 5. After a lost connection, send again what was in flight. What was in flight twice goes alone, to find what the broker hangs up on.
/// 6. Give up on a message that keeps failing alone, but only right after a control: that shows the fault to be its own, and no outage.
/// 7. Settle what is done, in order. Only now does the caller note a delivery, so a crash before that sends it again.
/// </remarks>
/// <param name="rules">How hard to try.</param>
/// <param name="onSettled">Told of each message, in order, with the reason if it was not delivered. It must not wait.</param>
internal sealed class PublishWindow(DeliveryRules rules, Action<Outgoing, Refusal?> onSettled)
{
    // Leaves half of the identifiers free, so that one is soon found.
    private const int MostInFlight = short.MaxValue;

    // Once could be a broker that recovered at that moment.
    private const int SignsOfNoRetain = 2;

    private readonly Lock _gate = new();
    private readonly Queue<PendingMessage> _unsettled = new();
    private readonly Queue<PendingMessage> _unsent = new();
    private readonly Dictionary<ushort, PendingMessage> _inFlight = [];
    private readonly BarredTopics _barred = new();
    private BrokerConnection? _connection;
    private TaskCompletionSource? _progress;
    private Phase _phase;
    private TimeSpan _pause;
    private int _takenOnlyWithoutRetain;
    private long _sendings;
    private ushort _lastId;

    private enum Phase
    {
        Flowing,
        ControlInFlight,
        ControlPassed,
        AloneInFlight,
        Pausing,
    }

    public int Count => _unsettled.Count;

    /// <summary>How many messages it has been given.</summary>
    public long Published { get; private set; }

    /// <summary>How many messages have been settled.</summary>
    public long Settled { get; private set; }

    /// <summary>Told when the broker has shown that it hangs up on the retain flag, which is left out from then on.</summary>
    public Action? OnRetainDropped { get; init; }

    private bool HangsUpOnRetain => _takenOnlyWithoutRetain >= SignsOfNoRetain;

    /// <summary>Step 1. Returns what to wait for before the next message.</summary>
    public Task Publish(Outgoing message)
    {
        lock (_gate)
        {
            var pending = new PendingMessage(message);
            Published++;
            _unsettled.Enqueue(pending);
            _unsent.Enqueue(pending);
            Advance();
            return _unsettled.Count < rules.Capacity ? Task.CompletedTask : Progress();
        }
    }

    /// <summary>Numbers the oldest sending that awaits its answer, if there is one.</summary>
    public long? OldestUnanswered()
    {
        lock (_gate)
        {
            return _inFlight.Values.Min(pending => (long?)pending.Sending);
        }
    }

    public async Task DrainAsync(CancellationToken cancellationToken)
    {
        while (true)
        {
            Task progress;
            lock (_gate)
            {
                if (_unsettled.Count == 0)
                {
                    return;
                }

                progress = Progress();
            }

            await progress.WaitAsync(cancellationToken);
        }
    }

    /// <summary>Publishes over this connection until it fails, which it throws; or returns, if the broker hung up on a message that went alone.</summary>
    /// <param name="connection">The connection.</param>
    /// <param name="onMessage">Given the messages that come in.</param>
    /// <param name="script">Runs beside it, and must not end by itself.</param>
    /// <param name="cancellationToken">Ends it.</param>
    public async Task RunAsync(BrokerConnection connection, Action<MqttPublishPacket>? onMessage, Func<CancellationToken, Task>? script, CancellationToken cancellationToken)
    {
        try
        {
            Resume(connection);
            var running = script is null ? connection.RunAsync(Handle, cancellationToken) : connection.RunAsync(Handle, script, cancellationToken);
            await running;
        }
        catch (Exception error) when (ConnectionFault.Is(error))
        {
            var wasOnTrial = Detach(error, cancellationToken.IsCancellationRequested);
            if (!wasOnTrial)
            {
                throw;
            }
        }

        Task Handle(MqttPacket packet)
        {
            if (packet is MqttPublishPacket message)
            {
                onMessage?.Invoke(message);
            }
            else if (packet is MqttPubAckPacket answer)
            {
                var pause = TakeAnswer(answer.PacketIdentifier, (int)answer.ReasonCode, answer.ReasonString);
                if (pause > TimeSpan.Zero)
                {
                    return PauseAsync(connection, pause, cancellationToken);
                }
            }

            return Task.CompletedTask;
        }
    }

    private Task Progress()
    {
        _progress ??= new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        return _progress.Task;
    }

    private async Task PauseAsync(BrokerConnection connection, TimeSpan pause, CancellationToken cancellationToken)
    {
        await Task.Delay(pause, cancellationToken);
        lock (_gate)
        {
            if (_connection == connection)
            {
                Resume(connection);
            }
        }
    }

    /// <summary>Starts again from the oldest message that is not done. Nothing is in flight.</summary>
    private void Resume(BrokerConnection connection)
    {
        lock (_gate)
        {
            _connection = connection;
            _phase = Phase.Flowing;
            _unsent.Clear();
            var topicsToResend = new HashSet<string>();
            foreach (var pending in _unsettled)
            {
                // A message that overtook an older one on its topic is sent again after it, or the broker would retain the older.
                if (pending.Refusal is null && topicsToResend.Contains(pending.Message.Topic))
                {
                    pending.IsDone = false;
                }

                if (!pending.IsDone)
                {
                    topicsToResend.Add(pending.Message.Topic);
                    _unsent.Enqueue(pending);
                }
            }

            Advance();
        }
    }

    private void Advance()
    {
        while (_connection is { } connection && _unsent.TryPeek(out var next))
        {
            var obstacle = Screen(next, connection);
            if (obstacle is not null)
            {
                next.Refusal = obstacle;
                next.IsDone = true;
            }
            else if (!TrySend(next, connection))
            {
                break;
            }

            _unsent.Dequeue();
        }

        Settle();
    }

    /// <summary>Step 2.</summary>
    private Refusal? Screen(PendingMessage pending, BrokerConnection connection)
    {
        var limitBytes = connection.Limits.PacketBytes;
        return pending.PacketBytes > limitBytes
            ? new Refusal(RefusalKind.Rejected, $"The broker takes no packet over {limitBytes} bytes.")
            : _barred.Find(pending);
    }

    /// <summary>Step 3. False if the message has to wait.</summary>
    private bool TrySend(PendingMessage pending, BrokerConnection connection)
    {
        var room = pending.GoesAlone ? 1 : Math.Min(connection.Limits.InFlight, MostInFlight);
        if (_phase is not (Phase.Flowing or Phase.ControlPassed) || _inFlight.Count >= room)
        {
            return false;
        }

        if (pending.NeedsControl(rules.Patience) && _phase != Phase.ControlPassed)
        {
            SendControl(connection);
            return false;
        }

        _phase = pending.GoesAlone ? Phase.AloneInFlight : Phase.Flowing;
        Transmit(pending, connection);
        return true;
    }

    private void SendControl(BrokerConnection connection)
    {
        _phase = Phase.ControlInFlight;
        if (rules.Control is { } control)
        {
            Transmit(new PendingMessage(control()), connection);
            return;
        }

        connection.Ping(() =>
        {
            lock (_gate)
            {
                _phase = Phase.ControlPassed;
                Advance();
            }
        });
    }

    private void Transmit(PendingMessage pending, BrokerConnection connection)
    {
        var isResend = pending.PacketId != 0;
        while (pending.PacketId == 0 || _inFlight.ContainsKey(pending.PacketId))
        {
            _lastId = (ushort)((_lastId % (BrokerConnection.RequestId - 1)) + 1);
            pending.PacketId = _lastId;
        }

        _sendings++;
        pending.Sending = _sendings;
        _inFlight.Add(pending.PacketId, pending);
        var mayRetain = !connection.Lacks.HasFlag(Features.Retain) && !HangsUpOnRetain && !pending.GoesWithoutRetain;
        var packet = new MqttPublishPacket
        {
            Topic = pending.Message.Topic,
            PayloadSegment = pending.Message.Payload,
            Retain = pending.Message.Retain && mayRetain,
        };
        if (connection.Lacks.HasFlag(Features.Qos1))
        {
            TransmitAtQos0(packet, pending.PacketId, connection);
            return;
        }

        packet.QualityOfServiceLevel = MqttQualityOfServiceLevel.AtLeastOnce;
        packet.PacketIdentifier = pending.PacketId;
        packet.Dup = isResend;
        connection.Post(packet);
    }

    // The answer to a ping stands in for the PUBACK.
    private void TransmitAtQos0(MqttPublishPacket packet, ushort packetId, BrokerConnection connection)
    {
        connection.Post(packet);
        connection.Ping(() => TakeAnswer(packetId, code: 0, explanation: null));
    }

    /// <summary>Step 4. Gives the time to wait before resuming, or zero.</summary>
    private TimeSpan TakeAnswer(ushort packetId, int code, string? explanation)
    {
        lock (_gate)
        {
            if (!_inFlight.Remove(packetId, out var pending))
            {
                return TimeSpan.Zero;
            }

            pending.PacketId = 0;
            if (code < Reasons.FirstFailure)
            {
                NoteTaken(pending);
            }
            else
            {
                NoteFailure(pending, code, explanation);
            }

            if (_phase == Phase.ControlInFlight)
            {
                _phase = Phase.ControlPassed;
            }
            else if (_phase == Phase.AloneInFlight)
            {
                _phase = Phase.Flowing;
            }

            Advance();
            return _phase == Phase.Pausing && _inFlight.Count == 0 ? _pause : TimeSpan.Zero;
        }
    }

    private void NoteTaken(PendingMessage pending)
    {
        pending.IsDone = true;
        if (!pending.Message.Retain || HangsUpOnRetain)
        {
            return;
        }

        _takenOnlyWithoutRetain = pending.GoesWithoutRetain ? _takenOnlyWithoutRetain + 1 : 0;
        if (HangsUpOnRetain)
        {
            OnRetainDropped?.Invoke();
        }
    }

    private void NoteFailure(PendingMessage pending, int code, string? explanation)
    {
        var words = Reasons.InWords(code, explanation);
        if (!rules.MayPass(code))
        {
            var kind = code == Reasons.NotAuthorized ? RefusalKind.Denied : RefusalKind.Rejected;
            pending.Refusal = new Refusal(kind, $"The broker refused it: {words}", Reasons.Printable(explanation));
            pending.IsDone = true;
        }
        else if (pending.HasWaited(rules.Patience))
        {
            GiveUp(pending, $"The broker keeps refusing it: {words}");
        }
        else
        {
            _pause = pending.NextPause();
            _phase = Phase.Pausing;
        }
    }

    /// <summary>Step 5. True if the connection ended on a message that went alone.</summary>
    private bool Detach(Exception error, bool isStopping)
    {
        lock (_gate)
        {
            var isBlameless = isStopping || _phase == Phase.ControlInFlight || (error is BrokerException { Code: { } code } && Reasons.IsPassing(code));
            var wasOnTrial = !isBlameless && _phase == Phase.AloneInFlight;
            if (!isBlameless)
            {
                foreach (var pending in _inFlight.Values)
                {
                    pending.NoteLoss();
                    if (pending.IsHopeless)
                    {
                        GiveUp(pending, $"The broker hangs up on it, as for a topic or a size that it does not take. {Reconnection.Describe(error)}");
                    }
                }
            }

            _connection = null;
            _inFlight.Clear();
            Settle();
            return wasOnTrial;
        }
    }

    /// <summary>Step 6.</summary>
    private void GiveUp(PendingMessage pending, string reason)
    {
        pending.Refusal = new Refusal(RefusalKind.GivenUp, reason);
        pending.IsDone = true;
        _barred.Add(pending, pending.Refusal);
    }

    /// <summary>Step 7.</summary>
    private void Settle()
    {
        while (_unsettled.TryPeek(out var oldest) && oldest.IsDone)
        {
            _unsettled.Dequeue();
            Settled++;
            onSettled(oldest.Message, oldest.Refusal);
        }

        if (_unsettled.Count <= rules.Capacity / 2)
        {
            _progress?.SetResult();
            _progress = null;
        }
    }
}
