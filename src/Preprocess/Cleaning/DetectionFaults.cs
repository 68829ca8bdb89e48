namespace HrvStream.Preprocess;

/// <summary>The marks that a faulty beat detector leaves on the current interval.</summary>
internal static class DetectionFaults
{
    /// <summary>Whether this interval and the next are the parts of one.</summary>
    public static bool IsSplit(IntervalHistory history, in Thresholds thresholds)
    {
        // Two short intervals before a pause are a couplet.
        if (Math.Min(history[-1], history[2]) - Math.Min(history[0], history[1]) <= Thresholds.Outlier || history[2] - history[-1] > thresholds.Jump)
        {
            return false;
        }

        // A tiny part fits with either neighbour; it goes with the one that it fits best.
        var misfit = Misfit(history, 0);
        return misfit < Math.Max(100, thresholds.Jump * 7 / 10)
            && misfit < Misfit(history, -1)
            && misfit <= Misfit(history, 1)
            && Math.Abs(Joined(history, 0) - Math.Max(history.Before, history.After)) < 250;
    }

    /// <summary>Whether this interval is as much too long as the next is too short, as when the beat between is detected late.</summary>
    public static bool IsDisplaced(IntervalHistory history, in Thresholds thresholds)
    {
        var margin = thresholds.Dip / 3;
        return history[0] - Math.Max(history[-1], history.Before) > margin
            && history.Before - history[1] > margin
            && Math.Abs(history[2] - history.Before) < margin / 2;
    }

    /// <summary>Whether this interval stands above the level on both sides. A lesser excess must also stand above its neighbours.</summary>
    public static bool IsLong(IntervalHistory history, in Thresholds thresholds)
    {
        var excess = history[0] - Math.Max(history.Before, history.After);
        return history.IsOverlong(0)
            || excess > Thresholds.Outlier
            || (excess > thresholds.Spike && 2 * (history[0] - Math.Max(history[-1], history[1])) > thresholds.Spike);
    }

    public static bool IsShort(IntervalHistory history) => Math.Min(history.Before, history.After) - history[0] > Thresholds.Outlier;

    /// <summary>Whether this interval is about twice the level, or more.</summary>
    public static bool SpansBeats(IntervalHistory history) =>
        IntervalHistory.Log(history.Milliseconds(0)) - Math.Min(history.Before, history.After) > Thresholds.Outlier;

    private static int Joined(IntervalHistory history, int index) => IntervalHistory.Log(history.Milliseconds(index) + history.Milliseconds(index + 1));

    private static int Misfit(IntervalHistory history, int index) => Math.Abs(Joined(history, index) - ((history[index - 1] + history[index + 2]) / 2));
}
