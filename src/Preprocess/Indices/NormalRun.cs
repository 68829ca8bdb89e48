namespace HrvStream.Preprocess;

/// <summary>The latest unbroken run of normal intervals, as far back as the largest fluctuation box.</summary>
internal sealed class NormalRun
{
    private const int Size = Fluctuations.LargestBox;

    // Newest first and written twice, so that the run is always one span.
    private readonly double[] _intervals = new double[2 * Size];
    private readonly long[] _times = new long[Size];
    private int _newest;

    public int Length { get; private set; }

    /// <summary>The intervals, newest first.</summary>
    public ReadOnlySpan<double> Intervals => new(_intervals, _newest, Length);

    /// <summary>When the oldest of <see cref="Intervals"/> ended.</summary>
    public long OldestTime => _times[(_newest + Length - 1) & (Size - 1)];

    /// <summary>Extends the run, or starts another after a removed or lost beat.</summary>
    public void Push(in LabelledBeat beat)
    {
        if (beat.Label != BeatLabel.Normal || beat.Rr is not (> 0 and <= Continuity.LongestBridgeMs))
        {
            Length = 0;
            return;
        }

        Length = Continuity.Follows(_times[_newest], beat.Time, beat.Rr) ? Math.Min(Length + 1, Size) : 1;
        _newest = (_newest - 1) & (Size - 1);
        _intervals[_newest] = _intervals[_newest + Size] = beat.Rr;
        _times[_newest] = beat.Time;
    }
}
