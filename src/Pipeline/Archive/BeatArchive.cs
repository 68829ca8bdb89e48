using System.Runtime.InteropServices;
using HrvStream.Preprocess;

namespace HrvStream.Pipeline;

/// <summary>
/// One stream's beats, in time order: the chunks of a table, then the tail, which is the newest beats that are in no chunk yet.
/// One thread writes and reads it; any thread may take <see cref="Tail"/>.
/// </summary>
internal sealed class BeatArchive(IChunkTable table)
{
    // Short enough to rewrite for each late message, and long enough for a row's own cost not to matter.
    private const int RewrittenChunkBeats = 256;
    private const int ChunksAtOnce = 4;
    private const int LargestKeptBytes = 512;

    // A chunk this near to a change is rewritten with it, so that a backlog of single beats does not leave a chunk for each.
    private const long NeighbourTicks = 10 * TimeSpan.TicksPerSecond;

    private readonly Lock _gate = new();
    private BinaryWriter? _tail;
    private BeatCodec _codec;
    private long _tailFirst;
    private long _tailLast;

    /// <inheritdoc cref="IChunkTable.KnownFrom"/>
    public long KnownFrom => table.KnownFrom;

    public int TailLength { get; private set; }

    public Chunk? Tail()
    {
        lock (_gate)
        {
            return TailLength == 0 ? null : new Chunk(_tailFirst, _tailLast, TailLength, ((MemoryStream)_tail!.BaseStream).ToArray());
        }
    }

    /// <summary>Call once the tail is a chunk of the table.</summary>
    public void ClearTail()
    {
        lock (_gate)
        {
            // A buffer that is used again makes no garbage, but one burst must not leave a large one with the stream for good.
            if (_tail?.BaseStream is MemoryStream { Capacity: <= LargestKeptBytes } buffer)
            {
                buffer.SetLength(0);
            }
            else
            {
                _tail = null;
            }

            _codec = default;
            TailLength = 0;
        }
    }

    /// <summary>Adds beats that are later than all others.</summary>
    public void Append(ReadOnlySpan<Beat> beats)
    {
        lock (_gate)
        {
            foreach (ref readonly var beat in beats)
            {
                _tail ??= new BinaryWriter(new MemoryStream());
                _codec.Write(_tail, beat);
                _tailFirst = TailLength == 0 ? beat.Time : _tailFirst;
                _tailLast = beat.Time;
                TailLength++;
            }
        }
    }

    /// <summary>The beats from one time to another, both included.</summary>
    public List<Beat> Read(long from, long to)
    {
        List<Beat> beats = [];
        foreach (var chunk in TableChunks(from, to))
        {
            beats.AddRange(chunk.Unpack());
        }

        if (TailLength > 0 && _tailFirst <= to)
        {
            beats.AddRange(Tail()!.Unpack());
        }

        beats.RemoveAll(beat => beat.Time < from || beat.Time > to);
        return beats;
    }

    /// <summary>The last few beats at or before a time, in time order.</summary>
    public List<Beat> ReadUpTo(long time, int count)
    {
        var beats = Read(time, time);
        var earlier = Tail() is { } tail && tail.First < time ? tail : table.From(time, 1).Find(chunk => chunk.First < time);
        beats.InsertRange(0, earlier?.Unpack().Where(beat => beat.Time < time) ?? []);
        var position = earlier?.First ?? time;
        while (beats.Count < count && table.LastBefore(position) is { } chunk)
        {
            beats.InsertRange(0, chunk.Unpack());
            position = chunk.First;
        }

        beats.RemoveRange(0, Math.Max(0, beats.Count - count));
        return beats;
    }

    /// <summary>The first beat after a time.</summary>
    public Beat? FirstAfter(long time)
    {
        var chunk = table.From(time + 1, 1).FirstOrDefault() ?? Tail();
        return chunk?.Last > time ? Array.Find(chunk.Unpack(), beat => beat.Time > time) : null;
    }

    /// <summary>Puts beats in place of all those from one time to another. They must lie in that span themselves.</summary>
    public void Replace(long from, long to, List<Beat> beats)
    {
        var tailFrom = TailLength > 0 ? _tailFirst : long.MaxValue;
        if (from < tailFrom)
        {
            ReplaceInTable(from, Math.Min(to, tailFrom - 1), beats.FindAll(beat => beat.Time < tailFrom));
        }

        if (to >= tailFrom)
        {
            var spliced = Splice([Tail()!], from, to, beats.FindAll(beat => beat.Time >= tailFrom));
            lock (_gate)
            {
                ClearTail();
                Append(CollectionsMarshal.AsSpan(spliced));
            }
        }
    }

    private static List<Beat> Splice(List<Chunk> chunks, long from, long to, List<Beat> beats)
    {
        var old = chunks.SelectMany(chunk => chunk.Unpack()).ToList();
        return [.. old.Where(beat => beat.Time < from), .. beats, .. old.Where(beat => beat.Time > to)];
    }

    private void ReplaceInTable(long from, long to, List<Beat> beats)
    {
        var old = TableChunks(from - NeighbourTicks, to + NeighbourTicks);
        var spliced = Splice(old, from, to, beats);
        var first = old.Count > 0 ? Math.Min(from, old[0].First) : from;
        var last = old.Count > 0 ? Math.Max(to, old[^1].Last) : to;
        table.Replace(first, last, [.. spliced.Chunk(RewrittenChunkBeats).Select(some => Chunk.Of(some))]);
    }

    private List<Chunk> TableChunks(long from, long to)
    {
        List<Chunk> found = [];
        var isInTail = TailLength > 0 && from >= _tailFirst;
        while (!isInTail)
        {
            var next = table.From(found.Count > 0 ? found[^1].Last + 1 : from, ChunksAtOnce);
            var wanted = next.FindAll(chunk => chunk.First <= to);
            found.AddRange(wanted);
            if (wanted.Count < ChunksAtOnce)
            {
                break;
            }
        }

        return found;
    }
}
