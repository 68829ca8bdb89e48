using HrvStream.Ingest;
using HrvStream.Preprocess;

namespace HrvStream.Pipeline;

/// <summary>Puts messages on their streams' timelines, an ECG by way of its detector, and notes them in the journal.</summary>
internal sealed class BeatPlacer(HubContext hub, IBeatJournal journal, WindowFeeder windows)
{
    // Beats after a gap wait for the next few messages, but no longer than this.
    private static readonly TimeSpan LongestHold = TimeSpan.FromSeconds(10);

    public long BeatsTaken { get; private set; }

    /// <summary>Messages whose beats were all stored before.</summary>
    public long Repeats { get; private set; }

    /// <summary>Messages that were refused because they have no place on the timeline.</summary>
    public long Unplaced { get; private set; }

    /// <summary>Gives the message's refusal, if any.</summary>
    public StreamError? Accept(IntakeStream stream, in Submission submission)
    {
        var (verdict, isRepeat) = submission.Ecg is { } ecg ? TakeEcg(stream, ecg, submission) : TakeIntervals(stream, submission);
        if (Refuse(stream, verdict) is { } refusal)
        {
            return refusal;
        }

        stream.LastMessage = submission.Arrival;
        if (isRepeat)
        {
            Repeats++;
            (submission.Receipt as IDropReceipt)?.NoteDropped();
        }

        return null;
    }

    /// <summary>Takes the beats that a stream's detector still holds.</summary>
    public void CloseEcg(IntakeStream stream)
    {
        if (stream.Ecg is not null)
        {
            stream.Ecg.Close();
            Refuse(stream, PlaceFound(stream, stream.LastMessage, received: 0));
        }
    }

    /// <summary>Lets time pass for a stream: takes the beats that have waited long enough for further messages, or all if it is idle.</summary>
    public void Tick(IntakeStream stream, DateTimeOffset now, bool isIdle)
    {
        if (isIdle)
        {
            CloseEcg(stream);
        }
        else if (stream.Ecg is not null)
        {
            stream.Ecg.Tick(BeatTime.FromDate(now));
            Refuse(stream, PlaceFound(stream, stream.LastMessage, received: 0));
        }

        // In this order, the timeline of a stream that is sending is not fetched from memory.
        if ((isIdle || now - stream.LastArrival >= LongestHold) && stream.Timeline.Released < stream.Timeline.End)
        {
            var released = stream.Timeline.Released;
            HandOver(stream, stream.Timeline.ReleaseAll(), released, received: 0);
            journal.Released(stream.Id);
        }
    }

    private (Verdict Verdict, bool IsRepeat) TakeIntervals(IntakeStream stream, in Submission submission)
    {
        var message = submission.Message;
        if (message.Reset)
        {
            // What the detector holds is the last person's.
            CloseEcg(stream);
        }

        var outcome = Place(stream, message, submission.Arrival, submission.Arrival, submission.Received);
        return (outcome.Verdict, outcome.Gained <= 0 && (!message.Rr.IsEmpty || outcome.Verdict == Verdict.Resend));
    }

    private (Verdict Verdict, bool IsRepeat) TakeEcg(IntakeStream stream, EcgMessage message, in Submission submission)
    {
        stream.Ecg ??= new EcgFeed(stream.Timeline, hub.Plan.CleaningFor(stream.Id).Profile);
        var verdict = stream.Ecg.Take(message, BeatTime.FromDate(submission.Arrival));
        var ofBeats = PlaceFound(stream, submission.Arrival, submission.Received);
        return (verdict == Verdict.Taken ? ofBeats : verdict, verdict == Verdict.Resend);
    }

    /// <summary>Places the beats that were found in a stream's ECG, and gives the last refusal, if there was one.</summary>
    private Verdict PlaceFound(IntakeStream stream, DateTimeOffset arrival, long received)
    {
        var verdict = Verdict.Taken;
        foreach (var (message, placedAs) in stream.Ecg!.TakeFound())
        {
            var outcome = Place(stream, message, BeatTime.ToDate(placedAs), arrival, received);
            verdict = outcome.Verdict is Verdict.Taken or Verdict.Resend ? verdict : outcome.Verdict;
        }

        stream.Live.Digest.Ecg = stream.Ecg.Trace;
        return verdict;
    }

    /// <param name="stream">The stream.</param>
    /// <param name="message">The message.</param>
    /// <param name="placedAs">The arrival by which the timeline judges it.</param>
    /// <param name="arrival">When it, or the ECG that it was found in, arrived.</param>
    /// <param name="received">The same as a high-resolution timestamp, or zero.</param>
    private Outcome Place(IntakeStream stream, in BeatMessage message, DateTimeOffset placedAs, DateTimeOffset arrival, long received)
    {
        if (message.Reset)
        {
            // The last person's alerts are cleared by the windows that raised them.
            windows.WarmUp(stream);
        }

        var released = stream.Timeline.Released;
        var outcome = stream.Timeline.Take(message, BeatTime.FromDate(placedAs));
        stream.ReportDamage(hub);
        if (outcome.Verdict is not (Verdict.Resend or Verdict.Future))
        {
            journal.Append(stream.Saved!, message, placedAs, hasBeats: outcome.Gained > 0);
            stream.LastArrival = outcome.Gained > 0 || stream.LastArrival == default ? arrival : stream.LastArrival;
            HandOver(stream, outcome, released, received);
        }

        BeatsTaken += Math.Max(0, outcome.Gained);
        return outcome;
    }

    private StreamError? Refuse(IntakeStream stream, Verdict verdict)
    {
        if (MessageCheck.Explain(verdict) is not var (code, reason))
        {
            return null;
        }

        Unplaced++;
        return hub.Report(stream.Id, code, reason);
    }

    private void HandOver(IntakeStream stream, in Outcome outcome, long releasedBefore, long received)
    {
        windows.Take(stream, outcome, releasedBefore, received);
        Warn(stream, stream.Condition);
    }

    // A sensor that has no contact or sends no intervals is nothing that its sender can mend, so only the status shows it.
    private void Warn(IntakeStream stream, SenderCondition condition)
    {
        var news = condition.Faults & ~stream.Faults & ~(SenderFaults.NoContact | SenderFaults.NoIntervals);
        stream.Faults = condition.Faults;
        if (news != SenderFaults.None)
        {
            Array.ForEach((condition with { Faults = news }).Warnings(stream.Id), hub.Errors.Publish);
        }
    }
}
