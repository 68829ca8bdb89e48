using System.Text;
using HrvStream.Pipeline;
using HrvStream.Preprocess;
using HrvStream.Reporting.Charts;
using HrvStream.Service.Nodes;
using HrvStream.Service.Streams;
using HrvStream.Web.Http;

namespace HrvStream.Web.Live;

/// <summary>Asks after streams' present state, which only their nodes have. Those answer with the JSON that is to be sent.</summary>
internal sealed class StreamQuestions
{
    private const string List = "stream-list";
    private const string Knows = "stream-known";
    private const string Details = "stream-details";
    private const string Strip = "stream-ecg";

    private readonly INodes _nodes;
    private readonly IStreamDirectory _directory;
    private readonly IBeatHistory _store;
    private readonly MonitorPlan _plan;
    private readonly ISimulatedStreams _demo;

    public StreamQuestions(INodes nodes, Answers answers, IStreamDirectory directory, IBeatHistory store, MonitorPlan plan, ISimulatedStreams demo)
    {
        _nodes = nodes;
        _directory = directory;
        _store = store;
        _plan = plan;
        _demo = demo;
        answers.Add(List, AnswerList);
        answers.Add(Knows, request => directory.Find(Encoding.UTF8.GetString(request)) is null ? [] : request);
        answers.Add(Details, request => AnswerDetails(Encoding.UTF8.GetString(request)));
        answers.Add(Strip, request => AnswerStrip(Encoding.UTF8.GetString(request)));
    }

    /// <summary>The first streams whose ids follow one, in order. It fails if a node does not answer, since the rest would look like all.</summary>
    public async Task<List<(string Id, byte[] Json)>> ListAsync(StreamFilter filter, string after, int limit, CancellationToken cancellationToken)
    {
        var request = Bytes.Write(writer =>
        {
            filter.Write(writer);
            writer.Write(after);
            writer.Write(limit);
        });
        var answers = await Task.WhenAll(_nodes.Others.Append(_nodes.Self).Select(node => _nodes.AskAsync(node, List, request, cancellationToken)));
        return [.. answers.SelectMany(ReadList).DistinctBy(stream => stream.Id).OrderBy(stream => stream.Id, StringComparer.Ordinal).Take(limit)];

        static List<(string Id, byte[] Json)> ReadList(byte[] answer)
        {
            using var reader = Bytes.Open(answer);
            return reader.ReadList(() => (reader.ReadString(), reader.ReadBlock()));
        }
    }

    /// <summary>Whether a stream is listed.</summary>
    public async Task<bool> IsKnownAsync(string stream, CancellationToken cancellationToken) => await AskOwnerAsync(stream, Knows, cancellationToken) is not null;

    /// <summary>A stream with its latest results, or null if there is none.</summary>
    public Task<byte[]?> DetailsAsync(string stream, CancellationToken cancellationToken) => AskOwnerAsync(stream, Details, cancellationToken);

    /// <summary>The newest strip of a stream's ECG, or null if it is not being sent one.</summary>
    public Task<byte[]?> StripAsync(string stream, CancellationToken cancellationToken) => AskOwnerAsync(stream, Strip, cancellationToken);

    private async Task<byte[]?> AskOwnerAsync(string stream, string question, CancellationToken cancellationToken) =>
        await _nodes.AskOwnerAsync(stream, question, Encoding.UTF8.GetBytes(stream), cancellationToken) is { Length: > 0 } answer ? answer : null;

    private byte[] AnswerList(byte[] request)
    {
        using var reader = Bytes.Open(request);
        var filter = StreamFilter.Read(reader);
        var after = reader.ReadString();
        var summaries = _directory.Streams.Where(digest => string.CompareOrdinal(digest.Id, after) > 0 && filter.Matches(digest.Id))
            .OrderBy(digest => digest.Id, StringComparer.Ordinal)
            .Select(digest => digest.Summarize())
            .OfType<StreamSummary>()
            .Take(reader.ReadInt32())
            .ToList();
        return Bytes.Write(writer => writer.WriteList(summaries, summary =>
        {
            writer.Write(summary.Id);
            writer.WriteBlock(Responses.Render(json => SummaryJson.Write(json, summary, _plan, _demo)));
        }));
    }

    private byte[] AnswerDetails(string id)
    {
        var stored = _store.Extent(id);
        var summary = _directory.Find(id) ?? (stored is { } extent ? Dormant(id, extent.Last) : null);
        return summary is null ? [] : Responses.Render(writer =>
        {
            writer.WriteStartObject();
            SummaryJson.WriteProperties(writer, summary, _plan, _demo);
            writer.WriteString("firstBeat", BeatTime.ToDate(stored?.First ?? BeatTime.FromDate(summary.LastBeat)).UtcDateTime);
            writer.WriteStartObject("results");
            foreach (var result in summary.Latest.OfType<HrvResult>())
            {
                writer.WritePropertyName(result.Window);
                ResultJson.Write(writer, result);
            }

            writer.WriteEndObject();
            writer.WriteEndObject();
        });
    }

    private byte[] AnswerStrip(string id) =>
        _directory.Find(id)?.Ecg?.Read() is var (strip, beats) ? Responses.Render(writer => EcgStripJson.Write(writer, strip, beats, _plan.CleaningFor(id))) : [];

    // A stream that is on disk only: there were more than Streams:Max idle ones.
    private StreamSummary Dormant(string id, long lastBeat)
    {
        var (last, windows) = (BeatTime.ToDate(lastBeat), _plan.Names.Length);
        return new(id, StreamState.Stale, last, last, null, new HrvResult?[windows], new TimeSpan[windows], [], [], 0);
    }
}
