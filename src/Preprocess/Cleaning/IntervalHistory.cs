using System.Runtime.Intrinsics;

namespace HrvStream.Preprocess;

/// <summary>
/// The latest intervals, indexed from the one being labelled: 1 is the next, −1 the one before.
/// They are kept in log units, thousandths of a natural logarithm, so that 100 is about 10% at any rate.
/// Whole numbers keep sliding sums exact, which bounded memory depends on.
/// </summary>
internal sealed class IntervalHistory(ProfileLimits limits)
{
    /// <summary>The index of the interval pushed last.</summary>
    public const int Newest = BeatCleaner.LookAhead;

    private const int Size = 256, RecentSize = 32, Lanes = 8;

    // The first few are repeated at the end, so that a vector can be loaded anywhere.
    private readonly short[] _logs = new short[Size + Lanes];
    private readonly Recent[] _recent = new Recent[RecentSize];
    private int _current;

    /// <summary>An interval in log units. One that spans undetected beats is replaced by the usual interval.</summary>
    public int this[int index] => _logs[(_current - index) & (Size - 1)];

    /// <summary>The level of the rhythm before the current interval, in log units.</summary>
    public int Before => LevelUpTo(-1);

    /// <summary>The level of the rhythm from the current interval on, in log units.</summary>
    public int After => LevelUpTo(Newest);

    public static int Log(double milliseconds) => (int)((1000 * MathF.Log((float)milliseconds)) + 0.5f);

    public float Milliseconds(int index) => At(index).Read;

    /// <summary>Whether an interval was replaced as spanning undetected beats.</summary>
    public bool IsOverlong(int index) => At(index).Used != At(index).Read;

    /// <summary>The median of the last five means of neighbouring intervals. A premature beat and its pause cancel in a mean, so this holds in bigeminy.</summary>
    public int LevelUpTo(int index) => At(index).Level;

    /// <summary>How far an interval is from each of the eight before it.</summary>
    public Vector128<short> Distances(int index)
    {
        var slot = (_current - index) & (Size - 1);
        return Vector128.Abs(Vector128.LoadUnsafe(ref _logs[slot + 1]) - Vector128.Create(_logs[slot]));
    }

    /// <summary>Makes the whole past one steady interval.</summary>
    public void Fill(double milliseconds)
    {
        var value = (float)Math.Clamp(Positive(milliseconds), limits.Shortest, limits.Longest);
        var log = (short)Log(value);
        for (var i = 0; i < _logs.Length; i++)
        {
            _logs[i] = log;
            _recent[i % RecentSize] = new Recent(value, value, value, log);
        }
    }

    public void Push(double milliseconds)
    {
        _current = (_current - 1) & (Size - 1);
        var read = (float)Positive(milliseconds);
        var used = read > limits.Longest || read > 1.5f * float.MinNative(Milliseconds(Newest - 1), Milliseconds(Newest - 3)) ? Screen(read) : read;
        var pairMean = 0.5f * (used + At(Newest - 1).Used);
        var level = Median(pairMean, At(Newest - 1).PairMean, At(Newest - 2).PairMean, At(Newest - 3).PairMean, At(Newest - 4).PairMean);
        At(Newest) = new Recent(read, used, pairMean, (short)Log(level));

        var slot = (_current - Newest) & (Size - 1);
        _logs[slot] = _logs[slot < Lanes ? slot + Size : slot] = (short)Log(used);
    }

    // Also takes the place of NaN.
    private static double Positive(double milliseconds) => milliseconds > 1 ? double.MinNative(milliseconds, 1e9) : 1;

    private static float Median(float a, float b, float c, float d, float e)
    {
        var low = float.MaxNative(float.MinNative(a, b), float.MinNative(c, d));
        var high = float.MinNative(float.MaxNative(a, b), float.MaxNative(c, d));
        return float.MaxNative(float.MinNative(low, high), float.MinNative(float.MaxNative(low, high), e));
    }

    /// <summary>Replaces a long interval in a steady rhythm: left in, it would make its normal neighbours look premature.</summary>
    private float Screen(float read)
    {
        const int Last = Newest - 1, Looked = 16, Agreeing = 11;
        var usual = Median(Milliseconds(Last), Milliseconds(Last - 1), Milliseconds(Last - 2), Milliseconds(Last - 3), Milliseconds(Last - 4));
        var agreeing = 0;
        for (var i = 0; i < Looked; i++)
        {
            agreeing += Math.Abs(Milliseconds(Last - i) - usual) < 0.15f * usual ? 1 : 0;
        }

        return read > limits.Longest || (agreeing >= Agreeing && read > 1.75f * usual) ? (float)Math.Min(usual, limits.Longest) : read;
    }

    private ref Recent At(int index) => ref _recent[(_current - index) & (RecentSize - 1)];

    private readonly record struct Recent(float Read, float Used, float PairMean, short Level);
}
