using System.Buffers;
using System.Text.Json;
using HrvStream.Ingest;
using HrvStream.Pipeline;
using HrvStream.Reporting.Charts;
using HrvStream.Reporting.Formats;

namespace HrvStream.Reporting.Pages;

/// <summary>One file of a report or an upload, reduced to the JSON that its charts need: a few hundred kB whatever its length.</summary>
internal sealed class ReportItem
{
    private ReportItem(string name, Action<Utf8JsonWriter> writeProperties)
    {
        var buffer = new ArrayBufferWriter<byte>();

        // The default encoder escapes '<', so no name can close the script element that holds this in a report.
        using (var writer = new Utf8JsonWriter(buffer))
        {
            writer.WriteStartObject();
            writer.WriteString("name", name);
            writeProperties(writer);
            writer.WriteEndObject();
        }

        Json = buffer.WrittenSpan.ToArray();
    }

    public byte[] Json { get; }

    public static ReportItem Failed(string name, string error) => new(name, writer => writer.WriteString("error", error));

    /// <summary>Analyses a recording for its charts alone, given the record of its beats.</summary>
    public static ReportItem FromRecording(Recording recording, HrvRecord record, MonitorPlan plan)
    {
        var charts = TimeCharts.Over(recording, plan);
        charts.Push(recording.Beats.Span);
        charts.Push(record.Beats.Span);
        return FromRecording(recording, plan, charts, new RecordAnalysis(record.Analyze(), record.AnalyzeSpectrum()));
    }

    /// <summary>A recording that has been analysed, with its spectrum, and whose charts have been filled.</summary>
    public static ReportItem FromRecording(Recording recording, MonitorPlan plan, TimeCharts charts, RecordAnalysis analysis) => new(recording.Name, writer =>
    {
        var cleaning = plan.CleaningFor(recording.Name);
        writer.WriteString("axis", recording.HasClock ? "clock" : "elapsed");
        writer.WriteString("format", recording.Format);
        writer.WriteString("cleaning", cleaning.Enabled ? cleaning.Profile.ToString().ToLowerInvariant() : "off");
        WriteWarnings(writer, recording.Warnings);
        charts.WriteProperties(writer);
        EcgStripJson.WriteProperty(writer, recording, cleaning);
        WriteAnalysis(writer, analysis);
    });

    public static ReportItem FromSignal(Signal signal, RecordAnalysis analysis) => new(signal.Name, writer =>
    {
        writer.WriteString("axis", "samples");
        writer.WriteNumber("from", 0);
        writer.WriteNumber("to", signal.Samples.Length);
        WriteWarnings(writer, signal.Warnings);
        WriteTrace(writer, signal.Samples.Span);
        WriteAnalysis(writer, analysis);
    });

    private static void WriteAnalysis(Utf8JsonWriter writer, RecordAnalysis analysis)
    {
        AnalysisJson.WriteProperties(writer, analysis.Result, analysis.Spectrum);
        if (analysis.Surrogates is { } test)
        {
            SurrogateJson.WriteProperty(writer, test);
        }

        if (analysis.Parts is { } parts)
        {
            writer.WriteString("partsError", parts.Error);
            writer.WriteNumber("partCount", parts.Count);
            writer.WriteStartArray("parts");
            foreach (var part in parts.First)
            {
                ResultJson.Write(writer, part);
            }

            writer.WriteEndArray();
        }
    }

    private static void WriteWarnings(Utf8JsonWriter writer, IReadOnlyList<string> warnings)
    {
        writer.WriteStartArray("warnings");
        foreach (var warning in warnings)
        {
            writer.WriteStringValue(warning);
        }

        writer.WriteEndArray();
    }

    private static void WriteTrace(Utf8JsonWriter writer, ReadOnlySpan<double> samples)
    {
        writer.WriteStartObject("trace");
        if (samples.Length <= 4 * Envelope.Bins)
        {
            writer.WriteColumn("t", Enumerable.Range(0, samples.Length), i => i);
            writer.WriteColumn("value", samples.ToArray(), sample => sample);
        }
        else
        {
            var envelope = new Envelope(0, samples.Length);
            for (var i = 0; i < samples.Length; i++)
            {
                if (double.IsFinite(samples[i]))
                {
                    envelope.Add(i, samples[i]);
                }
            }

            // A signal may be in any unit, so no number of decimals is safe.
            envelope.WriteColumns(writer, null);
        }

        writer.WriteEndObject();
    }
}
