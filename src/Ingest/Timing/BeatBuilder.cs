using HrvStream.Preprocess;

namespace HrvStream.Ingest;

/// <summary>Lays intervals end to end, with gaps where a file shows that time was lost.</summary>
internal sealed class BeatBuilder(int capacity, long start, Warnings warnings)
{
    private readonly Beat[] beats = new Beat[capacity];
    private readonly long origin = start;
    private int count;
    private long time = start;
    private int gaps;
    private long lost;
    private long firstGap;

    /// <summary>Adds a beat. An interval of over an hour is no measurement, and becomes a gap.</summary>
    public void Add(double rr, BeatLabel? annotation = null)
    {
        var ticks = BeatTime.FromMilliseconds(rr);
        if (rr > Limits.LongestIntervalMs)
        {
            AddGap(ticks);
            return;
        }

        Advance(ticks);
        beats[count++] = new Beat(time, rr, annotation);
    }

    /// <summary>Adds the interval between two beat times.</summary>
    public void AddTicks(long ticks, BeatLabel? annotation) => Add((double)ticks / TimeSpan.TicksPerMillisecond, annotation);

    public void AddGap(long ticks)
    {
        // The record starts with its first interval.
        if (ticks > 0 && (count > 0 || origin > 0))
        {
            firstGap = gaps++ == 0 ? time - origin : firstGap;
            lost += ticks;
            Advance(ticks);
        }
    }

    public Recording ToRecording(string name, string format)
    {
        if (count == 0)
        {
            throw new InputException("The file holds no interval between two beats.");
        }

        if (gaps > 0)
        {
            var total = FormattableString.Invariant($"{(double)lost / TimeSpan.TicksPerSecond:0.#} s");
            var first = $"{firstGap / TimeSpan.TicksPerSecond} s after the start";
            warnings.Add(gaps == 1
                ? $"The file shows a dropout of {total}, {first}. It is kept as a gap."
                : $"The file shows {gaps} dropouts of {total} in all, the first {first}. They are kept as gaps.");
        }

        return new Recording { Name = name, Format = format, HasClock = origin > 0, Beats = beats.AsMemory(0, count), Warnings = warnings.ToList() };
    }

    /// <summary>The start to give a record: its date if that is believable, else 0 for a record without a clock.</summary>
    public static long StartAt(long? date) => date is > 365 * TimeSpan.TicksPerDay and < Limits.LatestTime ? date.Value : 0;

    private void Advance(long ticks)
    {
        if (ticks > Limits.LatestTime - time)
        {
            throw new InputException("The times in the file run on for centuries. It is damaged, or does not hold beats.");
        }

        time += ticks;
    }
}
