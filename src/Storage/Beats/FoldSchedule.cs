namespace HrvStream.Storage.Beats;

/// <summary>Decides when each stream's tail becomes a chunk, and so how much of the journal is still needed.</summary>
internal sealed class FoldSchedule(TimeSpan age)
{
    // About four minutes. History that comes in bulk is folded at once, and so leaves no large buffer with each stream.
    private const int LongestTail = 320;

    // Streams that started together fall due together; a few a commit keeps that from delaying acknowledgements.
    // With many streams it takes more, for all to have their turn before they are twice as old.
    private const int FewestFoldsPerCommit = 8;
    private const int StreamsPerFold = 2000;

    private readonly Queue<(OpenStream Stream, long Row, long Since)> _waiting = new();

    /// <summary>The streams to fold in the coming commit.</summary>
    public HashSet<OpenStream> Due { get; } = [];

    public void Touch(OpenStream stream, long journalRow, long now)
    {
        if (stream.FirstUnfolded is null)
        {
            stream.FirstUnfolded = journalRow;
            _waiting.Enqueue((stream, journalRow, now));
        }

        if (!stream.IsStored || stream.Chunks.HasChanged || stream.Timeline.Archive.TailLength >= LongestTail)
        {
            Due.Add(stream);
        }
    }

    public void Forget(OpenStream stream)
    {
        stream.FirstUnfolded = null;
        Due.Remove(stream);
    }

    /// <summary>Adds the streams that have waited long enough to <see cref="Due"/>, and gives the oldest journal row that the rest need.</summary>
    public long? Advance(long now, bool all)
    {
        var mostFolds = Math.Max(FewestFoldsPerCommit, _waiting.Count / StreamsPerFold);
        for (var folds = 0; _waiting.TryPeek(out var next); _waiting.Dequeue())
        {
            if (next.Stream.FirstUnfolded != next.Row || Due.Contains(next.Stream))
            {
                continue;
            }

            // The absolute value keeps a clock that was set back from stopping the folding.
            if (!all && Math.Abs(now - next.Since) < (folds++ < mostFolds ? age.Ticks : 2 * age.Ticks))
            {
                return next.Row;
            }

            Due.Add(next.Stream);
        }

        return null;
    }
}
