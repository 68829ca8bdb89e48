using HrvStream.Ingest;
using HrvStream.Preprocess;

namespace HrvStream.Pipeline;

/// <summary>
/// Gives each beat of a live feed one place in time. Stamps say when, and intervals say how long: intervals are never altered.
/// It has no clock or thread, so the same messages and arrivals always give the same beats. Times are ticks since the Unix epoch.
/// </summary>
/// <remarks>
/// A message goes through these steps:
/// <list type="number">
/// <item>An exact resend is dropped (<see cref="Resends"/>).</item>
/// <item>Its stamp is corrected if the sender's clock has jumped (<see cref="SenderClock"/>).</item>
/// <item>Beats that are stored already are taken off it (<see cref="EchoFilter"/>, <see cref="Overlaps"/>).</item>
/// <item>The rest find their slot, by number or else by stamp (<see cref="RunList"/>): after all beats, or in a gap.</item>
/// <item>They follow the beats before them, slewed toward the stamp, or open a gap; later beats move to fit (<see cref="RunEditor"/>).</item>
/// <item>Beats are released to the analysis, but for those after a new gap, which the next few messages may close.</item>
/// </list>
/// </remarks>
internal sealed class StreamTimeline
{
    private const long HoldTicks = 5 * TimeSpan.TicksPerSecond;

    // Beats that go this far back are a backlog, not a message that was overtaken.
    private const long BacklogTicks = 30 * TimeSpan.TicksPerSecond;

    // The cleaner, a bridged stretch and the spline together look ahead by less.
    private const int LookAheadBeats = 100;

    // Unstamped beats may outrun the clock, but not out of the calendar.
    private const long LatestBeatTicks = 3650 * TimeSpan.TicksPerDay;

    // When stamps cannot tell a stray one from the start of a backlog, a longer gap is taken for an outage.
    private const long LongestLikelyStrayTicks = 15 * TimeSpan.TicksPerMinute;

    // After a renumbering, skipped numbers mean nothing for a few messages. A long count rules out a second gateway.
    private const int CountAfterRenumbering = -2;
    private const int SteadyCount = 8;

    private readonly RunList _runs = [];
    private readonly Resends _resends = new();
    private readonly SenderClock _senderClock = new();
    private readonly SensorWatch _sensor = new();
    private readonly BeatLedger _ledger;
    private readonly RunEditor _editor;
    private readonly Overlaps _overlaps;
    private readonly EchoFilter _echo;
    private long? _previousNumber;
    private int _count;
    private long _doubtUntil;

    // Of the message in hand.
    private bool _wentLive;
    private bool _restarts;

    public StreamTimeline(BeatArchive archive)
    {
        _ledger = new BeatLedger(archive);
        _editor = new RunEditor(_runs, _ledger);
        _overlaps = new Overlaps(_runs, archive);
        _echo = new EchoFilter(_runs, _editor, archive);
    }

    public BeatArchive Archive => _ledger.Archive;

    public RevisionLog Revisions { get; } = new();

    /// <summary>The time of the latest beat.</summary>
    public long? End => _runs.Count > 0 ? _runs.Live.End : null;

    /// <inheritdoc cref="BeatLedger.Released"/>
    public long Released => _ledger.Released;

    /// <summary>Whether a reset was asked for, and the next live beat is the first of another person.</summary>
    public bool AwaitsRestart { get; private set; }

    /// <summary>The latest live stamp, as it was sent, less its arrival.</summary>
    public long? ClockOffset { get; private set; }

    /// <inheritdoc cref="ClockFollower.RateError"/>
    public double RateError => _runs.Count > 0 ? _runs.Live.Clock.RateError : 0;

