namespace HrvStream.Service.Streams;

/// <summary>Brings this process its streams when it starts, and parts with them when it stops. The methods are called in this order.</summary>
internal interface IStreamKeeper
{
    /// <summary>Where the beats are kept, for the log.</summary>
    string Place { get; }

    /// <summary>Returns when the store and the other nodes, if any, can be reached.</summary>
    Task JoinAsync(CancellationToken cancellationToken);

    /// <summary>Has undelivered notices published, starts to bring the streams back, and returns when beats can be taken.</summary>
    Task OpenAsync(CancellationToken cancellationToken);

    /// <summary>Ends when all the streams have their windows, and gives their number.</summary>
    Task<int> RestoredAsync();

    /// <summary>Lets old streams expire, until cancelled.</summary>
    Task RunAsync(CancellationToken cancellationToken);

    /// <summary>Leaves the streams to other nodes, if there are any. From now on a commit that fails is given up, so that it cannot keep the service from stopping.</summary>
    Task HandOverAsync();

    /// <summary>Call once the hub and the broker have stopped.</summary>
    Task CloseAsync(bool hasFailed);
}
