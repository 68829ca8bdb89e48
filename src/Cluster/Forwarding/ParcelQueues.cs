using HrvStream.Storage.Partitions;

namespace HrvStream.Cluster.Forwarding;

/// <summary>The parcels that have no answer yet, in a queue for each partition, and the receipts that wait their turn. Any thread may call it.</summary>
internal sealed class ParcelQueues
{
    // In the units of Submission.Weight. It holds what 2,000 devices send while a dead node's partitions move.
    private const int Capacity = 200_000;
    private const int MostPerPartitionAndCall = 20_000;

    private readonly Lock _gate = new();
    private readonly Lock _settling = new();
    private readonly List<Parcel>[] _waiting = [.. Enumerable.Range(0, Partition.Count).Select(_ => new List<Parcel>())];
    private readonly bool[] _isBusy = new bool[Partition.Count];
    private readonly Queue<Parcel> _inTurn = [];
    private readonly TaskCompletionSource _emptied = NewSignal();
    private TaskCompletionSource _wake = NewSignal();
    private TaskCompletionSource? _room;
    private long _lastNumber;
    private long _weight;
    private bool _isClosed;

    /// <summary>How many parcels wait for an answer, or for their turn to give it.</summary>
    public int Count { get; private set; }

    /// <summary>Ends when there is room for more.</summary>
    public Task Room => _room?.Task ?? Task.CompletedTask;

    /// <summary>Ends when there may be something to <see cref="Take"/> or to settle.</summary>
    public Task Wake => _wake.Task;

    /// <summary>Adds a parcel, and returns what to wait for before adding another.</summary>
    /// <param name="parcel">With a reply already, it is not sent.</param>
    /// <exception cref="ObjectDisposedException">The node is stopping.</exception>
    public Task Add(Parcel parcel)
    {
        lock (_gate)
        {
            ObjectDisposedException.ThrowIf(_isClosed, this);
            _lastNumber++;
            parcel.Number = _lastNumber;
            if (!parcel.IsAnswered)
            {
                _waiting[Partition.Of(parcel.Submission.Stream)].Add(parcel);
            }

            if (parcel.KeepsTurn)
            {
                _inTurn.Enqueue(parcel);
            }

            Count++;
            _weight += parcel.Submission.Weight;
            _room ??= _weight > Capacity ? NewSignal() : null;
            _wake.TrySetResult();
            return Room;
        }
    }

    /// <summary>The first parcels of each partition that has none under way. Each of these partitions is busy until it is given back.</summary>
    public List<(int Partition, List<Parcel> Parcels)> Take()
    {
        lock (_gate)
        {
            _wake = NewSignal();
            List<(int, List<Parcel>)> taken = [];
            for (var partition = 0; partition < Partition.Count; partition++)
            {
                if (!_isBusy[partition] && _waiting[partition].Count > 0)
                {
                    _isBusy[partition] = true;
                    taken.Add((partition, TakeFirst(_waiting[partition])));
                }
            }

            return taken;
        }
    }

    /// <summary>Frees partitions. Their parcels that still have no reply go back to the front, and the others are settled.</summary>
    public void GiveBack(IEnumerable<(int Partition, List<Parcel> Parcels)> taken)
    {
        List<Parcel> answered = [];
        lock (_gate)
        {
            foreach (var (partition, parcels) in taken)
            {
                answered.AddRange(parcels.Where(parcel => parcel is { IsAnswered: true, KeepsTurn: false }));
                _waiting[partition].InsertRange(0, parcels.Where(parcel => !parcel.IsAnswered));
                _isBusy[partition] = false;
                if (_waiting[partition].Count > 0)
                {
                    _wake.TrySetResult();
                }
            }
        }

        Settle(answered);
        SettleInTurn();
    }

    public void SettleInTurn()
    {
        lock (_settling)
        {
            List<Parcel> due = [];
            lock (_gate)
            {
                while (_inTurn.TryPeek(out var first) && first.IsAnswered)
                {
                    due.Add(_inTurn.Dequeue());
                }
            }

            Settle(due);
        }
    }

    /// <summary>Takes no more, and ends when all are settled.</summary>
    public Task CloseAsync()
    {
        lock (_gate)
        {
            _isClosed = true;
            return Count == 0 ? Task.CompletedTask : _emptied.Task;
        }
    }

    private static TaskCompletionSource NewSignal() => new(TaskCreationOptions.RunContinuationsAsynchronously);

    private static List<Parcel> TakeFirst(List<Parcel> waiting)
    {
        var count = 0;
        for (var weight = 0; count < waiting.Count && weight < MostPerPartitionAndCall; count++)
        {
            weight += waiting[count].Submission.Weight;
        }

        var first = waiting.GetRange(0, count);
        waiting.RemoveRange(0, count);
        return first;
    }

    private void Settle(List<Parcel> parcels)
    {
        parcels.ForEach(parcel => parcel.Settle());
        lock (_gate)
        {
            Count -= parcels.Count;
            _weight -= parcels.Sum(parcel => parcel.Submission.Weight);
            if (_weight <= Capacity)
            {
                _room?.SetResult();
                _room = null;
            }

            if (_isClosed && Count == 0)
            {
                _emptied.TrySetResult();
            }
        }
    }
}