    public SenderFaults Faults
    {
        get
        {
            var faults = _sensor.Faults;
            faults |= _senderClock.Correction != 0 ? SenderFaults.ClockJumped : SenderFaults.None;
            faults |= _echo.IsActive ? SenderFaults.Echo : SenderFaults.None;
            faults |= ClockOffset is not null && Math.Abs(_runs.Live.Clock.LastLead) > Tolerance.Doubt ? SenderFaults.Adrift : SenderFaults.None;
            return faults | RateError switch
            {
                0 => SenderFaults.None,
                > -0.032 and < -0.016 when _runs.Live.Clock.LastLead >= -Tolerance.Jitter => SenderFaults.BluetoothUnit,
                _ => SenderFaults.WrongRate,
            };
        }
    }

    /// <summary>Carries on after beats that are stored without this timeline's own state.</summary>
    /// <param name="old">What a forward-only <see cref="Timeline"/> knew of them.</param>
    /// <param name="fingerprints">Its latest messages.</param>
    public void Adopt(TimelineState old, IEnumerable<uint> fingerprints)
    {
        if (old.End is not { } end)
        {
            return;
        }

        _runs.Add(new Run { End = end, LastStamp = old.Stamp ?? end, LastNumber = old.Sequence, IsVouchedFor = true, WasSlewed = true });
        _runs.Live.Clock.Anchor(old.Stamp is null ? 0 : _runs.Live.LastStamp - end, default);
        _ledger.Released = end;
        _previousNumber = old.Sequence;
        _resends.Restore(fingerprints.Append(old.SequenceFingerprint));
        if (old.Interrupted)
        {
            _sensor.LoseContact();
        }
    }

    /// <summary>Takes a message whose intervals are all positive.</summary>
    public Outcome Take(in BeatMessage message, long arrival)
    {
        _ledger.Begin();
        _wentLive = false;
        _restarts = false;
        var piece = ToPiece(message, arrival);
        if (_resends.Contains(message, piece, _runs))
        {
            return Finish(Verdict.Resend);
        }

        var verdict = message.Rr.IsEmpty ? TakeEmpty(message, piece) : TakeBeats(message, piece);
        if (verdict == Verdict.Taken && (_wentLive || message.Rr.IsEmpty || message.Time is null))
        {
            _resends.Add(message);
        }

        if (_ledger.Gained > 0)
        {
            _previousNumber = message.Sequence;
        }

        if (_ledger.Revised is { } revised)
        {
            Revisions.Add(revised, Released);
        }

        _runs.Prune(arrival);
        _ledger.Release(SettledEnd());
        return Finish(verdict);
    }

    /// <summary>A time by which all windows had closed, when the analysis had the beats up to another.</summary>
    public long OldestOpenEnd(long released) => Archive.ReadUpTo(released, LookAheadBeats) is { Count: LookAheadBeats } beats ? beats[0].Time : 0;

    /// <summary>Releases the beats that wait for messages which have not come.</summary>
    public Outcome ReleaseAll()
    {
        _ledger.Begin();
        _restarts = false;
        _ledger.Release(End ?? -1);
        return Finish(Verdict.Taken);
    }

    public void Code(StateCodec codec)
    {
        codec.Code(_runs, run => (run ?? new Run()).Code(codec));
        _ledger.Released = codec.Code(_ledger.Released);
        AwaitsRestart = codec.Code(AwaitsRestart);
        ClockOffset = codec.Code(ClockOffset);
        _previousNumber = codec.Code(_previousNumber);
        _count = codec.Code(_count);
        _doubtUntil = codec.Code(_doubtUntil);
        _resends.Code(codec);
        _senderClock.Code(codec);
        _sensor.Code(codec);
        _echo.Code(codec);
        Revisions.Code(codec);
    }

    private Outcome Finish(Verdict verdict) => new(verdict, _ledger.Gained, BeatLedger.Fresh, _ledger.Revised, _restarts);

