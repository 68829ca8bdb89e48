using HrvStream.MfEngine;
using HrvStream.Preprocess;

namespace HrvStream.Pipeline;

/// <summary>The intake's side of one stream: its timeline, and the revision that its windows have yet to take in.</summary>
internal sealed class IntakeStream(LiveStream live, int shard)
{
    // A changed beat changes the labels and the spline this long before it, and the labels this long after it, at 40 bpm.
    private const long ReachBackTicks = TimeSpan.TicksPerMinute;
    private const long ReachAheadTicks = 5 * TimeSpan.TicksPerMinute;

    private TimeRange? _revised;
    private long _releasedBeforeRevision;
    private long? _firstBeat;
    private long _revisions;

    public string Id { get; } = live.Id;

    public LiveStream Live => live;

    /// <summary>The number of the shard that it keeps to.</summary>
    public int Shard => shard;

    /// <summary>Null while the stream is idle.</summary>
    public SavedStream? Saved { get; set; }

    public StreamTimeline Timeline => Saved!.Timeline;

    /// <summary>Null unless it has been sent ECG since it was loaded.</summary>
    public EcgFeed? Ecg { get; set; }

    /// <summary>When its latest beats arrived or, if none has, its first message.</summary>
    public DateTimeOffset LastArrival { get; set; }

    public DateTimeOffset LastMessage { get; set; }

    /// <summary>The faults that its sender has been told of.</summary>
    public SenderFaults Faults { get; set; }

    /// <summary>While it has no windows yet, the end of the first one that it is to publish.</summary>
    public long? ColdFrom { get; set; }

    /// <summary>Whether it has had a message since it became cold.</summary>
    public bool IsBusy { get; set; }

    /// <summary>Whether its windows must be rebuilt before they can take more beats.</summary>
    public bool IsRevised => _revised is not null;

    public SenderCondition Condition => new(Timeline.Faults, Timeline.RateError, Timeline.ClockOffset is { } ticks ? TimeSpan.FromTicks(ticks) : null)
    {
        FirstBeat = _firstBeat,
        Revisions = _revisions,
    };

    /// <summary>Fetches the small objects that every message touches; see <see cref="Cache"/>.</summary>
    public void Prefetch()
    {
        Cache.PrefetchAround(this, bytesBefore: 0, bytesAfter: 768);
        Cache.PrefetchAround(Saved, bytesBefore: 1088, bytesAfter: 64);
    }

    public void NoteReleased(Beat[] beats) => _firstBeat ??= beats.Length > 0 ? beats[0].Time : null;

    /// <summary>Tells of stored data that was found damaged since the last call.</summary>
    public void ReportDamage(HubContext hub)
    {
        if (Saved!.TakeDamage())
        {
            const string Cause = "Some of the stream's stored data is damaged. New beats are taken; history that reaches the damage cannot be read.";
            hub.Report(Id, new InvalidDataException(Cause), Cause);
        }
    }

    /// <summary>Notes a change to beats that the analysis has.</summary>
    /// <param name="range">Where.</param>
    /// <param name="released">How far the analysis had come, at the least.</param>
    public void Revise(TimeRange range, long released)
    {
        _releasedBeforeRevision = IsRevised ? Math.Min(_releasedBeforeRevision, released) : released;
        _revised = range.Union(_revised);
    }

    /// <summary>The beats as they are after all revisions so far, with their announcement.</summary>
    public Replay TakeRevision(MonitorPlan plan)
    {
        var revision = Announce(_revised!.Value, plan);
        _revised = null;
        Survey();
        return Replay.Of(Timeline, plan, Timeline.OldestOpenEnd(_releasedBeforeRevision)) with { Revision = revision };
    }

    /// <summary>The stored beats for the windows from a time on, with a revision that was never announced.</summary>
    public Replay TakeStored(MonitorPlan plan, long from)
    {
        Survey();
        var revision = Timeline.Revisions.Unannounced is { } range ? Announce(range, plan) : null;
        return Replay.Of(Timeline, plan, from) with { Alerts = Saved!.Alerts, Revision = revision };
    }

    /// <summary>Notes what <see cref="Condition"/> says of the past, as the windows are about to take it in.</summary>
    private void Survey()
    {
        _firstBeat = Timeline.End is null ? null : Timeline.Archive.FirstAfter(-1)?.Time;
        _revisions = Timeline.Revisions.Count;
    }

    /// <summary>The windows that a change of beats can have changed.</summary>
    private HrvRevision Announce(TimeRange beats, MonitorPlan plan) => new()
    {
        Stream = Id,
        From = BeatTime.ToDate(Math.Max(0, beats.From - ReachBackTicks)),
        To = BeatTime.ToDate(Math.Clamp(Timeline.Released, beats.To, beats.To + ReachAheadTicks + plan.LongestTicks)),
        Count = Timeline.Revisions.Count,
    };
}
