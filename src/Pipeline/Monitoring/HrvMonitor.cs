using HrvStream.Preprocess;

namespace HrvStream.Pipeline;

/// <summary>
/// Turns one stream's beats into sliding results. It has no clock or thread of its own: the results are
/// a function of the beats and the options. Use it from one thread at a time.
/// </summary>
/// <remarks>Cleaning and the spline look ahead, so a window closes some fifteen to twenty beats after its end.</remarks>
public sealed class HrvMonitor
{
    private readonly BeatCleaner _cleaner;
    private readonly Resampler _resampler;
    private readonly WindowedAnalysis _windows;
    private readonly LabelledBeat[] _labelled = new LabelledBeat[BeatCleaner.LookAhead + 1];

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

    /// <summary>Takes the next beats, in time order.</summary>
    public void Push(params ReadOnlySpan<Beat> beats)
    {
        foreach (ref readonly var beat in beats)
        {
            foreach (ref readonly var labelled in _labelled.AsSpan(0, _cleaner.Push(beat, _labelled)))
            {
                _windows.OnBeat(labelled);
                _resampler.Push(labelled);
                _windows.Settle(_resampler.SettledIndex);
            }
        }
    }
}
