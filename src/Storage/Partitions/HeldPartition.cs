using HrvStream.Storage.Beats;

namespace HrvStream.Storage.Partitions;

/// <summary>A message that a node has forwarded to the owner of its stream. It is the message's receipt in the owner's hub.</summary>
internal interface IForwarded
{
    /// <summary>The <see cref="Postgres.NodeSeat.Writer"/> of the node that sent it.</summary>
    long Sender { get; }

    /// <summary>Rises with each message of that node.</summary>
    long Number { get; }

    /// <summary>Its partition as this node held it when the call came. If that ends, the rest of the call is refused too, so none overtakes another.</summary>
    HeldPartition Holding { get; }
}

/// <summary>A partition from when this node claims it until it loses or releases it. Only the intake's thread writes it.</summary>
internal sealed class HeldPartition(int number, long epoch, TimeSpan retention)
{
    // Row ids begin with the epoch, so that each owner's follow those of all before it.
    private const int RowBitsPerEpoch = 36;

    private volatile bool _isLeaving;
    private volatile bool _isReleased;
    private long _oldestRow;

    public int Number => number;

    public long Epoch => epoch;

    public Journal Journal { get; } = new(new(), epoch << RowBitsPerEpoch, retention);

    public SenderMarks Senders { get; } = new();

    /// <summary>The streams in which its claim met damage. Each reports that when it is next opened.</summary>
    public HashSet<string> Damaged { get; } = [];

    /// <summary>For the coming commit, before its folds.</summary>
    public List<object> Deletions { get; } = [];

    /// <summary>The streams of <see cref="Deletions"/>, whose rows must not be read any more.</summary>
    public HashSet<string> Deleted { get; } = [];

    /// <summary>For the coming commit, after its folds: alerts, and what has been delivered.</summary>
    public List<object> Notes { get; } = [];

    /// <summary>Whether it takes no more messages.</summary>
    public bool IsLeaving => _isLeaving;

    /// <summary>Whether the coming commit is its last here.</summary>
    public bool IsReleased => _isReleased;

    public bool HasNews => !Journal.IsEmpty || Senders.HasChanged || Deletions.Count + Notes.Count > 0;

    /// <summary>Any thread may call it.</summary>
    public void Leave() => _isLeaving = true;

    /// <summary>Any thread may call it.</summary>
    public void Release() => _isReleased = true;

    /// <summary>Adds its part to a commit.</summary>
    public void WriteTo(CommitStatement commit, long oldestNeeded)
    {
        commit.Changes.AddRange(Deletions);
        foreach (var stream in Journal.Due)
        {
            Fold(stream, commit.Changes);
        }

        commit.Changes.AddRange(Notes);

        // This commit's row always stays, as it has the senders' marks of the rows that go.
        var oldestKept = Math.Min(oldestNeeded, Journal.RowId);
        var trims = Journal.Due.Count + Deletions.Count > 0 && oldestKept > _oldestRow;
        if (trims)
        {
            commit.Changes.Add(Changes.Trim(number, _oldestRow, oldestKept));
            _oldestRow = oldestKept;
        }

        if (oldestNeeded > Journal.RowId)
        {
            // Every stream in it is being folded.
            Journal.Row.Clear();
        }

        if (trims || !Journal.Row.IsEmpty || Senders.HasChanged)
        {
            commit.Add(this, Journal.RowId, Journal.Row.Seal(), Senders.TakeChanged(all: trims));
        }
        else
        {
            commit.Add(this, rowId: 0, [], []);
        }
    }

    public void NoteCommitted()
    {
        Journal.NoteCommitted();
        Deletions.Clear();
        Deleted.Clear();
        Notes.Clear();
    }

    private void Fold(OpenStream stream, List<object> changes)
    {
        var chunks = (PostgresChunks)stream.Chunks;
        var (row, tail) = stream.Fold(Journal.RowId);
        changes.Add(Changes.Stream(number, row));
        changes.AddRange(chunks.Dropped.Select(last => Changes.DropChunk(number, stream.Id, last)));
        changes.AddRange(chunks.Added.Append(tail).OfType<ChunkRow>().Select(chunk => Changes.AddChunk(number, chunk)));
    }
}
