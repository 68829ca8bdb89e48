namespace HrvStream.Preprocess;

/// <summary>
/// Labels the interval that lies <see cref="BeatCleaner.LookAhead"/> behind the newest.
/// No measure is fed by earlier labels, and what carries over from beat to beat runs out by itself,
/// so a mistake cannot feed on itself and memory is bounded.
/// </summary>
internal sealed class IntervalClassifier
{
    // 1,100 ms. A slower heart can beat as little as twice a breath, and so alternate in sinus rhythm.
    private const int SlowLevel = 7003;

    // A smaller median step is a steady rhythm, however many premature beats roughen its variogram.
    private const int IrregularSpread = 55;

    private readonly ProfileLimits _limits;
    private readonly IntervalHistory _history;
    private readonly SinusSpread _spread;
    private readonly Variogram _variogram;
    private readonly PrematureBeats _premature;

    // What the interval before makes of this one.
    private BeatLabel _sequel;
    private bool _afterFault;

    public IntervalClassifier(ProfileLimits limits)
    {
        _limits = limits;
        _history = new IntervalHistory(limits);
        _spread = new SinusSpread(_history, limits);
        _variogram = new Variogram(_history);
        _premature = new PrematureBeats(_history, limits);
    }

    /// <summary>Starts afresh, as if the past had been steady at this interval.</summary>
    public void Reset(double usual)
    {
        _history.Fill(usual);
        _spread.Reset();
        _variogram.Reset();
        _premature.Reset();
        (_sequel, _afterFault) = (BeatLabel.Normal, false);
    }

    public void Push(double rr)
    {
        _history.Push(rr);
        _spread.Advance();
        _variogram.Advance();
    }

    /// <summary>Labels the current interval, which is that of <paramref name="beat"/>. Call it once after each push.</summary>
    public BeatLabel Label(in Beat beat)
    {
        var spread = _variogram.Alternates && _history.Before < SlowLevel ? 0 : _spread.Median;
        var thresholds = Thresholds.For(spread, _limits.DeepestDipAt(_history.Before), _spread.DeepDips);
        var label = Check(beat, thresholds, FindPair(thresholds));

        // The step back from a fault says nothing of the rhythm.
        var explained = _afterFault;
        _afterFault = label != BeatLabel.Normal;
        return label == BeatLabel.Normal && !explained && IsFibrillating() ? BeatLabel.Artifact : label;
    }

    /// <summary>Finds the faults that spoil two intervals, and keeps the label of the second for the next call.</summary>
    private BeatLabel FindPair(in Thresholds thresholds)
    {
        var premature = _premature.Advance(thresholds);
        var own = DetectionFaults.IsSplit(_history, thresholds) ? BeatLabel.Extra
            : premature ? BeatLabel.Ectopic
            : DetectionFaults.IsDisplaced(_history, thresholds) && _premature.IsDip(1, thresholds.Dip) ? BeatLabel.Artifact
            : BeatLabel.Normal;

        var inherited = _sequel;
        var completesFault = inherited is BeatLabel.Extra or BeatLabel.Artifact;

        // The second half of a detection fault is short, but no pause follows it.
        _sequel = own == BeatLabel.Ectopic && completesFault ? BeatLabel.Normal : own;
        return own == BeatLabel.Extra || (own == BeatLabel.Ectopic && !completesFault) || inherited == BeatLabel.Normal ? own : inherited;
    }

    private BeatLabel Check(in Beat beat, in Thresholds thresholds, BeatLabel pair)
    {
        if (beat.Rr > Continuity.LongestBridgeMs)
        {
            return BeatLabel.Gap;
        }

        if (beat.Annotation is { } given and not BeatLabel.Normal)
        {
            return given;
        }

        // A source's word that a beat is not premature stands. It cannot vouch for beats that it missed or invented.
        var annotated = beat.Annotation is not null;
        if (pair == BeatLabel.Extra || (pair != BeatLabel.Normal && !annotated && beat.Rr <= _limits.Longest))
        {
            return pair;
        }

        if (beat.Rr > _limits.Longest || DetectionFaults.IsLong(_history, thresholds))
        {
            return DetectionFaults.SpansBeats(_history) ? BeatLabel.Missed
                : annotated && beat.Rr <= _limits.Longest ? BeatLabel.Normal
                : BeatLabel.Artifact;
        }

        return beat.Rr >= _limits.Shortest && (annotated || !DetectionFaults.IsShort(_history)) ? BeatLabel.Normal : BeatLabel.Artifact;
    }

    /// <summary>Picks the larger steps of a patternless rhythm, about a quarter of all: enough to mark every window of it as noisy.</summary>
    private bool IsFibrillating() =>
        _spread.Median > IrregularSpread
        && Math.Abs(_history[0] - _history[-1]) > Math.Max(100, _spread.Median * 8 / 5)
        && _variogram.IsPatternless();
}
