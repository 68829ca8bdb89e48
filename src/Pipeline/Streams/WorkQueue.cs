namespace HrvStream.Pipeline;

/// <summary>
/// Hands work from many producers to one thread, in batches. An item is always taken, and a producer that
/// overfilled the queue then waits; so order is kept, and the queue holds its capacity plus one addition a producer.
/// </summary>
internal sealed class WorkQueue<T>(long capacity)
{
    private readonly object _gate = new();
    private List<T> _items = [];
    private TaskCompletionSource? _room;
    private long _weight;
    private int _taken;
    private bool _closed;
    private bool _isWoken;

    /// <summary>How many items are queued, or in the batch that the thread is working on.</summary>
    public int Count => _items.Count + _taken;

    /// <summary>How often a producer was told to wait.</summary>
    public long Overfills { get; private set; }

    /// <summary>Adds an item, and returns what to wait for before adding another.</summary>
    /// <exception cref="ObjectDisposedException">The queue is closed.</exception>
    public Task Add(T item, int weight = 1) => AddAll(new ReadOnlySpan<T>(in item), weight);

    /// <summary>The same for several items, which wake the thread only once. The weight is that of them all.</summary>
    public Task AddAll(ReadOnlySpan<T> items, long weight)
    {
        lock (_gate)
        {
            ObjectDisposedException.ThrowIf(_closed, this);
            if (_items.Count == 0)
            {
                Monitor.Pulse(_gate);
            }

            foreach (var item in items)
            {
                _items.Add(item);
            }

            _weight += weight;
            if (_weight <= capacity)
            {
                return Task.CompletedTask;
            }

            Overfills++;
            return (_room ??= new(TaskCreationOptions.RunContinuationsAsynchronously)).Task;
        }
    }

    /// <summary>Adds an item as soon as the queue is within its capacity, for a producer that does not wait between items.</summary>
    public async Task AddWhenRoomAsync(T item, int weight, CancellationToken cancellationToken)
    {
        while (true)
        {
            Task room;
            lock (_gate)
            {
                if (_closed || _room is null)
                {
                    _ = Add(item, weight);
                    return;
                }

                room = _room.Task;
            }

            await room.WaitAsync(cancellationToken).ConfigureAwait(false);
        }
    }

    /// <summary>Waits for work, and swaps <paramref name="batch"/> for all that is queued. False once closed and empty.</summary>
    public bool Take(ref List<T> batch)
    {
        batch.Clear();
        lock (_gate)
        {
            _taken = 0;
            if (_items.Count == 0 && !_closed && !_isWoken)
            {
                Monitor.Wait(_gate);
            }

            _isWoken = false;
            var spare = batch;
            batch = _items;
            _items = spare;
            _weight = 0;
            _taken = batch.Count;
            _room?.SetResult();
            _room = null;
            return batch.Count > 0 || !_closed;
        }
    }

    /// <summary>Has the present or next <see cref="Take"/> return, even with nothing.</summary>
    public void Wake()
    {
        lock (_gate)
        {
            _isWoken = true;
            Monitor.Pulse(_gate);
        }
    }

    public void Close()
    {
        lock (_gate)
        {
            _closed = true;
            _room?.SetResult();
            _room = null;
            Monitor.Pulse(_gate);
        }
    }
}
