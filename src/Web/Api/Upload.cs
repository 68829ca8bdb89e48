using HrvStream.Ingest;
using HrvStream.Pipeline;
using HrvStream.Reporting.Pages;
using HrvStream.Service.Health;

namespace HrvStream.Web.Api;

/// <summary>One uploaded file, and the bounds that keep its analysis from taking the service's memory.</summary>
internal sealed class Upload(string name, ReadOnlyMemory<byte> content)
{
    // A week's Holter recording fits, at 115 beats a minute.
    private const int MostValues = 1_200_000;
    private const int LongestDays = 8;
    private const string Advice = "Upload a part of it, or use 'hrvstream analyze'.";
    private const long MostUnpackedBytes = 64 << 20;
    private const int MostRecordings = 50;

    private static readonly ValueLimit Limit = new(MostValues, $"An upload may hold {MostValues:N0} beats or rows, and this file has more. {Advice}") { UnpackedBytes = MostUnpackedBytes };

    private ReadOnlyMemory<byte> _content = content;

    /// <summary>One item, or one for each recording of an archive that holds several. Call it once.</summary>
    /// <exception cref="InputException">The file cannot be read, or is too long.</exception>
    public List<ReportItem> Analyze(ReadOptions reading, MonitorPlan plan)
    {
        var garbage = new WorkGarbage { InputBytes = _content.Length };
        reading = reading with { Limit = Limit };
        try
        {
            return AnalyzeSeveral(reading, plan, garbage) ?? [Analyze(() => Read(reading), plan, garbage)];
        }
        finally
        {
            _content = default;
            garbage.Release();
        }
    }

    // Each stage has a method of its own, so that nothing on the stack keeps its arrays alive after it.
    private static ReportItem Analyze(Func<Recording> read, MonitorPlan plan, WorkGarbage garbage)
    {
        var recording = read();
        garbage.Release();

        // A few rows can stand for a long time, so their number alone does not bound the samples.
        var record = new HrvRecord(recording.Name, recording.Beats.Span, plan);
        if (record.SignalDuration > TimeSpan.FromDays(LongestDays))
        {
            throw new InputException($"An upload may cover {LongestDays} days, and this file covers more. {Advice}");
        }

        return ReportItem.FromRecording(recording, record, plan);
    }

    // Null unless the file is an archive of several recordings.
    private List<ReportItem>? AnalyzeSeveral(ReadOptions reading, MonitorPlan plan, WorkGarbage garbage)
    {
        if (Archive.Open(new InputContent(name, _content), Limit) is not { Recordings.Count: > 1 } archive)
        {
            return null;
        }

        if (archive.Recordings.Count > MostRecordings)
        {
            throw new InputException($"An uploaded archive may hold {MostRecordings} recordings, and this one has {archive.Recordings.Count}. {Advice}");
        }

        List<ReportItem> items = [];
        foreach (var entry in archive.Recordings)
        {
            try
            {
                items.Add(Analyze(() => entry.Read(reading).WithWarning(archive.Warning), plan, garbage));
            }
            catch (InputException error)
            {
                items.Add(ReportItem.Failed(entry.Name, error.Message));
            }

            garbage.Release();
        }

        return items;
    }

    private Recording Read(ReadOptions reading)
    {
        var bytes = _content;
        _content = default;
        return RecordingReader.Read(name, bytes, reading);
    }
}
