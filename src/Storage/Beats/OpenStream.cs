using System.Text.Json;
using HrvStream.Pipeline;
using HrvStream.Preprocess;
using HrvStream.Storage.Codecs;

namespace HrvStream.Storage.Beats;

/// <summary>A stream that is being written, in either database. Its tail, the beats that are in no chunk yet, is safe in the journal.</summary>
internal sealed class OpenStream(long id, string name, StoredChunks chunks)
{
    public long Id => id;

    public string Name => name;

    public StoredChunks Chunks => chunks;

    public StreamTimeline Timeline { get; } = new(new BeatArchive(chunks));

    /// <summary>When its latest beats arrived or, if none has, its first message.</summary>
    public long Arrived { get; private set; }

    /// <summary>The end of the last window that is known to have been delivered.</summary>
    public long Published { get; set; }

    /// <summary>The last journal row whose entries for this stream are in its own row and chunks.</summary>
    public long Folded { get; private set; }

    /// <summary>The first journal row with later entries for it, if there is one.</summary>
    public long? FirstUnfolded { get; set; }

    /// <summary>Whether it has a row yet.</summary>
    public bool IsStored { get; private set; }

    public bool IsClosed { get; set; }

    /// <summary>The timeline of format 1, for a row that has not been written since.</summary>
    public Timeline? OldTimeline { get; private set; }

    /// <summary>If its timeline is of format 1, call <see cref="AdoptOldTimeline"/> next.</summary>
    public static OpenStream Of(StreamRow row, StoredChunks chunks)
    {
        var stream = new OpenStream(row.Id, row.Name, chunks) { Arrived = row.Arrived, Published = row.Published, Folded = row.Folded, IsStored = true };
        stream.ReadTimeline(row.TimelineFormat, row.Timeline);
        return stream;
    }

    public void AdoptOldTimeline()
    {
        if (OldTimeline is { } old)
        {
            Timeline.Adopt(old.State, old.Fingerprints);
            OldTimeline = null;
        }
    }

    /// <summary>Gives it to the hub, with the stored JSON of the last alert of each rule.</summary>
    public SavedStream ToSaved(List<string> alerts)
    {
        AdoptOldTimeline();
        return new SavedStream(Timeline, Published, Arrived == 0 ? default : BeatTime.ToDate(Arrived), ReadAlerts(alerts), TakeDamage) { Record = this };
    }

    /// <summary>The stream that gave this to the hub.</summary>
    public static OpenStream Of(SavedStream saved) => (OpenStream)saved.Record!;

    /// <summary>Notes a message that the timeline has been given.</summary>
    public void NoteMessage(long arrival, bool hasBeats)
    {
        Arrived = hasBeats || Arrived == 0 ? arrival : Arrived;

        // Beats can move back from under windows that were delivered.
        Published = Math.Min(Published, Timeline.End ?? Published);
    }

    /// <summary>Says whether damage was met since this was last asked.</summary>
    public bool TakeDamage()
    {
        var isDamaged = chunks.IsDamaged;
        chunks.IsDamaged = false;
        return isDamaged;
    }

    /// <summary>Its row, and its tail as a chunk, which free the journal of it up to a row. Call <see cref="NoteFolded"/> once they are committed.</summary>
    public (StreamRow Row, ChunkRow? Tail) Fold(long journalRow) => (
        new StreamRow(id, name, Arrived, Published, journalRow, TimelineCodec.Format, TimelineCodec.Encode(Timeline)),
        Timeline.Archive.Tail() is { } tail ? ChunkRow.Of(id, tail, Arrived) : null);

    public void NoteFolded()
    {
        Timeline.Archive.ClearTail();
        chunks.NoteFolded();
        IsStored = true;
        FirstUnfolded = null;
    }

    private List<HrvAlert> ReadAlerts(List<string> alerts)
    {
        try
        {
            return alerts.ConvertAll(json => JsonSerializer.Deserialize<HrvAlert>(json)!);
        }
        catch (JsonException)
        {
            chunks.IsDamaged = true;
            return [];
        }
    }

    private void ReadTimeline(int format, object blob)
    {
        if (Blob.Content(blob) is null)
        {
            // Only what helps to place the next few messages is lost. The beats show where to carry on.
            chunks.IsDamaged = true;
            OldTimeline = new Timeline(default(TimelineState) with { End = chunks.End() }, []);
        }
        else if (format == TimelineCodec.Format)
        {
            TimelineCodec.Decode(blob, Timeline);
        }
        else
        {
            OldTimeline = TimelineCodec.DecodeFormat1(blob);
        }
    }
}
