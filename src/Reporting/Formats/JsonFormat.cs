using System.Buffers;
using System.Text.Json;
using HrvStream.Pipeline;

namespace HrvStream.Reporting.Formats;

/// <summary>One result a line, at full precision.</summary>
/// <param name="surrogates">Whether each result has a surrogate test.</param>
internal sealed class JsonFormat(bool surrogates) : ResultFormat
{
    public override void WriteRecord(IBufferWriter<byte> output, ResultSource source, RecordAnalysis record)
    {
        ResultJson.Write(output, record.Result, rounded: false, more: surrogates || record.Spectrum is not null ? Extras(record) : []);
        output.Write("\n"u8);
    }

    public override Action<HrvResult> StartWindows(IBufferWriter<byte> output, ResultSource source) => result => WriteRecord(output, source, new(result));

    private ReadOnlySpan<byte> Extras(RecordAnalysis record)
    {
        var buffer = new ArrayBufferWriter<byte>();
        using var writer = new Utf8JsonWriter(buffer, new JsonWriterOptions { SkipValidation = true });
        writer.WriteStartObject();
        if (record.Spectrum is { } spectrum)
        {
            SpectrumJson.WriteProperties(writer, spectrum);
        }

        if (surrogates)
        {
            SurrogateJson.WriteProperty(writer, record.Surrogates);
        }

        writer.WriteEndObject();
        writer.Flush();
        return buffer.WrittenSpan;
    }
}
