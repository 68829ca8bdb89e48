using HrvStream.Ingest;

namespace HrvStream.Pipeline;

/// <summary>Where a hub keeps its beats. Only the intake thread calls it, unless a method says otherwise.</summary>
/// <remarks>
/// While the disk fails, a call waits and tries again, and so does the archive of an open stream. If the service stops first,
/// they throw <see cref="OperationCanceledException"/>. Damage throws <see cref="InvalidDataException"/>.
/// </remarks>
internal interface IBeatJournal
{
    /// <summary>Says what becomes of a submission for a stream. A journal that several processes share writes only the streams that it owns.</summary>
    Admission Admit(in Submission submission) => Admission.Admitted;

    /// <summary>Opens a stream for writing, and gives what is stored of it.</summary>
    SavedStream Open(string stream);

    /// <summary>Notes a message that the stream's timeline has just been given.</summary>
    /// <param name="stream">What <see cref="Open"/> gave.</param>
    /// <param name="message">The message.</param>
    /// <param name="arrival">When it arrived.</param>
    /// <param name="hasBeats">Whether the timeline gained any.</param>
    void Append(SavedStream stream, in BeatMessage message, DateTimeOffset arrival, bool hasBeats);

    /// <summary>Notes that the stream's timeline has just released the beats that waited for further messages.</summary>
    void Released(string stream);

    /// <summary>Notes that the analysis has all of the stream's beats, so that only the store needs them now.</summary>
    void HandedOver(string stream)
    {
    }

    /// <summary>Lets go of an open stream, whose beats stay stored.</summary>
    void Close(string stream);

    /// <summary>Says, from any thread, that a deletion is queued. A full store need not wait for it to free the space.</summary>
    void ExpectDelete(string stream)
    {
    }

    /// <summary>Erases a stream, and says whether there was one.</summary>
    bool Delete(string stream);

    /// <summary>Returns when all of the above is durable, but for the streams of <see cref="TakeLost"/>.</summary>
    void Commit();

    /// <summary>How long to let messages gather after a batch, so that with thousands of streams one commit serves many instead of a few.</summary>
    TimeSpan PauseAfter(List<Submission> batch, int loadedStreams) => TimeSpan.FromMilliseconds(batch.Count < 5000 ? Math.Min(loadedStreams / 2000, 20) : 0);

    /// <summary>Picks the streams that the last commit found to be no longer this process's, or is null. They need no closing.</summary>
    Predicate<string>? TakeLost() => null;
}

internal enum Admission
{
    Admitted,

    /// <summary>The same sending of it was taken before.</summary>
    Repeated,

    NotOwned,
}

/// <summary>What is needed to carry a stream on as if it had never left memory.</summary>
/// <param name="Timeline">Its timeline, with its beats, which the journal saves as it changes.</param>
/// <param name="Published">The end, in ticks, of the last window that is known to have been delivered.</param>
/// <param name="LastArrival">When its latest beats arrived.</param>
/// <param name="Alerts">The last alert of each rule.</param>
/// <param name="TakeDamage">Says whether stored beats were found damaged, and passed over, since it was last asked.</param>
internal sealed record SavedStream(StreamTimeline Timeline, long Published, DateTimeOffset LastArrival, IReadOnlyList<HrvAlert> Alerts, Func<bool> TakeDamage)
{
    /// <summary>The journal's own record of the stream, which spares it a look-up for each message.</summary>
    public object? Record { get; init; }
}
