namespace HrvStream.Preprocess;

/// <summary>Labels each interval of one stream, at most <see cref="LookAhead"/> beats after it arrives.</summary>
public sealed class BeatCleaner
{
    /// <summary>How many later beats a label may wait for.</summary>
    public const int LookAhead = 5;

    /// <summary>A cleaner started at any beat gives the labels of one that ran all along, once it has seen this many.</summary>
    public const int Memory = 400;

    private readonly Beat[] _beats = new Beat[16];
    private readonly bool _enabled;
    private long _pushed;
    private long _labelled;

    /// <summary>Creates a cleaner for one stream.</summary>
    public BeatCleaner(CleaningOptions options)
    {
        ArgumentNullException.ThrowIfNull(options);
        _enabled = options.Enabled;
    }

    /// <summary>Takes the next beat, and returns how many labelled beats it wrote.</summary>
    public int Push(in Beat beat, Span<LabelledBeat> output)
    {
        _beats[_pushed++ & 15] = beat;
        return Drain(_enabled ? LookAhead : 0, output);
    }

    /// <summary>Labels the beats still held, and returns how many it wrote.</summary>
    public int Flush(Span<LabelledBeat> output) => Drain(0, output);

    private int Drain(int keep, Span<LabelledBeat> output)
    {
        var count = 0;
        for (; _pushed - _labelled > keep; _labelled++)
        {
            var beat = _beats[_labelled & 15];
            output[count++] = new LabelledBeat(beat.Time, beat.Rr, Label(beat));
        }

        return count;
    }

    private BeatLabel Label(in Beat beat)
    {
        if (beat.Rr > Continuity.LongestBridgeMs)
        {
            return BeatLabel.Gap;
        }

        if (!_enabled)
        {
            return BeatLabel.Normal;
        }

        if (beat.Annotation is { } given and not BeatLabel.Normal)
        {
            return given;
        }

        Span<double> near = stackalloc double[(2 * LookAhead) + 1];
        var count = 0;
        for (var i = Math.Max(0, _labelled - LookAhead); i < _pushed; i++)
        {
            near[count++] = _beats[i & 15].Rr;
        }

        near[..count].Sort();
        var median = near[count / 2];
        return beat.Rr is not (>= 250 and <= 2500) ? BeatLabel.Artifact
            : Math.Abs(beat.Rr - median) > 0.2 * median ? BeatLabel.Ectopic
            : BeatLabel.Normal;
    }
}
