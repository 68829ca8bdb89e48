using HrvStream.MfEngine;
using HrvStream.Preprocess;

namespace HrvStream.Pipeline;

/// <summary>
/// Turns one stream's beats into sliding results. It has no clock or thread of its own: the results are
/// a function of the beats and the options. Use it from one thread at a time.
/// </summary>
/// <remarks>Cleaning and the spline look ahead, so a window closes some beats after its end; docs/mqtt.md says how many.</remarks>
public sealed class HrvMonitor
{
    private readonly BeatCleaner _cleaner;
    private Resampler _resampler;
    private WindowedAnalysis _windows;

    /// <summary>Starts a monitor with empty windows.</summary>
    /// <param name="stream">The name that its results carry, which also picks the cleaning profile.</param>
    /// <param name="options">How to clean and analyse.</param>
    /// <param name="onResult">Called from <see cref="Push"/> for each window that closes, in time order.</param>
    public HrvMonitor(string stream, HrvOptions options, Action<HrvResult> onResult)
        : this(stream, new MonitorPlan(options), onResult)
    {
    }

    internal HrvMonitor(string stream, MonitorPlan plan, Action<HrvResult> onResult)
    {
        _cleaner = new BeatCleaner(plan.CleaningFor(stream));
        _windows = new WindowedAnalysis(stream, plan, hasBeats: true, onResult);
        _resampler = new Resampler(_windows);
    }

    /// <inheritdoc cref="WindowedAnalysis.Filter"/>
    internal ResultFilter? Filter
    {
        get => _windows.Filter;
        set => _windows.Filter = value;
    }

    /// <summary>Called when the windows start afresh for another person.</summary>
    internal Action? OnRestart { get; init; }

    /// <summary>Takes the next beats, in time order.</summary>
    public void Push(params ReadOnlySpan<Beat> beats)
    {
        while (!beats.IsEmpty)
        {
            if ((beats[0].Marks & BeatMarks.Restart) != 0)
            {
                Restart();
            }

            var count = 1;
            while (count < beats.Length && (beats[count].Marks & BeatMarks.Restart) == 0)
            {
                count++;
            }

            PushOnePerson(beats[..count]);
            beats = beats[count..];
        }
    }

    /// <summary>Fetches the small objects that every beat touches; see <see cref="Cache"/>.</summary>
    internal void Prefetch()
    {
        Cache.PrefetchAround(_cleaner, bytesBefore: 0, bytesAfter: 2400);
        Cache.PrefetchAround(_resampler, bytesBefore: 64, bytesAfter: 2300);
        _windows.Prefetch();
    }

    // The last person's windows that have not closed yet never do: they would be taken for the next person's.
    private void Restart()
    {
        _cleaner.LabelRest();
        _windows = _windows.Afresh();
        _resampler = new Resampler(_windows);
        OnRestart?.Invoke();
    }

    private void PushOnePerson(ReadOnlySpan<Beat> beats)
    {
        foreach (var beat in _cleaner.Label(beats))
        {
            _windows.OnBeat(beat);
            _resampler.Push(beat);
            _windows.Settle(_resampler.SettledIndex);
        }
    }
}
