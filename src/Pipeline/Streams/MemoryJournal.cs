using HrvStream.Ingest;

namespace HrvStream.Pipeline;

/// <summary>The journal of a hub without storage. A stream's beats go when it leaves memory.</summary>
internal sealed class MemoryJournal(MonitorPlan plan) : IBeatJournal
{
    private readonly Dictionary<string, MemoryTimeline> _open = [];

    public SavedStream Open(string stream)
    {
        var kept = new MemoryTimeline(plan.LongestTicks, MonitorPlan.LeadInBeats);
        _open[stream] = kept;
        return new SavedStream(kept.Timeline, 0, default, [], () => false);
    }

    public void Append(SavedStream stream, in BeatMessage message, DateTimeOffset arrival, bool hasBeats)
    {
    }

    public void Released(string stream)
    {
    }

    public void HandedOver(string stream) => _open[stream].Trim();

    public void Close(string stream) => _open.Remove(stream);

    public bool Delete(string stream) => _open.Remove(stream);

    public void Commit()
    {
    }
}
