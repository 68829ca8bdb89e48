using HrvStream.Preprocess;

namespace HrvStream.Host.Api;

/// <summary>Labels stored beats piece by piece. What it returns is valid until the next call.</summary>
internal sealed class Labeller(CleaningOptions options)
{
    private const int Room = BeatCleaner.LookAhead + 1;

    private readonly BeatCleaner _cleaner = new(options);
    private LabelledBeat[] _output = new LabelledBeat[Room];

    public ReadOnlySpan<LabelledBeat> Push(ReadOnlySpan<Beat> beats)
    {
        if (_output.Length < beats.Length + (2 * Room))
        {
            _output = new LabelledBeat[beats.Length + (2 * Room)];
        }

        var count = 0;
        foreach (ref readonly var beat in beats)
        {
            count += _cleaner.Push(beat, _output.AsSpan(count));
        }

        return _output.AsSpan(0, count);
    }

    /// <summary>The newest beats, labelled without the look-ahead that is still to come.</summary>
    public ReadOnlySpan<LabelledBeat> Flush() => _output.AsSpan(0, _cleaner.Flush(_output));
}