    private Piece ToPiece(in BeatMessage message, long arrival)
    {
        var piece = new Piece(message.Rr)
        {
            Labels = message.Labels,
            Stamp = message.Time ?? arrival,
            IsStamped = message.Time is not null,
            IsWholeSecond = message.Time % TimeSpan.TicksPerSecond == 0,
            Number = _echo.IsActive ? null : message.Sequence,
            CountsOn = message.Sequence - _previousNumber == 1,
            Arrival = arrival,
            Marks = message.Reset ? BeatMarks.Restart : BeatMarks.None,
        };
        return message.Time is { } stamp && _senderClock.Correction != 0 ? piece with { Stamp = _senderClock.Correct(stamp, piece, _runs.Live) } : piece;
    }

    // It has no beats to place, but its number is not missing.
    private Verdict TakeEmpty(in BeatMessage message, in Piece piece)
    {
        _restarts = message.Reset && _runs.Count > 0;
        AwaitsRestart |= _restarts;
        var slot = _runs.Count > 0 ? _runs.SlotByNumber(piece) ?? _runs.LiveSlot : -1;
        if (slot == _runs.LiveSlot)
        {
            _sensor.NoteEmpty(message, hasBeats: _runs.Count > 0);
        }

        if (slot >= 0 && piece.Number - _runs[slot].LastNumber == 1)
        {
            _runs[slot].LastNumber = piece.Number;
        }
        else if (slot < _runs.LiveSlot && _runs[slot + 1].FirstNumber - piece.Number == 1)
        {
            _runs[slot + 1].FirstNumber = piece.Number;
        }

        if (slot >= 0 && slot < _runs.LiveSlot)
        {
            _editor.Join(slot, piece.IsStamped);
        }

        _previousNumber = piece.CountsOn ? piece.Number : _previousNumber;
        return Verdict.Taken;
    }

    private Verdict TakeBeats(in BeatMessage message, in Piece piece)
    {
        if (message.ContactLost)
        {
            _sensor.LoseContact();
        }

        var verdict = Place(piece, message.Time ?? piece.Stamp);
        if (_wentLive)
        {
            _sensor.NoteIntervals(message.Rr.Span);
            ClockOffset = message.Time - piece.Arrival;
        }

        return verdict;
    }

    private Verdict Place(Piece piece, long sentStamp)
    {
        var isFuture = sentStamp > piece.Arrival + Tolerance.Future && piece.Stamp == sentStamp;
        if (_runs.Count == 0)
        {
            return isFuture ? Verdict.Future : PutLive(piece, sentStamp);
        }

        var live = _runs.Live;
        if (isFuture || live.End + piece.Duration > piece.Arrival + LatestBeatTicks)
        {
            return isFuture && SenderClock.HasJumpedAhead(piece, live) ? PutByArrival(piece, sentStamp, []) : Verdict.Future;
        }

        if (_runs.SlotByNumber(piece) is { } numbered)
        {
            return PutLate(numbered, piece);
        }

        if (!piece.IsStamped)
        {
            return PutLive(piece, sentStamp);
        }

        piece = WithoutEcho(piece);
        if (piece.Length > 0 && IsAfterStray(piece))
        {
            _editor.CloseLiveGap();
        }

        return piece.Length == 0 ? Verdict.Taken : PlaceByStamp(piece, sentStamp);
    }

    private Verdict PlaceByStamp(in Piece piece, long sentStamp)
    {
        var live = _runs.Live;
        var isPlainlyNext = live.Clock.UsualLead - live.LeadOf(piece) <= Math.Min(live.Clock.Noise, Tolerance.Jitter / 2) && live.LeadOf(piece) >= -Tolerance.Doubt;
        if (isPlainlyNext && !_runs.Claims(piece) && _runs.SlotByStamp(piece) == _runs.LiveSlot)
        {
            return PutLive(piece, sentStamp);
        }

        FindSlot(piece);
        var parts = _overlaps.NewParts(piece);
        if (parts.Count == 0)
        {
            var isUnsure = piece.Stamp < live.LastStamp - Tolerance.Jitter && !Overlaps.IsTelling(piece.Intervals.Span) && !_runs.Claims(piece);
            return isUnsure && _senderClock.NoteUnsure(piece, live) ? PutByArrival(piece, sentStamp, _senderClock.UnsureBefore(piece)) : Verdict.Taken;
        }

        var slots = parts.ConvertAll(part => FindSlot(part));
        if (slots[^1] != _runs.LiveSlot && TryClockJump(piece, sentStamp, slots) is { } verdict)
        {
            return verdict;
        }

        if (slots.Contains(null))
        {
            return piece.Start < Archive.KnownFrom ? Verdict.Forgotten : Verdict.Conflict;
        }

        foreach (var part in parts)
        {
            // Each part that is put can move the slots of the next.
            var slot = FindSlot(part) ?? _runs.FindLastIndex(run => run.Start < part.Start);
            _ = slot == _runs.LiveSlot ? PutLive(part, sentStamp) : PutLate(slot, part);
        }

        return Verdict.Taken;
    }

