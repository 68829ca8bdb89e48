namespace HrvStream.Preprocess;

/// <summary>
/// How much this heart varies from beat to beat: the median step between successive intervals. Steps around dips too
/// deep for any sinus rhythm are counted apart, so frequent ectopy does not inflate it.
/// </summary>
internal sealed class SinusSpread(IntervalHistory history, ProfileLimits limits)
{
    public const int Window = 96;

    private const int LargestStep = 350, BinWidth = 2, Bins = LargestStep / BinWidth;
    private const byte LeftOut = Bins, DeepDip = Bins + 1;

    // Taken as the median while there is next to no sinus rhythm to measure, as in bigeminy.
    private const int Quiet = 20, FewestSteps = 4;

    private readonly byte[] _entries = new byte[Window];
    private readonly byte[] _counts = new byte[DeepDip + 1];
    private int _oldest;
    private int _medianBin;
    private int _belowMedian;
    private int _toLeaveOut;

    /// <summary>The median step, in log units.</summary>
    public int Median { get; private set; }

    /// <summary>How many unmistakably premature beats the window holds.</summary>
    public int DeepDips => _counts[DeepDip];

    public void Reset()
    {
        for (var i = 0; i < Window; i++)
        {
            _entries[i] = LeftOut;
        }

        Array.Clear(_counts);
        _counts[LeftOut] = Window;

        // The first steps come from the filled past.
        (_medianBin, _belowMedian, _toLeaveOut) = (0, 0, 2);
    }

    /// <summary>Takes in the step to the newest interval but one. Call it after each push to the history.</summary>
    public void Advance()
    {
        var (leaving, entering) = (_entries[_oldest], NextEntry());
        _entries[_oldest] = entering;
        _oldest = _oldest + 1 == Window ? 0 : _oldest + 1;

        var counts = _counts;
        counts[leaving]--;
        counts[entering]++;
        var (bin, below) = (_medianBin, _belowMedian + (entering < _medianBin ? 1 : 0) - (leaving < _medianBin ? 1 : 0));
        var steps = Window - counts[LeftOut] - counts[DeepDip];
        while (below > steps / 2)
        {
            below -= counts[--bin];
        }

        while (steps > 0 && below + counts[bin] <= steps / 2)
        {
            below += counts[bin++];
        }

        (_medianBin, _belowMedian) = (bin, below);
        Median = steps < FewestSteps ? Quiet : (bin * BinWidth) + (BinWidth / 2);
    }

    private byte NextEntry()
    {
        const int At = IntervalHistory.Newest - 1;
        var (fall, rise) = (history[At - 1] - history[At], history[At + 1] - history[At]);
        if (fall + rise > limits.DeepestDipAt(history.LevelUpTo(At - 1)) && fall > 0 && rise > 0)
        {
            // The steps into the pause and out of it go too.
            _toLeaveOut = 2;
            return Math.Min(fall, rise) > 100 ? DeepDip : LeftOut;
        }

        if (_toLeaveOut > 0)
        {
            _toLeaveOut--;
            return LeftOut;
        }

        return Math.Abs(fall) < LargestStep ? (byte)(Math.Abs(fall) / BinWidth) : LeftOut;
    }
}
