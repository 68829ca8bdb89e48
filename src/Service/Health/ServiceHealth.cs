namespace HrvStream.Service.Health;

/// <summary>What stands in the way of taking beats.</summary>
internal sealed class ServiceHealth(ILogger<ServiceHealth> logger)
{
    private readonly TaskCompletionSource _breakdown = new(TaskCreationOptions.RunContinuationsAsynchronously);

    /// <summary>Fails when a loop given to <see cref="Watch"/> does, which stops the service.</summary>
    public Task Breakdown => _breakdown.Task;

    /// <summary>Done when beats can be taken.</summary>
    public TaskCompletionSource Opened { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

    /// <summary>Done when the stored streams have their windows back, which may be later.</summary>
    public TaskCompletionSource Restored { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public bool IsStopping { get; set; }

    /// <summary>Why the store cannot take beats, while it cannot.</summary>
    public string? WriteProblem
    {
        get;
        set
        {
            if (value is not null && value != field)
            {
                logger.StoreFailing(value);
            }
            else if (value is null && field is not null)
            {
                logger.StoreRecovered();
            }

            field = value;
        }
    }

    /// <summary>Keeps a loop that the service cannot do without from dying unseen.</summary>
    public void Watch(Task loop) => loop.ContinueWith(
        failed => _breakdown.TrySetException(failed.Exception!.InnerExceptions),
        CancellationToken.None,
        TaskContinuationOptions.OnlyOnFaulted,
        TaskScheduler.Default);

    /// <summary>Why the service is not ready, or null if it is.</summary>
    public string? Obstacle(bool brokerConnected) =>
        IsStopping ? "The service is stopping."
        : WriteProblem ?? (!Opened.Task.IsCompleted ? "The stored streams are being restored." : !brokerConnected ? "The broker is not connected." : null);
}
