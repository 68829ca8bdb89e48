using HrvStream.Preprocess;

namespace HrvStream.Pipeline;

/// <summary>
/// The timeline's pen: every change to the archive goes through here. It knows which beats are released to the analysis,
/// and so tells new beats, which are only pushed, from a revision, after which the windows must be rebuilt.
/// </summary>
internal sealed class BeatLedger(BeatArchive archive)
{
    // These belong to the message in hand, and so to the thread. As fields, they would have thousands of old objects
    // point to new ones, all of which the collector must visit each time it runs.
    [ThreadStatic]
    private static Beat[]? _appended;

    [ThreadStatic]
    private static Beat[]? _fresh;

    public BeatArchive Archive => archive;

    /// <summary>The time of the last beat that the analysis has been given.</summary>
    public long Released { get; set; } = -1;

    /// <summary>The beats released since this thread called <see cref="Begin"/>.</summary>
    public static Beat[] Fresh => _fresh ?? [];

    /// <summary>The span in which released beats changed since <see cref="Begin"/>.</summary>
    public TimeRange? Revised { get; private set; }

    /// <summary>How many beats the archive has gained since <see cref="Begin"/>.</summary>
    public int Gained { get; private set; }

    public void Begin()
    {
        _appended = null;
        _fresh = null;
        Revised = null;
        Gained = 0;
    }

    /// <summary>Adds beats after all others.</summary>
    /// <param name="previousEnd">The time of the last beat so far, or -1.</param>
    /// <param name="beats">The new ones.</param>
    public void Append(long previousEnd, Beat[] beats)
    {
        archive.Append(beats);
        Gained += beats.Length;
        _appended = previousEnd == Released ? beats : null;
    }

    /// <summary>Puts other beats in place of some consecutive ones. Either list may be empty.</summary>
    public void Replace(List<Beat> old, List<Beat> beats)
    {
        var from = Math.Min(old.Count > 0 ? old[0].Time : long.MaxValue, beats.Count > 0 ? beats[0].Time : long.MaxValue);
        var to = Math.Max(old.Count > 0 ? old[^1].Time : long.MinValue, beats.Count > 0 ? beats[^1].Time : long.MinValue);
        if (from > to)
        {
            return;
        }

        archive.Replace(from, to, beats);
        Gained += beats.Count - old.Count;
        _appended = null;
        if (from > Released)
        {
            return;
        }

        Revised = new TimeRange(from, to).Union(Revised);
        if (to >= Released && beats.Count > 0)
        {
            // Those that were still held stay so.
            var held = old.Count(beat => beat.Time > Released);
            Released = beats[Math.Max(0, beats.Count - 1 - held)].Time;
        }
    }

    /// <summary>Releases the beats up to a time.</summary>
    public void Release(long end)
    {
        if (end <= Released)
        {
            return;
        }

        // Nearly always these are just the message's own beats, which spares reading them back.
        var isAppended = _appended is [.., var last] && last.Time == end;
        _fresh = isAppended && Fresh.Length == 0 ? _appended : [.. Fresh, .. archive.Read(Released + 1, end)];
        Released = end;
    }
}
