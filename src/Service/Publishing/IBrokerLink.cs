using HrvStream.Pipeline;

namespace HrvStream.Service.Publishing;

/// <summary>The service's side of MQTT: the embedded broker, or the connections to an external one.</summary>
internal interface IBrokerLink
{
    /// <summary>The broker came back without its retained messages.</summary>
    event Action? RetainedLost;

    bool IsConnected { get; }

    int Connections { get; }

    /// <summary>How many published messages wait for an acknowledgement.</summary>
    int Backlog { get; }

    /// <summary>Gets ready to publish.</summary>
    Task StartAsync();

    /// <summary>Starts to let beats in.</summary>
    void TakeBeats();

    /// <summary>Publishes in order, from one thread, which it blocks while the broker is behind.</summary>
    /// <param name="message">The message.</param>
    /// <param name="result">What its payload tells of, if that is a result.</param>
    /// <param name="cancellationToken">Ends the wait.</param>
    void Publish(Outgoing message, HrvResult? result, CancellationToken cancellationToken);

    /// <summary>Drops what this node keeps of a stream that has gone to another. It is called in order with <see cref="Publish"/>.</summary>
    void Forget(string stream)
    {
    }

    /// <summary>Says that the service is offline, and delivers what it can until cancelled.</summary>
    Task StopAsync(CancellationToken cancellationToken);
}