    /// <summary>Deals with a piece that is not live by its stamp, if the sender's clock is to blame for that.</summary>
    private Verdict? TryClockJump(in Piece piece, long sentStamp, List<int?> slots)
    {
        var isConflict = slots.Contains(null);
        if (isConflict && piece.Stamp != sentStamp && _overlaps.NewParts(piece with { Stamp = sentStamp }).Count == 0)
        {
            // A resend from before the last jump.
            return Verdict.Taken;
        }

        var live = _runs.Live;
        var isUnset = sentStamp < SenderClock.EarliestSetTime && live.End >= SenderClock.EarliestSetTime && !(piece.Number < live.LastNumber && piece.CountsOn);
        var isKnownConflict = isConflict && (piece.Start >= Archive.KnownFrom || piece.CountsOn);
        if (isUnset || (isKnownConflict && _senderClock.ExplainsConflict(piece, live)))
        {
            return PutByArrival(piece, sentStamp, _senderClock.UnsureBefore(piece));
        }

        var followsBeats = slots[0] is >= 0 and var slot && _runs[slot].LeadOf(piece) <= Tolerance.Jitter;
        if (!_senderClock.KeepsPace(piece, followsBeats))
        {
            return null;
        }

        var misplaced = _runs.FindIndex(0, _runs.LiveSlot, run => run.FirstStamp == _senderClock.AstrayStamp);
        return PutByArrival(piece, sentStamp, misplaced >= 0 ? _editor.Remove(misplaced) : []);
    }

    private int? FindSlot(in Piece piece)
    {
        var slot = _runs.SlotByStamp(piece);
        return slot is null && _runs.SplitAround(piece, Archive) ? _runs.SlotByStamp(piece) : slot;
    }

    private Piece WithoutEcho(in Piece piece)
    {
        if (_count < SteadyCount && piece.Stamp >= _runs.Live.LastStamp - TimeSpan.TicksPerMinute)
        {
            _echo.Detect(piece);
        }

        // Two gateways number their messages apart.
        var rest = piece.Skip(_echo.Copies(piece));
        return _echo.IsActive ? rest with { Number = null, HasTwoClocks = true } : rest;
    }

    /// <summary>Whether the live run is one message after a gap, and a piece carries on as if there had been no gap.</summary>
    private bool IsAfterStray(in Piece piece)
    {
        var live = _runs.Live;
        var gap = _runs.FreshGap(piece);
        if (gap <= Tolerance.Jitter || live.Messages > 1 || live.IsVouchedFor || piece.Number <= live.LastNumber)
        {
            return false;
        }

        // Without a number, a short gap that our own clock does not speak against is more likely messages that were overtaken.
        var isAhead = live.FirstStamp > live.OpenedAt + Tolerance.Jitter;
        if (!isAhead && gap <= BacklogTicks && piece.Number is null)
        {
            return false;
        }

        var clock = _runs[^2].Clock;
        var errorAsBacklog = Math.Abs(_runs[^2].LeadOf(piece) - clock.UsualLead);
        var errorAfterStray = Math.Abs(live.LeadOf(piece) + gap - clock.UsualLead);
        var isLikely = isAhead || (gap <= LongestLikelyStrayTicks && (gap > BacklogTicks || piece.CountsOn));
        return errorAfterStray <= clock.Noise && (errorAfterStray < errorAsBacklog || (isLikely && !clock.IsPrecise));
    }

