using System.Buffers;
using System.Text.Encodings.Web;
using HrvStream.Pipeline;

namespace HrvStream.Service.Publishing;

/// <summary>A result as its MQTT message has it.</summary>
internal static class ResultPayload
{
    [ThreadStatic]
    private static ArrayBufferWriter<byte>? _buffer;

    /// <summary>The service's payloads never stand in a page, and people read them in a terminal.</summary>
    public static JavaScriptEncoder Encoder => JavaScriptEncoder.UnsafeRelaxedJsonEscaping;

    public static byte[] Of(HrvResult result)
    {
        var buffer = _buffer ??= new ArrayBufferWriter<byte>();
        buffer.ResetWrittenCount();
        ResultJson.Write(buffer, result, rounded: true, Encoder);
        return buffer.WrittenSpan.ToArray();
    }
}
