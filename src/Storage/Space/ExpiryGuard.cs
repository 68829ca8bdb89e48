using System.Globalization;
using HrvStream.Preprocess;
using HrvStream.Service.Settings;

namespace HrvStream.Storage.Space;

/// <summary>What an <see cref="ExpiryGuard"/> reads and keeps in a database.</summary>
internal interface IExpiryRecord
{
    /// <summary>The cutoff at which expiry was held back, or zero.</summary>
    long Hold { get; set; }

    /// <summary>How many beats arrived in a span of time, in portions that are read as they are needed.</summary>
    IEnumerable<long> BeatsBetween(long from, long before);
}

/// <summary>
/// Says up to when beats may expire, and holds back when that would erase most of the store at one stroke: after an old backup
/// is restored, the retention is mistyped, or the clock jumps. A hold is stored, so that new beats do not outweigh it in time.
/// </summary>
internal sealed class ExpiryGuard(StorageSettings settings)
{
    // The cutoff is asked for at least once a minute. After a longer step, it has not been moving with the beats' age.
    private const long LongestStepTicks = 5 * TimeSpan.TicksPerMinute;

    private long? _lastCutoff;

    /// <summary><c>Storage:EraseBefore</c>, or zero. What arrived before it goes in spite of a hold.</summary>
    public long Confirmed { get; } = settings.EraseBefore is { } date ? BeatTime.FromDate(date) : 0;

    /// <summary>Where the cutoff was when expiry was held back, while it is.</summary>
    public long? HeldAt { get; private set; }

    public bool IsHeld => HeldAt is not null || settings.IsRetentionUnclear;

    /// <summary>The time before which beats that arrived are to be erased.</summary>
    public long Cutoff(IExpiryRecord record, long now)
    {
        var cutoff = now - settings.Retention.Ticks;
        if (settings.IsRetentionUnclear)
        {
            return Math.Min(Confirmed, now);
        }

        if (_lastCutoff is not { } last || Math.Abs(cutoff - last) > LongestStepTicks)
        {
            Decide(record, cutoff);
        }

        _lastCutoff = cutoff;
        return Math.Max(HeldAt is null ? cutoff : 0, Math.Min(Confirmed, now));
    }

    /// <summary>Says why expiry is held back, if it is, and what to do about it.</summary>
    public void ReportHold(ILogger logger, long now)
    {
        if (settings.IsRetentionUnclear)
        {
            var count = (int)settings.Retention.TotalMinutes;
            logger.RetentionUnclear(count, $"{count}min", $"{count}mo");
        }

        if (HeldAt is { } heldAt)
        {
            logger.ExpiryHeld(Text(heldAt), Text(Math.Max(heldAt, now - settings.Retention.Ticks)));
        }
    }

    /// <summary>A time as <c>Storage:EraseBefore</c> takes it, rounded up.</summary>
    private static string Text(long time) =>
        BeatTime.ToDate(time + TimeSpan.TicksPerSecond - 1).ToString("yyyy-MM-dd'T'HH:mm:ss'Z'", CultureInfo.InvariantCulture);

    private void Decide(IExpiryRecord record, long cutoff)
    {
        var stored = record.Hold;
        var isStillHeld = stored > Confirmed && cutoff >= stored && record.BeatsBetween(Confirmed, stored).Any();
        HeldAt = isStillHeld ? stored : ErasesMost(record, cutoff) ? cutoff : null;
        if ((HeldAt ?? 0) != stored)
        {
            record.Hold = HeldAt ?? 0;
        }
    }

    // What is confirmed counts with what is kept, so that the little that has fallen due since does not become the most.
    private bool ErasesMost(IExpiryRecord record, long cutoff)
    {
        var erased = record.BeatsBetween(Confirmed, cutoff).Sum();
        long others = 0;
        foreach (var beats in record.BeatsBetween(Math.Max(cutoff, Confirmed), long.MaxValue).Concat(record.BeatsBetween(0, Confirmed)))
        {
            others += beats;
            if (others >= erased)
            {
                break;
            }
        }

        return others < erased;
    }
}
