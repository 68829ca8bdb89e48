using HrvStream.Ingest;
using HrvStream.Preprocess;

namespace HrvStream.Pipeline;

/// <summary>Where a hub keeps its beats. Only the intake thread calls it.</summary>
internal interface IBeatJournal
{
    /// <summary>Opens a stream for writing, and gives what is stored of it.</summary>
    SavedStream Open(string stream);

    /// <summary>Notes a message that the stream's timeline has just taken.</summary>
    void Append(string stream, in BeatMessage message, ReadOnlySpan<Beat> beats, DateTimeOffset arrival);

    /// <summary>Lets go of an open stream, whose beats stay stored.</summary>
    void Close(string stream);

    /// <summary>Erases a stream, and says whether there was one.</summary>
    bool Delete(string stream);

    /// <summary>Returns when all of the above is durable, however long that takes; or false if the service stopped first.</summary>
    bool Commit();
}

/// <summary>What is needed to carry a stream on as if it had never left memory.</summary>
/// <param name="Timeline">Its timeline, which the journal saves as it advances.</param>
/// <param name="Beats">Enough of its latest beats to recompute every result from <paramref name="Published"/> on.</param>
/// <param name="Published">The end, in ticks, of the last window that is known to have been delivered.</param>
/// <param name="LastArrival">When its latest beats arrived.</param>
/// <param name="Alerts">The last alert of each rule.</param>
internal sealed record SavedStream(Timeline Timeline, ReadOnlyMemory<Beat> Beats, long Published, DateTimeOffset LastArrival, IReadOnlyList<HrvAlert> Alerts)
{
    public static SavedStream Empty() => new(new Timeline(), default, 0, default, []);
}

/// <summary>The journal of a hub without storage.</summary>
internal sealed class NoJournal : IBeatJournal
{
    public SavedStream Open(string stream) => SavedStream.Empty();

    public void Append(string stream, in BeatMessage message, ReadOnlySpan<Beat> beats, DateTimeOffset arrival)
    {
    }

    public void Close(string stream)
    {
    }

    public bool Delete(string stream) => false;

    public bool Commit() => true;
}
