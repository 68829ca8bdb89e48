using HrvStream.Pipeline;
using HrvStream.Preprocess;
using HrvStream.Service.Streams;
using HrvStream.Storage.Codecs;

namespace HrvStream.Storage.Beats;

/// <summary>Reads stored beats from either database, on any thread. No query stays open between chunks, so a slow caller holds nothing up.</summary>
internal abstract class ChunkReader : IBeatHistory
{
    private const int ChunksAtOnce = 32;

    public (long First, long Last)? Extent(string stream)
    {
        var tail = TailOf(stream);
        var chunks = ExtentOfChunks(stream);
        return tail is null ? chunks : (chunks?.First ?? tail.First, Math.Max(chunks?.Last ?? 0, tail.Last));
    }

    public IEnumerable<Beat[]> Read(string stream, long from, long to, int leadIn)
    {
        var earlier = ChunksBefore(stream, from, Math.Max(leadIn, 1));
        for (var i = earlier.Count - 1; i >= 0; i--)
        {
            yield return earlier[i].Unpack();
        }

        // From the last beat given, and not from the time asked for: chunks may have been folded or rewritten in between.
        var position = earlier.Count > 0 ? earlier[0].Last : -1;
        var isLast = false;
        while (!isLast && position < to)
        {
            (var chunks, isLast) = ReadOn(stream, position);
            foreach (var chunk in chunks)
            {
                if (position >= to || (chunk ?? throw Blob.Damaged()).First > to)
                {
                    yield break;
                }

                if (chunk.Last > position)
                {
                    yield return chunk.First > position ? chunk.Unpack() : Array.FindAll(chunk.Unpack(), beat => beat.Time > position);
                    position = chunk.Last;
                }
            }
        }
    }

    public abstract List<string> StreamsByArrival(long after, long before);

    /// <summary>The first chunks, as many as it takes to hold a number of beats.</summary>
    protected static List<Chunk> TakeBeats(IEnumerable<Chunk?> chunks, int count)
    {
        List<Chunk> taken = [];
        foreach (var chunk in chunks)
        {
            taken.Add(chunk ?? throw Blob.Damaged());
            count -= chunk.Count;
            if (count <= 0)
            {
                break;
            }
        }

        return taken;
    }

    /// <summary>The beats that are only in the journal so far.</summary>
    protected abstract Chunk? TailOf(string stream);

    protected abstract (long First, long Last)? ExtentOfChunks(string stream);

    /// <summary>The last chunks that end before a time, latest first: as many as <see cref="TakeBeats"/> takes.</summary>
    protected abstract List<Chunk> ChunksBefore(string stream, long time, int beats);

    /// <summary>The first chunks that end at or after a time, earliest first. A damaged one is null.</summary>
    protected abstract List<Chunk?> ChunksFrom(string stream, long time, int limit);

    private (List<Chunk?> Chunks, bool IsLast) ReadOn(string stream, long position)
    {
        // On PostgreSQL the tail takes a replay of the journal, so it is left until a page shows that the end is near.
        var chunks = ChunksFrom(stream, position + 1, ChunksAtOnce);
        if (chunks.Count == ChunksAtOnce)
        {
            return (chunks, false);
        }

        // The tail is taken before the last chunks. If it is folded meanwhile, the query finds it too, and the caller passes it over.
        var tail = TailOf(stream);
        chunks = ChunksFrom(stream, position + 1, ChunksAtOnce);
        var isLast = chunks.Count < ChunksAtOnce;
        return (isLast && tail is not null ? [.. chunks, tail] : chunks, isLast);
    }
}
