using System.Reactive.Disposables;
using Microsoft.Extensions.Logging;

namespace HrvStream.Pipeline;

/// <summary>A subject that any thread may feed, and whose observers cannot harm one another by throwing.</summary>
internal sealed class Broadcast<T>(ILogger logger) : IObservable<T>
{
    private readonly Lock _gate = new();
    private readonly Lock _delivery = new();
    private Subscription[] _subscriptions = [];
    private bool _completed;

    public IDisposable Subscribe(IObserver<T> observer)
    {
        var subscription = new Subscription(observer);
        lock (_gate)
        {
            if (!_completed)
            {
                _subscriptions = [.. _subscriptions, subscription];
                return Disposable.Create(() => Remove(subscription));
            }
        }

        observer.OnCompleted();
        return Disposable.Empty;
    }

    public void Publish(T value) => Deliver(value, static (observer, item) => observer.OnNext(item));

    public void Complete()
    {
        lock (_gate)
        {
            _completed = true;
        }

        Deliver(0, static (observer, _) => observer.OnCompleted());
        _subscriptions = [];
    }

    private void Deliver<TItem>(TItem item, Action<IObserver<T>, TItem> call)
    {
        lock (_delivery)
        {
            foreach (var subscription in Volatile.Read(ref _subscriptions))
            {
                try
                {
                    call(subscription.Observer, item);
                }
                catch (Exception error)
                {
                    Remove(subscription);
                    logger.ObserverFailed(error, typeof(T).Name);
                }
            }
        }
    }

    private void Remove(Subscription subscription)
    {
        lock (_gate)
        {
            _subscriptions = Array.FindAll(_subscriptions, other => other != subscription);
        }
    }

    private sealed class Subscription(IObserver<T> observer)
    {
        public IObserver<T> Observer => observer;
    }
}