    /// <summary>Places a piece at its arrival, after some intervals that belong before it, and corrects later stamps to match.</summary>
    private Verdict PutByArrival(in Piece piece, long sentStamp, double[] earlier)
    {
        var live = _runs.Live;
        var whole = piece.With((double[])[.. earlier, .. piece.Intervals.Span], piece.Arrival);
        var followsOn = live.LeadOf(whole) <= Tolerance.Jitter;
        var stamp = followsOn ? whole.Stamp - live.LeadOf(whole) + live.Clock.UsualLead : whole.Stamp;
        _doubtUntil = 0;
        _senderClock.Correction = stamp - sentStamp;
        PutLive(whole with { Stamp = stamp }, sentStamp);
        _runs.Live.IsVouchedFor &= followsOn;

        // One stray stamp casts no doubt. If the next message keeps to the new clock, its beats do.
        _doubtUntil = _runs.Live.End + HoldTicks;
        return Verdict.Taken;
    }

    private Verdict PutLive(Piece piece, long sentStamp)
    {
        if (piece.IsStamped && piece.Stamp == sentStamp)
        {
            _senderClock.Correction = 0;
        }

        if (_runs.Count > 0)
        {
            _restarts |= piece.Marks.HasFlag(BeatMarks.Restart);
            _editor.CatchUp(piece);
            var isDoubted = _senderClock.Correction != 0 && _runs.Live.End < _doubtUntil;
            piece = piece with { Marks = piece.Marks | (isDoubted ? BeatMarks.DoubtedTime : BeatMarks.None) | (AwaitsRestart ? BeatMarks.Restart : BeatMarks.None) };
        }

        var run = _editor.Put(_runs.LiveSlot, piece, _sensor.LostContact, CountNumber(piece));
        if (run.Messages == 1)
        {
            var offset = sentStamp - piece.Arrival;
            run.IsVouchedFor = Math.Abs(offset) <= Tolerance.Jitter || Math.Abs(offset - (ClockOffset ?? 0)) <= Tolerance.Jitter;
        }

        AwaitsRestart = false;
        _senderClock.NoteLive();
        _wentLive = true;
        return Verdict.Taken;
    }

    private Verdict PutLate(int slot, in Piece piece)
    {
        // A backlog shows that the gap is real. Its own beats are then a revision, and not news.
        if (_runs[slot + 1].Start - piece.Stamp > BacklogTicks)
        {
            _ledger.Release(_runs.Live.End);
        }

        _editor.Put(slot, piece, lostContact: false, trustsNumbers: true).IsVouchedFor = true;
        return Verdict.Taken;
    }

    /// <summary>Follows the numbers of live pieces, and says whether a skipped one means a missing message.</summary>
    private bool CountNumber(in Piece piece)
    {
        var step = _runs.Count > 0 ? piece.Number - _runs.Live.LastNumber : null;
        var wasTrusted = _count >= 0;
        if (step == 1 || piece.CountsOn)
        {
            _count = Math.Min(_count + 1, SteadyCount);
        }
        else if (step is null)
        {
            _count = _runs.Count == 0 && piece.Number is not null ? SteadyCount : 0;
        }
        else if (!RunList.IsSkip(step, _runs.Live.LeadOf(piece), piece.IsStamped))
        {
            _count = CountAfterRenumbering;
        }

        return wasTrusted;
    }

    private long SettledEnd()
    {
        var end = End ?? -1;
        for (var i = _runs.LiveSlot; i > 0 && _runs[i].Start >= Released; i--)
        {
            var isHeld = _runs[i].Waits && _runs.Live.LastStamp - _runs[i].FirstStamp < HoldTicks;
            end = isHeld ? _runs[i - 1].End : end;
        }

        return end;
    }
}
